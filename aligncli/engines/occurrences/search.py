"""Cut an occurrence search into tasks, and put their hits in order."""

import math
from collections import Counter, deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, islice
from typing import NamedTuple

from aligncli import native
from aligncli.core.alignments import NO_TARGET, Alignment, as_path
from aligncli.core.alphabets import Alphabet, for_patterns
from aligncli.core.records import Record
from aligncli.core.views import as_view
from aligncli.engines.index.file import IndexFile
from aligncli.engines.occurrences.subjects import Indexed, Scanned, in_subjects, may_repay_indexing
from aligncli.runtime.memory import Memory
from aligncli.runtime.progress import Progress
from aligncli.runtime.threads import Cluster, run_in_order, thread_count

_MOST_PATTERNS = 2048  # in one task
_FULL_LANES = 16  # patterns, which with both strands fill the widest vector
_MOST_EDITS = 2**31 - 1  # more than any pattern has letters


@dataclass
class _Task:
    patterns: list[Record]
    subject: Scanned | Indexed
    strands: int
    wants_path: bool

    @property
    def cost(self) -> int:
        return len(self.patterns) * self.strands * self.subject.size


class HitRules(NamedTuple):
    """Which places count as hits: the arguments of `native.HitRules`."""

    edits: int
    hamming: bool
    circular: bool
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
    ) -> Iterator[list[Alignment]]:
        """Hits by pattern, target and position. A pattern with none has one with `NO_TARGET`."""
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
        started: deque[tuple[int, list[Record], bool]] = deque()

        def tasks() -> Iterator[_Task]:
            for subject, is_last in subjects:
                for number, batch in enumerate(batches):
                    started.append((number, batch, is_last))
                    yield _Task(batch, subject, len(self._signs), wants_path)

        # The hits of each batch wait here until it has met the last of the database.
        held: dict[int, list[list[Alignment]]] = {}
        for found in run_in_order(self._search, tasks(), workers, Progress(unit="positions")):
            number, batch, is_last = started.popleft()
            if number in held:
                for earlier, later in zip(held[number], found, strict=True):
                    self._add(earlier, later)
            else:
                held[number] = found
            if is_last:
                yield [
                    hit
                    for pattern, hits in zip(batch, held.pop(number), strict=True)
                    for hit in hits or [Alignment(pattern, NO_TARGET, 0)]
                ]

    def _add(self, earlier: list[Alignment], later: list[Alignment]) -> None:
        if self._rules.best and earlier and later:
            if later[0].score > earlier[0].score:
                return
            if later[0].score < earlier[0].score:
                earlier.clear()
        earlier += later

    def _search(self, task: _Task, monitor: "native.Monitor") -> list[list[Alignment]]:
        with task.subject.reporting_damage():
            return self._hits(task, monitor)

    def _hits(self, task: _Task, monitor: "native.Monitor") -> list[list[Alignment]]:
        subject, sequences = task.subject, [pattern.letters for pattern in task.patterns]
        joined = "".join(sequences)
        alphabet, matching, text, pieces = subject.prepare(self._alphabet, joined, self._ambiguous)
        codes = for_patterns(alphabet).encode(joined)
        encoded = native.Sequences(codes, list(map(len, sequences)))
        rules = native.HitRules(*self._rules)
        strands = "+" in self._signs, "-" in self._signs
        rows = native.occurrences(encoded, strands, text, pieces, matching, rules, monitor)

        outlines = {number: subject.outline(number) for number in {row[0] for row in chain(*rows)}}
        found, letters_of = [], subject.letters
        for pattern, own in zip(task.patterns, rows, strict=True):
            hits, flipped = [], None
            for number, start, end, is_minus, distance, path in own:
                if is_minus and not flipped:
                    flipped = pattern.on_strand("-")
                query = flipped if flipped and is_minus else pattern
                outline = outlines[number]
                if not task.wants_path:
                    hits.append(Alignment(query, outline, distance))
                    continue
                before, length, _, step = outline.view
                if step > 1 and isinstance(subject, Scanned):
                    site = subject.part(number, start, end)
                    hits.append(Alignment(query, site, distance, as_path(path)))
                    continue
                letters = letters_of(number, start, end if end < length else length)
                while len(letters) < end - start:  # across the origin of a circle
                    letters += letters_of(number, 0, min(end - start - len(letters), length))
                view = as_view((before + start, length - end, "+", 1))
                site = Record(outline.name, letters, outline.description, "", view)
                hits.append(Alignment(query, site, distance, as_path(path)))
            found.append(hits)
        return found


def _batches(patterns: Iterable[Record], threads: int) -> Iterator[list[Record]]:
    """Large batches, but small enough to give every thread one."""
    waiting = iter(patterns)
    while window := list(islice(waiting, threads * _MOST_PATTERNS)):
        size = _FULL_LANES * math.ceil(len(window) / (threads * _FULL_LANES))
        for start in range(0, len(window), size):
            yield window[start : start + size]
