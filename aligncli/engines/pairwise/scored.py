"""Global and local alignment: choosing the kernel for a scoring scheme."""

from collections import Counter
from collections.abc import Sequence
from operator import add, sub

from aligncli import native
from aligncli.core.profiles import with_any_profiles
from aligncli.core.records import Record
from aligncli.engines.pairwise import tuning
from aligncli.engines.pairwise.aligner import (
    GLOBAL_MODE,
    LOCAL_MODE,
    Request,
)
from aligncli.engines.pairwise.batches import Batch, Budget
from aligncli.engines.pairwise.general import GENERAL_BUDGET, GeneralAligner, Solved
from aligncli.engines.pairwise.single import SinglePairs, plain_alphabet
from aligncli.scoring.gaps import AffineGaps, LetterCosts, LetterGaps
from aligncli.scoring.scheme import Scheme

# Few local scores of proteins overflow 8-bit lanes, so they take a fraction of the time.
_PROTEIN_SCORES_BUDGET = Budget(8_000_000_000, 60_000)


class ScoredAligner(GeneralAligner):
    """Finds the best global or local alignments, with the quickest kernel for the scheme."""

    def __init__(self, scheme: Scheme, mode: str, request: Request) -> None:
        super().__init__(scheme, mode, request)
        if not self.is_vectorised:
            self.budget = GENERAL_BUDGET
        elif mode == LOCAL_MODE and self.alphabet.is_protein and not request.wants_path:
            self.budget = _PROTEIN_SCORES_BUDGET
        else:
            self.budget = self.budget._replace(lane_pairs=tuning.PAIRS_FOR_LANES)

    @property
    def is_vectorised(self) -> bool:
        """Whether the tiled kernel takes this gap model."""
        gaps = self.scheme.gaps
        if isinstance(gaps, AffineGaps):
            return gaps.open >= gaps.extend
        return isinstance(gaps, LetterGaps) and self.mode == GLOBAL_MODE

    def single_pairs(self) -> SinglePairs | None:
        """The quick way for one short pair, if the gaps are affine and suit the tiled kernel."""
        if not self.is_vectorised or isinstance(self.scheme.gaps, LetterGaps):
            return None
        alphabet, number = plain_alphabet(self.alphabet), self.scheme.scale.number
        scoring = self.kernel_scoring(alphabet.letters)
        finds_strand = self.request.finds_strand
        return SinglePairs(alphabet, scoring, self.mode, lambda raw, *_: number(raw), finds_strand)

    def solve(self, batch: Batch, wants_path: bool, monitor: "native.Monitor") -> Solved:
        """The scores in units of the scale, and the paths if they are wanted."""
        if not self.is_vectorised:
            return super().solve(batch, wants_path, monitor)
        limits = self._limits(batch.threads)
        threshold = native.NO_BOUND if batch.threshold is None else batch.threshold
        scores, paths, _ = native.align_batch(
            *self.prepare(batch), native.Mode[self.mode], wants_path, monitor, limits, threshold
        )
        if isinstance(gaps := self.scheme.gaps, LetterGaps):
            queries = self._charges(batch.queries, gaps.query)
            targets = self._charges(batch.targets, gaps.target)
            charges = (
                queries[one] + each for one, first, end in batch.rows for each in targets[first:end]
            )
            scores = list(map(sub, scores, charges))
        return scores, paths if wants_path else None

    def local_scores(
        self,
        pairs: "native.Pairs",
        queries: Sequence[Record],
        monitor: "native.Monitor",
        screen: tuple[float, float] | None = None,
    ) -> list[int]:
        """The scores of pairs that are encoded already, where the alphabet and the gaps allow.

        With `screen`, the pairs that fail `native.screened_local_scores` get 0.
        """
        scoring = self.kernel_scoring(self.alphabet.letters)
        scoring = with_any_profiles(scoring, pairs.queries, queries)
        if screen:
            return native.screened_local_scores(pairs, scoring, *screen, monitor)
        return local_scores(pairs, scoring, monitor, self._limits())

    def lower_bound(self, pair: Batch, monitor: "native.Monitor") -> int:
        """A lower bound on the pair's score, or `NO_BOUND` if the tiled kernel has none."""
        if not self.is_vectorised:
            return native.NO_BOUND
        mode, limits = native.Mode[self.mode], native.TileLimits()
        return native.lower_bounds(*self.prepare(pair), mode, monitor, limits)[0]

    def prepare(self, batch: Batch) -> tuple["native.Pairs", "native.Scoring"]:
        """A batch and the scheme, as the tiled kernel takes them."""
        pairs, letters = batch.encode(self.alphabet)
        return pairs, with_any_profiles(self.kernel_scoring(letters), pairs.queries, batch.queries)

    def kernel_scoring(self, letters: str) -> "native.Scoring":
        """The scheme as the tiled kernel takes it, for the codes of these letters."""
        if not isinstance(self.scheme.gaps, LetterGaps):
            return self.scheme.for_kernels(letters)
        # Gap costs by letter: add both letters' gap costs to each pair score and make gaps free.
        # `solve` then subtracts the gap costs of all letters, which gives the true score.
        deletions, insertions = self.scheme.gap_units_by_letter(letters)
        refunds = (deletion + insertion for deletion in deletions for insertion in insertions)
        table = list(map(add, self.scheme.table(letters), refunds))
        return native.Scoring(table, len(letters), 0, 0)

    def _limits(self, threads: int = 1) -> "native.TileLimits":
        limits = native.TileLimits()
        limits.checkpoint_bytes, limits.threads = self.request.checkpoint_bytes, threads
        return limits

    def _charges(self, records: Sequence[Record], costs: LetterCosts) -> list[int]:
        units = self.scheme.scale.units
        if not costs.listed:
            each = units(costs.other)
            return [each * len(record.letters) for record in records]
        counts = (Counter(self.alphabet.fold(record.letters)) for record in records)
        return [
            sum(count * units(costs.of(letter)) for letter, count in letters.items())
            for letters in counts
        ]


def local_scores(
    pairs: "native.Pairs",
    scoring: "native.Scoring",
    monitor: "native.Monitor",
    limits: "native.TileLimits | None" = None,
) -> list[int]:
    """The best local score of each pair, in the units of the scoring."""
    mode, limits = native.Mode.LOCAL, limits or native.TileLimits()
    return native.align_batch(pairs, scoring, mode, False, monitor, limits, native.NO_BOUND)[0]
