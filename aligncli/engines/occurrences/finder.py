"""Cut an occurrence search into tasks, and put their hits in order."""

import math
from collections import Counter, defaultdict, deque
from collections.abc import Callable, Iterable, Iterator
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
from aligncli.engines.occurrences.sites import PackedHits, Site, WaitingSites, as_alignments
from aligncli.engines.occurrences.subjects import Indexed, Scanned, in_subjects, may_repay_indexing
from aligncli.runtime.memory import Memory
from aligncli.runtime.progress import Progress
from aligncli.runtime.spool import Spool
from aligncli.runtime.threads import Cluster, run_alone, run_in_order, thread_count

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
    subject: Scanned | Indexed
    strands: int
    most_bytes: int  # for its packed hits

    @property
    def cost(self) -> int:
        return len(self.patterns) * self.strands * self.subject.size


class TooManyHitsError(Exception):
    """Hits that pass the memory limit: those of the named pattern in one list, or packed ones."""

    def __init__(self, pattern: str | None) -> None:
        self.pattern = pattern


class HitRules(NamedTuple):
    """Which places count as hits, in the order of `HitRules` in `native/occurrences/`."""

    edits: int
    hamming: bool
    all_ends: bool
    best: bool


class OccurrenceSearch:
    """Finds every place where a whole pattern occurs."""

    def __init__(
        self, alphabet: Alphabet, signs: str, rules: HitRules, ambiguous_text: bool
    ) -> None:
        self._alphabet, self._signs, self._ambiguous = alphabet, signs, ambiguous_text
        self._rules, self._edits = rules._replace(edits=min(rules.edits, _MOST_EDITS)), rules.edits

    @property
    def description(self) -> str:
        """What is searched for, in words."""
        if not self._edits:
            return "exact occurrences"
        one, several = ("mismatch", "mismatches") if self._rules.hamming else ("edit", "edits")
        return f"occurrences within {self._edits} {one if self._edits == 1 else several}"

    def run(
        self,
        patterns: Iterable[Record],
        database: Iterable[list[Record]] | IndexFile,
        wants_path: bool,
        memory: Memory,
        workers: int | Cluster,
        by_pattern: bool = False,
    ) -> Iterator[list[Alignment]]:
        """Hits by pattern, target and position. A pattern with none has one with `NO_TARGET`.

        The lists are short, unless `by_pattern` asks for all the hits of a pattern in one.
        """
        with closing(Spool[bytes](_BYTES_IN_THE_SPOOL)) as spool:
            waiting = defaultdict[int, WaitingSites](partial(WaitingSites, spool, self._rules.best))
            for number, task, hits, is_last in self._found(patterns, database, memory, workers):
                sites = hits.sites(task.subject, wants_path)
                if not is_last:
                    waiting[number].add(sites)
                    continue
                if number in waiting:
                    sites = waiting.pop(number).merged_with(sites)
                yield from _in_lists(task.patterns, sites, by_pattern, memory)

    def _found(
        self,
        patterns: Iterable[Record],
        database: Iterable[list[Record]] | IndexFile,
        memory: Memory,
        workers: int | Cluster,
    ) -> Iterator[tuple[int, _Task, PackedHits, bool]]:
        """For each task: its batch's number, itself, its hits, and whether its subject is last."""
        threads = thread_count(workers)
        if isinstance(database, IndexFile) and not database.has_fm_index:
            patterns = list(patterns)
            if may_repay_indexing(len(patterns) * len(self._signs)):
                database = database.chunks()
        subjects: Iterable[tuple[Scanned | Indexed, bool]]
        if isinstance(database, IndexFile):  # the only subject, so the patterns can be streamed
            subjects = [(Indexed(database), True)]
            batches: Iterable[list[Record]] = _batches(patterns, threads)
        else:
            patterns = list(patterns)
            lengths = [len(pattern.letters) // (self._edits + 1) for pattern in patterns]
            pieces = Counter(lengths * len(self._signs))
            subjects = (
                (subject.indexed_if_quicker(self._alphabet, pieces, self._edits, memory), is_last)
                for subject, is_last in in_subjects(database)
            )
            batches = list(_batches(patterns, threads))
        started: deque[tuple[int, _Task, bool]] = deque()
        # A third is left for the hits that are being written, or for the other tasks while one
        # is run again. Each thread can have two under way.
        most_bytes = min(2 * memory.free // 3, _MOST_BYTES)
        share = most_bytes if workers == 1 else most_bytes // (4 * threads)

        def tasks() -> Iterator[_Task]:
            for subject, is_last in subjects:
                for number, batch in enumerate(batches):
                    task = _Task(batch, subject, len(self._signs), share)
                    started.append((number, task, is_last))
                    yield task

        for hits in run_in_order(self._search, tasks(), workers, Progress(unit="positions")):
            number, task, is_last = started.popleft()
            if hits is None and share < most_bytes:
                again = partial(self._search, replace(task, most_bytes=most_bytes))
                hits = run_alone(again, task.cost, "positions")
            if hits is None:
                raise TooManyHitsError(None)
            yield number, task, hits, is_last

    def _search(self, task: _Task, monitor: "native.Monitor") -> PackedHits | None:
        """None if the hits need more than the task's memory."""
        subject, sequences = task.subject, [pattern.letters for pattern in task.patterns]
        joined, strands = "".join(sequences), ("+" in self._signs, "-" in self._signs)
        with subject.reporting_damage():
            alphabet, matching, text, pieces = subject.prepare(
                self._alphabet, joined, self._ambiguous
            )
            codes = for_patterns(alphabet).encode(joined)
            encoded = native.Sequences(codes, list(map(len, sequences)))
            try:
                found = native.occurrences(
                    encoded, strands, text, pieces, matching, self._rules, task.most_bytes, monitor
                )
            except MemoryError:
                return None
        return PackedHits(*found)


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
