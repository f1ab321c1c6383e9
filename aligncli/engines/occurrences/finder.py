"""Cut an occurrence search into tasks, and put their hits in order."""

import math
from collections import Counter, defaultdict, deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from operator import attrgetter
from typing import NamedTuple, TypeVar

from aligncli import native
from aligncli.core.alignments import Alignment
from aligncli.core.alphabets import Alphabet, for_patterns
from aligncli.core.records import Record
from aligncli.engines.index.file import IndexFile
from aligncli.engines.occurrences import tuning
from aligncli.engines.occurrences.sites import (
    HIT,
    PackedHits,
    Site,
    WaitingSites,
    as_alignments,
    sites_of,
)
from aligncli.engines.occurrences.subjects import Indexed, Scanned, in_subjects
from aligncli.runtime.memory import Memory
from aligncli.runtime.progress import Progress
from aligncli.runtime.spool import Spool
from aligncli.runtime.threads import Machines, run_alone, run_in_order, thread_count

_Item = TypeVar("_Item")

_MOST_PATTERNS = 2048  # in one task
_FULL_LANES = 16  # patterns, which with both strands fill the widest vector
_MOST_EDITS = 2**31 - 1  # more than any pattern has letters
_MOST_BYTES = 2**62  # which the kernel can count
_BYTES_IN_A_LIST = _BYTES_IN_THE_SPOOL = 8_000_000
# An alignment with its text, as measured in plain output, which takes the most.
_BYTES_PER_HIT, _BYTES_PER_HIT_LETTER = 1500, 16


@dataclass
class _Task:
    patterns: list[Record]
    batch: int  # the number of those among all batches
    subject: Scanned | Indexed
    is_last: bool  # of the subjects
    cost: int
    most_bytes: int  # for its packed hits


class TooManyHitsError(Exception):
    """Hits that pass the memory limit: those of the named pattern in one list, or packed ones."""

    def __init__(self, pattern: str | None) -> None:
        self.pattern = pattern


