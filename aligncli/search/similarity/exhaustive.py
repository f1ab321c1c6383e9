"""Smith-Waterman against every target: the best alignment of each pair and strand."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

from aligncli import native
from aligncli.alignment import NO_PATH, Alignment, Path
from aligncli.pairwise.aligner import Request
from aligncli.pairwise.batches import Batch, side_by_side
from aligncli.pairwise.scored import LOCAL_MODE, ScoredAligner
from aligncli.records import Record
from aligncli.scoring.scheme import Scheme
from aligncli.search.similarity.hits import Hit, Selection, trimmed_hit
from aligncli.search.similarity.statistics import Size
from aligncli.search.similarity.tasks import Found, Strand, Task

# Most hits fall out as the database grows, so tracing waits for its end. A longer pair is traced
# at once, so that its target need not be held.
_LONGEST_HELD_RECORD = 40_000


@dataclass(frozen=True)
class Tracing:
    """The final hits of some queries, of which some may lack their paths."""

    lists: list[list[Alignment]]

    @property
    def untraced(self) -> list[Alignment]:
        return [hit for hits in self.lists for hit in hits if hit.path == NO_PATH]

    @property
    def cost(self) -> int:
        return sum(len(hit.query.letters) * len(hit.target.letters) for hit in self.untraced)


@dataclass(frozen=True)
class ExhaustiveFinder:
    scheme: Scheme
    selection: Selection
    wants_path: bool

    group_size = Size(8_000, 32)
    block_size = Size(1_000_000, 8192)

    def find(self, task: Task, monitor: "native.Monitor") -> Found:
        strands = task.strands()
        by_length = sorted(
            zip(task.targets.numbers, task.targets.records, strict=True),
            key=lambda numbered: len(numbered[1].letters),
        )
        targets = [target for _, target in by_length]
        rows = [(index, 0, len(targets)) for index in range(len(strands))]
        scores = self._scores(Batch([each.record for each in strands], targets, rows), monitor)
        classes = list(_length_classes(targets))
        found: Found = defaultdict(list)
        for index, strand in enumerate(strands):
            row = scores[index * len(targets) : (index + 1) * len(targets)]
            length = len(strand.record.letters)
            for length_class, members in classes:
                least = self.selection.least_score(length, length_class, task.seen)
                for member in [member for member in members if row[member] >= least]:
                    score, (number, target) = row[member], by_length[member]
                    if self.selection.may_report(score, length, target.full_length, task.seen):
                        hit = self._hit(score, strand, number, target, monitor)
                        found[strand.number].append(hit)
        return found

    def trace(self, tracing: Tracing, monitor: "native.Monitor") -> list[list[Alignment]]:
        if hits := tracing.untraced:
            queries = [hit.stranded_query for hit in hits]
            paths = self._paths(queries, [hit.target for hit in hits], monitor)
            for hit, path in zip(hits, paths, strict=True):
                hit.path = path
        return tracing.lists

    def _hit(
        self, score: float, strand: Strand, number: int, target: Record, monitor: "native.Monitor"
    ) -> Hit:
        if not self.wants_path:
            return trimmed_hit(score, number, strand.sign, NO_PATH, target)
        if max(len(target.letters), len(strand.record.letters)) <= _LONGEST_HELD_RECORD:
            return Hit(score, number, strand.sign, NO_PATH, target)
        [path] = self._paths([strand.record], [target], monitor)
        return trimmed_hit(score, number, strand.sign, path, target)

    def _scores(self, batch: Batch, monitor: "native.Monitor") -> list[float]:
        scheme = self.scheme
        if (
            scheme.alphabet.name == "protein"
            and scheme.affine_gaps().open >= scheme.affine_gaps().extend
        ):
            # The lanes are so fast that an object for each pair would slow them down.
            pairs, letters = batch.encode(scheme.alphabet)
            units = native.local_scores(pairs, scheme.for_kernels(letters), monitor)
            return scheme.scale.numbers(units)
        aligner = ScoredAligner(scheme, LOCAL_MODE, Request(wants_path=False))
        return [each.score for each in aligner.align(batch, monitor)]

    def _paths(
        self, queries: list[Record], targets: list[Record], monitor: "native.Monitor"
    ) -> list[Path]:
        aligner = ScoredAligner(self.scheme, LOCAL_MODE, Request())
        return [each.path for each in aligner.align(side_by_side(queries, targets), monitor)]


def _length_classes(targets: list[Record]) -> Iterator[tuple[int, list[int]]]:
    """The indexes of the targets whose lengths have each number of bits."""
    bits = [len(target.letters).bit_length() for target in targets]
    for length_class, members in groupby(range(len(targets)), bits.__getitem__):
        yield length_class, list(members)
