"""What every pairwise aligner shares: the choice of strand, batch sizes, and building results."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from decimal import Decimal
from itertools import chain
from operator import attrgetter

from aligncli import native
from aligncli.core.alignments import Alignment, ScoreTable
from aligncli.core.alphabets import TooManyLettersError
from aligncli.core.paths import as_path
from aligncli.engines.pairwise.batches import Batch, Budget
from aligncli.engines.pairwise.neutral import NeutralColumns
from aligncli.engines.pairwise.optima import Optima
from aligncli.engines.pairwise.single import SinglePairs
from aligncli.engines.pairwise.strands import loose_pairs, reversed_pairs
from aligncli.runtime.memory import Memory
from aligncli.scoring.scheme import Scheme

UNLIMITED = 2**60
_MEMORY_SHARES = 8
_MOST_CHECKPOINT_BYTES = 48 << 20
# The kernels' `Mode` for each value of `free_ends`. With free ends it is also called semi-global.
GLOBAL_MODES = {
    "none": "GLOBAL",
    "query": "FREE_QUERY_ENDS",
    "target": "FREE_TARGET_ENDS",
    "both": "FREE_BOTH_ENDS",
}
GLOBAL_MODE, LOCAL_MODE = GLOBAL_MODES["none"], "LOCAL"


@dataclass(eq=False, repr=False)
class Request:
    """What is asked of an aligner, and what it may use."""

    signs: str = "+"  # the strands of the query
    wants_path: bool = True
    memory: Memory = field(default_factory=Memory)
    threads: int = 1
    finds_strand: bool = False  # whether the minus strand is also aligned where it has a hit
    max_distance: Decimal | None = None  # the pairs that are further apart are left out
    lists_optima: bool = False
    most_optima: int = UNLIMITED  # that are listed for a pair
    counts_optima: bool = False
    wants_table: bool = False
    wants_verdicts: bool = True  # on the genes of spliced alignments

    def allows(self, alignment: Alignment) -> bool:
        """Whether a result is within any `max_distance`."""
        return self.max_distance is None or alignment.score <= float(self.max_distance)

    @property
    def checkpoint_bytes(self) -> int:
        """The memory for each level of a traceback in each thread. It changes no result."""
        return min(self.memory.free // (_MEMORY_SHARES * self.threads), _MOST_CHECKPOINT_BYTES)


class Aligner:
    """Finds the best alignment of each pair, or only its score if no path is wanted."""

    lower_is_better = False
    # The size of a batch, for about a tenth of a second of work.
    _path_budget, _score_budget = Budget(400_000_000, 1024), Budget(600_000_000, 50_000)

    def __init__(self, scheme: Scheme, mode: str, request: Request) -> None:
        self.scheme, self.alphabet, self.mode, self.request = scheme, scheme.alphabet, mode, request
        self.neutral_columns = NeutralColumns(scheme, are_edits=self.lower_is_better)
        self.budget = self._path_budget if request.wants_path else self._score_budget

    def _align_forward(self, batch: Batch, monitor: "native.Monitor") -> list[Alignment]:
        """One result for each pair, on the plus strand."""
        raise NotImplementedError

    def lower_bound(self, pair: Batch, monitor: "native.Monitor") -> int:
        """A lower bound on the pair's score, in the kernel's units."""
        return native.NO_BOUND

    def single_pairs(self) -> SinglePairs | None:
        """A quicker aligner for one short pair at a time, if this scoring has one."""
        return None

    def optima(self, best: Alignment, monitor: "native.Monitor") -> Optima:
        """All the paths that are as good as one result."""
        return 1, [best.path]

    def table(self, best: Alignment, monitor: "native.Monitor") -> ScoreTable:
        """The DP table behind one result."""
        raise NotImplementedError

    def align(self, batch: Batch, monitor: "native.Monitor") -> list[Alignment]:
        """The result of each pair, on the better of the strands that were asked for."""
        try:
            found = self._align_strands(batch, monitor)
        except TooManyLettersError:
            if len(batch.pairs()[0]) == 1:
                raise
            return [each for one in batch.singles() for each in self.align(one, monitor)]
        records = chain(batch.queries, batch.targets)
        if self.request.wants_path and self.neutral_columns.may_occur_in(records):
            found = list(map(self.neutral_columns.count, found))
        if self.request.max_distance is None:
            return found
        return list(filter(self.request.allows, found))

    def _align_strands(self, batch: Batch, monitor: "native.Monitor") -> list[Alignment]:
        if self.request.signs == "-":
            return self._align_forward(batch.flipped(), monitor)
        if self.request.signs == "+-":
            return self._on_better_strand(batch, monitor)
        if not self.request.finds_strand:
            return self._align_forward(batch, monitor)
        if batch.is_one_long_pair:  # test first: aligning the wrong strand would be slow
            is_reversed = reversed_pairs(batch, monitor)
            return (self._on_better_strand if is_reversed else self._align_forward)(batch, monitor)
        found = self._align_forward(batch, monitor)
        if doubtful := loose_pairs(found, self.scheme):
            part = batch if len(doubtful) == len(found) else batch.only(doubtful)
            if numbers := [doubtful[at] for at in reversed_pairs(part, monitor)]:
                minus = self._align_forward(batch.only(numbers).flipped(), monitor)
                for number, other in zip(numbers, minus, strict=True):
                    found[number] = max(found[number], other, key=attrgetter("score"))
        return found

    def _on_better_strand(self, batch: Batch, monitor: "native.Monitor") -> list[Alignment]:
        flipped = batch.flipped()
        if batch.is_one_long_pair:
            # The better strand's lower bound prunes the other, which would fill its whole table.
            bounds = self.lower_bound(batch, monitor), self.lower_bound(flipped, monitor)
            batch, flipped = (replace(each, threshold=max(bounds)) for each in (batch, flipped))
        minus = self._align_forward(flipped, monitor)
        better = min if self.lower_is_better else max  # either keeps the first of two equals
        strands = zip(self._align_forward(batch, monitor), minus, strict=True)
        return [better(both, key=lambda alignment: alignment.score) for both in strands]


def results(
    batch: Batch, scores: Iterable[float], paths: Iterable["native._Path"] | None = None
) -> list[Alignment]:
    """Joins the pairs of a batch with the scores and paths that a kernel found."""
    if paths is None:
        return list(map(Alignment, *batch.pairs(), scores))
    return list(map(Alignment, *batch.pairs(), scores, map(as_path, paths)))
