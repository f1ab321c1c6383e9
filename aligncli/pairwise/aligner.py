"""What every pairwise job shares: strands, budgets, and the way from a batch to its results."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import replace

from aligncli import native
from aligncli.alignment import Alignment, as_path
from aligncli.errors import DataError, UsageError
from aligncli.pairwise.batches import Batch, Budget, side_by_side
from aligncli.scoring.alphabets import Alphabet, TooManyLettersError

STRANDS = ("plus", "minus", "both")


def require_strands(alphabet: Alphabet, strand: str) -> None:
    if strand != "plus" and alphabet.name != "dna":
        raise UsageError(f"--strand {strand} is for dna, and this input is {alphabet.name}")


class Aligner(ABC):
    """Finds the best alignment of each pair, or only its score if no path is wanted."""

    lower_is_better = False

    def __init__(self, alphabet: Alphabet, strand: str, wants_path: bool) -> None:
        require_strands(alphabet, strand)
        self.alphabet = alphabet
        self.strand = strand
        self.wants_path = wants_path

    @property
    def budget(self) -> Budget:
        """About a tenth of a second of work."""
        return Budget(400_000_000, 1024) if self.wants_path else self._score_budget

    @property
    def _score_budget(self) -> Budget:
        return Budget(600_000_000, 50_000)

    @abstractmethod
    def _align_forward(self, batch: Batch, monitor: "native.Monitor") -> list[Alignment]:
        """One result for each pair, on the plus strand."""

    def align(self, batch: Batch, monitor: "native.Monitor") -> list[Alignment]:
        try:
            return self._align_strands(batch, monitor)
        except OverflowError as error:
            raise DataError(f"{error}; use smaller scores or fewer decimals") from error
        except TooManyLettersError:
            queries, targets = batch.pairs()
            if len(queries) == 1:
                raise
        singles = (
            side_by_side([one], [other]) for one, other in zip(queries, targets, strict=True)
        )
        return [alignment for single in singles for alignment in self.align(single, monitor)]

    def _align_strands(self, batch: Batch, monitor: "native.Monitor") -> list[Alignment]:
        if self.strand == "plus":
            return self._align_forward(batch, monitor)
        flipped = replace(batch, queries=[query.reverse_complement() for query in batch.queries])
        minus = self._align_forward(flipped, monitor)
        for alignment, query in zip(minus, batch.pairs()[0], strict=True):
            alignment.query, alignment.strand = query, "-"
        if self.strand == "minus":
            return minus
        better = min if self.lower_is_better else max  # either keeps the first of two equals
        return [
            better(both, key=lambda alignment: alignment.score)
            for both in zip(self._align_forward(batch, monitor), minus, strict=True)
        ]


def results(
    batch: Batch,
    scores: Iterable[float],
    paths: Iterable["native._Path"] | None = None,
) -> list[Alignment]:
    if paths is None:
        return list(map(Alignment, *batch.pairs(), scores))
    return list(map(Alignment, *batch.pairs(), scores, map(as_path, paths)))
