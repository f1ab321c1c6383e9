"""Smith-Waterman against every target: the best alignment of each pair and strand."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby, islice

from aligncli import native
from aligncli.core.alignments import NO_PATH, Alignment, Path
from aligncli.core.records import Record
from aligncli.engines.pairwise.aligner import Request
from aligncli.engines.pairwise.batches import Batch, side_by_side
from aligncli.engines.pairwise.modes import LOCAL_MODE
from aligncli.engines.pairwise.scored import ScoredAligner
from aligncli.engines.similarity.composition import Correction, Hsp
from aligncli.engines.similarity.hits import Candidates, Hit, Selection
from aligncli.engines.similarity.statistics import SetSize
from aligncli.engines.similarity.tasks import Found, QueryStrand, SearchTask, encoded
from aligncli.scoring.scheme import Scheme

# Most hits fall out as the database grows, so tracing waits for its end unless a correction needs
# the path. A longer pair is traced at once, so that its target need not be held.
_LONGEST_HELD_RECORD = 40_000


@dataclass(frozen=True)
class Tracing:
    """A task of tracing back the final hits of some queries."""

    lists: list[list[Alignment]]

    @property
    def untraced(self) -> list[Alignment]:
        """The hits that still lack their paths."""
        return [hit for hits in self.lists for hit in hits if hit.path == NO_PATH]

    @property
    def cost(self) -> int:
        """The cells to fill."""
        return sum(len(hit.query.letters) * len(hit.target.letters) for hit in self.untraced)


@dataclass(frozen=True)
class ExhaustiveFinder:
    """Scores every pair, and traces only those that may be reported."""

    scheme: Scheme
    selection: Selection
    correction: Correction | None
    request: Request

    group_size = SetSize(8_000, 32)
    block_size = SetSize(1_000_000, 8192)

    def find(self, task: SearchTask, monitor: "native.Monitor") -> Found:
        """The hits of a task that may be reported. Their paths may be left to `trace`."""
        strands = task.strands()
        lists = self._passing(strands, task, monitor)
        if self.correction is not None:
            queries = [strand.record for strand in strands]
            lists = self._best_corrected(self.correction, queries, lists, task.seen, monitor)
        found: Found = defaultdict(list)
        for strand, hits in zip(strands, lists, strict=True):
            for hit in hits:
                found[strand.number].append(self._to_hold(hit, strand.record, monitor))
        return found

    def trace(self, tracing: Tracing, monitor: "native.Monitor") -> list[list[Alignment]]:
        """The same hits, each with its path."""
        if hits := tracing.untraced:
            queries = [hit.query for hit in hits]
            paths = self._paths(side_by_side(queries, [hit.target for hit in hits]), monitor)
            for hit, path in zip(hits, paths, strict=True):
                hit.path = path
        return tracing.lists

    def _passing(
        self, strands: list[QueryStrand], task: SearchTask, monitor: "native.Monitor"
    ) -> list[list[Hit]]:
        """For each strand, the untraced hits whose uncorrected scores could be reported."""
        by_length = sorted(
            zip(task.targets.numbers, task.targets.records, strict=True),
            key=lambda numbered: len(numbered[1].letters),
        )
        targets = [target for _, target in by_length]
        rows = [(index, 0, len(targets)) for index in range(len(strands))]
        scores = self._scores(Batch([each.record for each in strands], targets, rows), monitor)
        classes = list(_length_classes(targets))
        lists = []
        for index, strand in enumerate(strands):
            row = scores[index * len(targets) : (index + 1) * len(targets)]
            length = len(strand.record.letters)
            hits = []
            for length_class, members in classes:
                least = self.selection.least_score(length, length_class, task.seen)
                for member in [member for member in members if row[member] >= least]:
                    score, (number, target) = row[member], by_length[member]
                    if self.selection.may_report(score, length, target.full_length, task.seen):
                        evidence = score / self.selection.unit
                        hits.append(Hit(score, evidence, number, strand.sign, NO_PATH, target))
            lists.append(hits)
        return lists

    def _best_corrected(
        self,
        correction: Correction,
        queries: list[Record],
        lists: list[list[Hit]],
        seen: int,
        monitor: "native.Monitor",
    ) -> list[list[Hit]]:
        """Each round serves all the queries, as a kernel call for each would take longer."""
        candidates = [
            Candidates(hits, self.selection, len(query.letters), seen)
            for query, hits in zip(queries, lists, strict=True)
        ]
        while any(taken := [each.take() for each in candidates]):
            owned = [(index, hit) for index, hits in enumerate(taken) for hit in hits]
            corrected = self._corrected(correction, queries, owned, monitor)
            for each, hits in zip(candidates, taken, strict=True):
                if hits:
                    each.give_back(list(islice(corrected, len(hits))))
        return [each.best for each in candidates]

    def _corrected(
        self,
        correction: Correction,
        queries: list[Record],
        owned: list[tuple[int, Hit]],
        monitor: "native.Monitor",
    ) -> Iterator[Hit]:
        """Traces and corrects hits, each of which comes with the index of its query."""
        by_number = {hit.number: hit.target for _, hit in owned}
        targets = list(by_number.values())
        indexes = {number: index for index, number in enumerate(by_number)}
        rows = [(query, indexes[hit.number], indexes[hit.number] + 1) for query, hit in owned]
        paths = self._paths(Batch(queries, targets, rows), monitor)
        evidence = correction.evidence(
            native.Sequences(*encoded(queries, self.scheme.alphabet)),
            native.Sequences(*encoded(targets, self.scheme.alphabet)),
            [
                Hsp(query, indexes[hit.number], hit.score, path)
                for (query, hit), path in zip(owned, paths, strict=True)
            ],
            monitor,
        )
        for (_, hit), own, path in zip(owned, evidence, paths, strict=True):
            yield hit._replace(evidence=own, path=path)

    def _to_hold(self, hit: Hit, query: Record, monitor: "native.Monitor") -> Hit:
        if not self.request.wants_path:
            return hit.trimmed()
        if max(len(hit.target.letters), len(query.letters)) <= _LONGEST_HELD_RECORD:
            return hit
        if hit.path == NO_PATH:
            [path] = self._paths(side_by_side([query], [hit.target]), monitor)
            hit = hit._replace(path=path)
        return hit.trimmed()

    def _scores(self, batch: Batch, monitor: "native.Monitor") -> list[float]:
        scheme = self.scheme
        if scheme.alphabet.is_protein and scheme.affine_gaps().open >= scheme.affine_gaps().extend:
            # The lanes are so fast that an object for each pair would slow them down.
            pairs, letters = batch.encode(scheme.alphabet)
            units = native.local_scores(pairs, scheme.for_kernels(letters), monitor)
            return scheme.scale.numbers(units)
        aligner = ScoredAligner(scheme, LOCAL_MODE, replace(self.request, wants_path=False))
        return [each.score for each in aligner.align(batch, monitor)]

    def _paths(self, batch: Batch, monitor: "native.Monitor") -> list[Path]:
        aligner = ScoredAligner(self.scheme, LOCAL_MODE, replace(self.request, wants_path=True))
        return [each.path for each in aligner.align(batch, monitor)]


def _length_classes(targets: list[Record]) -> Iterator[tuple[int, list[int]]]:
    """The indexes of the targets whose lengths have each number of bits."""
    bits = [len(target.letters).bit_length() for target in targets]
    for length_class, members in groupby(range(len(targets)), bits.__getitem__):
        yield length_class, list(members)
