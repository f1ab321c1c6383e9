"""Cut an occurrence search into tasks, and put their hits in order."""

import math
from collections import Counter, deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

from aligncli import native
from aligncli.core.alignments import NO_TARGET, Alignment, as_path
from aligncli.core.errors import UsageError
from aligncli.runtime.memory import Memory
from aligncli.engines.pairwise.aligner import require_strands
from aligncli.core.records import Record
from aligncli.runtime.threads import Cluster, Progress, run_in_order, thread_count
from aligncli.core.alphabets import Alphabet, for_patterns
from aligncli.engines.index.file import Index
from aligncli.engines.occurrences.options import OccurrenceOptions
from aligncli.engines.occurrences.subjects import Block, Indexed, blocks

_MOST_PATTERNS = 2048  # in one task
_FULL_LANES = 16  # patterns, which with both strands fill the widest vector
_MOST_EDITS = 2**31 - 1  # more than any pattern has letters


@dataclass
class _Task:
    patterns: list[Record]
    subject: Block | Indexed
    strands: int

    @property
    def cost(self) -> int:
        return len(self.patterns) * self.strands * self.subject.size


class OccurrenceSearch:
    def __init__(
        self,
        alphabet: Alphabet,
        options: OccurrenceOptions,
        strand: str,
        wants_path: bool,
        memory: Memory | None = None,
    ) -> None:
        self._memory = memory or Memory()
        require_strands(alphabet, strand)
        if options.ambiguous_text and alphabet.name == "text":
            raise UsageError("--ambiguous-text is for dna and protein; text has no ambiguity codes")
        self._alphabet, self._options, self._wants_path = alphabet, options, wants_path
        self._edits = options.edits or 0
        self._strands = strand != "minus", strand != "plus"

    @property
    def description(self) -> str:
        if not self._edits:
            return "exact occurrences"
        one, several = ("mismatch", "mismatches") if self._options.hamming else ("edit", "edits")
        return f"occurrences within {self._edits} {one if self._edits == 1 else several}"

    def run(
        self,
        patterns: Iterable[Record],
        database: Iterable[list[Record]] | Index,
        workers: int | Cluster,
    ) -> Iterator[list[Alignment]]:
        """Hits by pattern, target and position. A pattern with none has one with `NO_TARGET`."""
        threads = thread_count(workers)
        if isinstance(database, Index):
            subjects = [(Indexed(database), True)]
            yield from self._run(_batches(patterns, threads), subjects, workers)
            return
        patterns = list(patterns)
        lengths = [len(pattern.letters) // (self._edits + 1) for pattern in patterns]
        pieces = Counter(lengths * sum(self._strands))
        chosen = (
            (block.indexed_if_quicker(self._alphabet, pieces, self._edits, self._memory), is_last)
            for block, is_last in blocks(database)
        )
        yield from self._run(list(_batches(patterns, threads)), chosen, workers)

    def _run(
        self,
        batches: Iterable[list[Record]],
        subjects: Iterable[tuple[Block | Indexed, bool]],
        workers: int | Cluster,
    ) -> Iterator[list[Alignment]]:
        started: deque[tuple[int, list[Record], bool]] = deque()

        def tasks() -> Iterator[_Task]:
            for subject, is_last in subjects:
                for number, batch in enumerate(batches):
                    started.append((number, batch, is_last))
                    yield _Task(batch, subject, sum(self._strands))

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
        if self._options.best and earlier and later:
            if later[0].score > earlier[0].score:
                return
            if later[0].score < earlier[0].score:
                earlier.clear()
        earlier += later

    def _search(self, task: _Task, monitor: "native.Monitor") -> list[list[Alignment]]:
        with task.subject.reporting_damage():
            return self._hits(task, monitor)

    def _hits(self, task: _Task, monitor: "native.Monitor") -> list[list[Alignment]]:
        options, subject = self._options, task.subject
        sequences = [pattern.letters for pattern in task.patterns]
        joined = "".join(sequences)
        alphabet, matching, text, pieces = subject.prepare(
            self._alphabet, joined, options.ambiguous_text
        )
        codes = for_patterns(alphabet).encode(joined)
        encoded = native.Sequences(codes, list(map(len, sequences)))
        edits = min(self._edits, _MOST_EDITS)
        rules = native.HitRules(
            edits, options.hamming, options.circular, options.all_ends, options.best
        )
        rows = native.occurrences(encoded, self._strands, text, pieces, matching, rules, monitor)

        outlines = {
            number: subject.outline(number) for number in {row[0] for own in rows for row in own}
        }
        found = []
        for pattern, own in zip(task.patterns, rows, strict=True):
            hits = []
            for number, start, end, is_minus, distance, path in own:
                target, strand = outlines[number], "-" if is_minus else "+"
                if not self._wants_path:
                    hits.append(Alignment(pattern, target, distance, strand=strand))
                    continue
                length = target.after
                letters = subject.letters(number, start, end if end < length else length)
                while len(letters) < end - start:  # across the origin of a circle
                    letters += subject.letters(number, 0, min(end - start - len(letters), length))
                part = Record(
                    target.name, letters, target.description, target.before + start, length - end
                )
                hits.append(Alignment(pattern, part, distance, as_path(path), strand))
            found.append(hits)
        return found


def _batches(patterns: Iterable[Record], threads: int) -> Iterator[list[Record]]:
    """Large batches, but small enough to give every thread one."""
    waiting = iter(patterns)
    while window := list(islice(waiting, threads * _MOST_PATTERNS)):
        size = _FULL_LANES * math.ceil(len(window) / (threads * _FULL_LANES))
        for start in range(0, len(window), size):
            yield window[start : start + size]
