"""Global and local alignment: choosing the kernel for a scoring scheme."""

from aligncli import native
from aligncli.alignment import Alignment
from aligncli.pairwise.aligner import Aligner, results
from aligncli.pairwise.batches import Batch, Budget
from aligncli.scoring.scheme import Scheme

# The kernel's mode for each value of --free-ends.
GLOBAL_MODES = {
    "none": "GLOBAL",
    "query": "FREE_QUERY_ENDS",
    "target": "FREE_TARGET_ENDS",
    "both": "FREE_BOTH_ENDS",
}
LOCAL_MODE = "LOCAL"
# Below this, too many lanes of the one-target-a-lane kernel would stand idle.
_FEWEST_TARGETS_FOR_LANES = 32


class ScoredAligner(Aligner):
    def __init__(self, scheme: Scheme, mode: str, strand: str, wants_path: bool) -> None:
        super().__init__(scheme.alphabet, strand, wants_path)
        self.scheme = scheme
        self.mode = mode

    @property
    def _score_budget(self) -> Budget:
        # The lane kernel lays the targets out anew for each batch, so it needs several queries.
        return Budget(8_000_000_000, 60_000) if self._suits_lanes else super()._score_budget

    @property
    def _suits_lanes(self) -> bool:
        # Related dna overflows 8-bit lanes as a rule, and related protein only now and then.
        return self.mode == LOCAL_MODE and self.alphabet.name == "protein"

    def _align_forward(self, batch: Batch, monitor: "native.Monitor") -> list[Alignment]:
        pairs, letters = batch.encode(self.alphabet)
        scoring, mode = self.scheme.for_kernels(letters), native.Mode[self.mode]
        is_tiled = self.scheme.gaps.open >= self.scheme.gaps.extend
        if self.wants_path:
            if is_tiled:
                found = native.tiled_alignments(pairs, scoring, mode, monitor, native.TileLimits())
            else:
                found = native.layered_alignments(pairs, scoring, mode, monitor)
            scores = self.scheme.scale.numbers([score for score, _ in found])
            return results(batch, scores, [path for _, path in found])
        widest_row = max(end - first for _, first, end in batch.rows)
        if not is_tiled:
            units = native.layered_scores(pairs, scoring, mode, monitor)
        elif self._suits_lanes and widest_row >= _FEWEST_TARGETS_FOR_LANES:
            units = native.local_scores(pairs, scoring, monitor)
        else:
            units = native.tiled_scores(pairs, scoring, mode, monitor, native.TileLimits())
        return results(batch, self.scheme.scale.numbers(units))
