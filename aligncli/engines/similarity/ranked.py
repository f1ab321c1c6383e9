"""The fast method: seeds every pair, but aligns only the best-ranked targets of each query.

A query is done when no remaining target's estimated score reaches its cutoff, which is the score of
the last hit within `--max-hits` or `--max-targets`. `_Rounds` is the only place that decides this.
"""

from functools import cache
from itertools import compress

from aligncli import native
from aligncli.engines.similarity import tuning
from aligncli.engines.similarity.hits import Hit, Hsp
from aligncli.engines.similarity.seeded import SeededMethod, as_hsps, least_scores
from aligncli.engines.similarity.spaced import SpacedSeeder
from aligncli.engines.similarity.tasks import HitsByQuery, SearchTask

_ALL = 1 << 40  # pairs, in a round with no limit


class RankedMethod(SeededMethod):
    """Ranks the pairs by their ungapped HSPs, and stops once further ones bring no better hit."""

    seeder: SpacedSeeder
    bytes_per_hsp = 300  # with its copy and its pair in the ranking, in vectors that may double

    def __init__(self, seeder: SpacedSeeder) -> None:
        super().__init__(seeder)
        self.group_size, self.block_size = tuning.RANKED_GROUP, tuning.RANKED_BLOCK
        self.description = f"fast (spaced seeds, masking {'on' if seeder.masking else 'off'})"

    def candidates(self, task: SearchTask, monitor: "native.Monitor") -> "_Rounds":
        """Seeds every pair, and ranks those whose best chain scores enough."""
        kernel, ungapped = self.ungapped_hsps(task, monitor)
        owners = {number: at for at, number in enumerate(_query_numbers(task))}
        least_chain_score = cache(self.seeder.least_chain_score)
        pairs = native.RankedPairs(
            kernel,
            task.targets.codes,
            ungapped,
            [owners[each.number] for each in task.queries],
            [least_chain_score(len(each.record.letters)) for each in task.queries],
            tuning.MOST_MISSED_TARGETS,
        )
        return _Rounds(task, pairs, monitor)


def _query_numbers(task: SearchTask) -> list[int]:
    """Each query once, however many frames it has."""
    return list(dict.fromkeys(each.number for each in task.queries))


class _Rounds:
    """The candidates of the fast method. Each round aligns some more pairs of every query."""

    def __init__(
        self, task: SearchTask, pairs: "native.RankedPairs", monitor: "native.Monitor"
    ) -> None:
        self._task, self._pairs, self._monitor = task, pairs, monitor
        self._numbers, self._least_scores = _query_numbers(task), least_scores(task)
        self._offered = dict.fromkeys(self._numbers, 0)  # pairs so far, for each query not yet done
        self._lasts: dict[int, Hit] = {}  # each query's last hit within the limit, a round ago

    def align(self, so_far: HitsByQuery) -> list[Hsp] | None:
        """The HSPs of some more pairs of each query, or None once all queries are done."""
        task, rounds = self._task, (self._round(number, so_far) for number in self._numbers)
        counts, cutoffs = zip(*rounds, strict=True)
        taken, given = self._pairs.take(counts, cutoffs, self._monitor)
        # A query that got no pair is done for good, so its hits do not depend on other queries.
        self._offered = {number: self._offered[number] for number in compress(self._numbers, given)}
        if not self._offered:
            return None
        # --max-hits caps a pair's alignments, unless a filter or an unrolled circle may drop some.
        may_drop = task.selection.hit_filter.needs_path or task.targets.has_circles
        most_hits = _ALL if may_drop else min(task.selection.max_hits or _ALL, _ALL)
        limits = most_hits, tuning.MOST_MISSED_HSPS
        return as_hsps(task, self._pairs.extend(taken, self._least_scores, *limits, self._monitor))

    def review(self, rescored: list[Hsp]) -> list[Hsp]:
        """All HSPs are final."""
        return rescored

    def _round(self, number: int, so_far: HitsByQuery) -> tuple[int, int]:
        """The most pairs that a query gets in this round, and its cutoff."""
        task, selection, offered = self._task, self._task.selection, self._offered.get(number)
        if offered is None:
            return 0, 0
        if not (limit := selection.max_targets or selection.max_hits):
            return _ALL, 0
        hits = so_far[number] = selection.best(so_far[number], task.seen)
        if last := selection.last_within_limit(hits):
            margin = tuning.CUTOFF_MARGIN if last is self._lasts.get(number) else 1
            wanted, cutoff = offered // 8, last.corrected_score * selection.unit * margin
            self._lasts[number] = last
        else:  # Rounds start small, as one pair may fill the limit, and grow in case of filters.
            wanted, cutoff = max(min(limit, _ALL) - offered, offered // 2) if offered else 0, 0
        count = max(wanted, tuning.SMALLEST_ROUND)
        self._offered[number] += count
        return count, int(cutoff / task.scheme.scale.number(1))