class OccurrenceSearch(NamedTuple):
    """Finds every place where a whole pattern occurs."""

    alphabet: Alphabet
    signs: str
    edits: int
    hamming: bool
    all_ends: bool
    best: bool
    ambiguous_text: bool

    @property
    def description(self) -> str:
        """What is searched for, in words."""
        if not self.edits:
            return "exact occurrences"
        one, several = ("mismatch", "mismatches") if self.hamming else ("edit", "edits")
        return f"occurrences within {self.edits} {one if self.edits == 1 else several}"

    def run(
        self,
        patterns: Iterable[Record],
        database: Iterable[list[Record]] | IndexFile,
        wants_path: bool,
        memory: Memory,
        workers: int | Machines,
        by_pattern: bool = False,
    ) -> Iterator[list[Alignment]]:
        """Hits by pattern, target and position. A pattern with none has one with `NO_TARGET`.

        The lists are short, unless `by_pattern` asks for all the hits of a pattern in one.
        """
        with closing(Spool[bytes](_BYTES_IN_THE_SPOOL)) as spool:
            waiting = defaultdict[int, WaitingSites](partial(WaitingSites, spool, self.best))
            for task, hits in self._found(patterns, database, memory, workers):
                sites = sites_of(hits, task.subject, wants_path)
                if not task.is_last:
                    waiting[task.batch].add(sites)
                    continue
                if task.batch in waiting:
                    sites = waiting.pop(task.batch).merged_with(sites)
                yield from _in_lists(task.patterns, sites, by_pattern, memory)

    def by_subject(
        self,
        patterns: list[Record],
        database: Iterable[list[Record]],
        memory: Memory,
        workers: int | Machines,
    ) -> Iterator[tuple[Sequence[Record], list[PackedHits]]]:
        """Some targets at a time, with the hits in them of each batch of the patterns."""
        of_batches: list[PackedHits] = []
        for task, hits in self._found(patterns, database, memory, workers):
            of_batches.append(hits)
            if task.patterns[-1] is patterns[-1]:
                yield task.subject.records, of_batches
                of_batches = []

    def least_distance(self, pattern: str, text: str) -> int | None:
        """That of the closest occurrence in one short text, if there is any."""
        task = _Task([Record("", pattern)], 0, Scanned([Record("", text)]), True, 0, _MOST_BYTES)
        hits = self._search(task, native.Monitor())
        return min((hit[3] for hit in HIT.iter_unpack(hits[0][0])), default=None) if hits else None

    def _found(
        self,
        patterns: Iterable[Record],
        database: Iterable[list[Record]] | IndexFile,
        memory: Memory,
        workers: int | Machines,
    ) -> Iterator[tuple[_Task, PackedHits]]:
        """Each task with its hits."""
        threads = thread_count(workers)
        if isinstance(database, IndexFile) and not database.has_fm_index:
            patterns = list(patterns)
            if len(patterns) * len(self.signs) >= tuning.SCANS_PER_INDEX:
                database = database.chunks()
        subjects: Iterable[tuple[Scanned | Indexed, bool]]
        if isinstance(database, IndexFile):  # the only subject, so the patterns can be streamed
            subjects = [(Indexed(database), True)]
            batches: Iterable[list[Record]] = _batches(patterns, threads)
        else:
            patterns = list(patterns)
            lengths = [len(pattern.letters) // (self.edits + 1) for pattern in patterns]
            pieces = Counter(lengths * len(self.signs))
            subjects = (
                (subject.indexed_if_quicker(self.alphabet, pieces, self.edits, memory), is_last)
                for subject, is_last in in_subjects(database)
            )
            batches = list(_batches(patterns, threads))
        started: deque[_Task] = deque()
        # A third is left for the hits that are being written, or for the other tasks while one
        # is run again. Each thread can have two under way.
        most_bytes = min(2 * memory.free // 3, _MOST_BYTES)
        share = most_bytes if workers == 1 else most_bytes // (4 * threads)

        def tasks() -> Iterator[_Task]:
            for subject, is_last in subjects:
                for number, batch in enumerate(batches):
                    cost = len(batch) * len(self.signs) * subject.size
                    started.append(task := _Task(batch, number, subject, is_last, cost, share))
                    yield task

        for hits in run_in_order(self._search, tasks(), workers, Progress(unit="positions")):
            task = started.popleft()
            if hits is None and share < most_bytes:
                again = partial(self._search, replace(task, most_bytes=most_bytes))
                hits = run_alone(again, task.cost, "positions")
            if hits is None:
                raise TooManyHitsError(None)
            yield task, hits

    def _search(self, task: _Task, monitor: "native.Monitor") -> PackedHits | None:
        """None if the hits need more than the task's memory."""
        subject, sequences = task.subject, [pattern.letters for pattern in task.patterns]
        joined, strands = "".join(sequences), ("+" in self.signs, "-" in self.signs)
        edits = min(self.edits, _MOST_EDITS)
        with subject.reporting_damage():
            alphabet, matching, text, pieces = subject.prepare(
                self.alphabet, joined, self.ambiguous_text
            )
            codes = for_patterns(alphabet).encode(joined)
            encoded = native.Sequences(codes, list(map(len, sequences)))
            rules = edits, self.hamming, self.all_ends, self.best
            try:
                return native.occurrences(
                    encoded, strands, text, pieces, matching, rules, task.most_bytes, monitor
                )
            except MemoryError:
                return None


def _in_lists(
    patterns: list[Record], sites: Iterator[Site], by_pattern: bool, memory: Memory
) -> Iterator[list[Alignment]]:
    hits, key = as_alignments(patterns, sites), attrgetter("query.key")
    longest = max(len(pattern.letters) for pattern in patterns)
    size = _BYTES_IN_A_LIST // _bytes_per_hit(longest) + 1
    if not by_pattern:
        yield from iter(lambda: list(islice(hits, size)), [])
        return

    def check(part: list[Alignment]) -> None:
        pattern = part[-1].query
        if (len(part) - size) * _bytes_per_hit(len(pattern.letters)) > memory.free:
            raise TooManyHitsError(pattern.name)

    yield from _cut_between_keys(hits, size, key, check)


def _bytes_per_hit(pattern_length: int) -> int:
    return _BYTES_PER_HIT + _BYTES_PER_HIT_LETTER * pattern_length


def _batches(patterns: Iterable[Record], threads: int) -> Iterator[list[Record]]:
    """Large batches, but small enough to give every thread one.

    Neighbours that are reported as one stay together, so that threads change no output.
    """
    key = attrgetter("key")
    for window in _cut_between_keys(iter(patterns), threads * _MOST_PATTERNS, key):
        size = _FULL_LANES * math.ceil(len(window) / (threads * _FULL_LANES))
        yield from _cut_between_keys(iter(window), size, key)


def _cut_between_keys(
    items: Iterator[_Item],
    size: int,
    key: Callable[[_Item], object],
    check: Callable[[list[_Item]], None] | None = None,
) -> Iterator[list[_Item]]:
    """Lists of `size` items and of all that follow with the same key. `check` sees them grow."""
    part: list[_Item] = []
    while part := part + list(islice(items, size - len(part))):
        last, following = key(part[-1]), []
        for item in items:
            if key(item) != last:
                following.append(item)
                break
            part.append(item)
            if check and len(part) % size == 0:
                check(part)
        yield part
        part = following
