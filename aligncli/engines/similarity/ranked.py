"""The fast method: seeds every pair, but aligns only the best-ranked targets of each query.

A query is done when no remaining target's estimated score reaches its cutoff, which is the score of
the last hit within `--max-hits` or `--max-targets`. `_quotas` is the only place that decides this.
"""

from collections.abc import Iterator
from functools import cache
from itertools import repeat

from aligncli import native
from aligncli.engines.similarity import tuning
from aligncli.engines.similarity.hits import Hsp
from aligncli.engines.similarity.seeded import SeededMethod, as_hsps, least_scores
from aligncli.engines.similarity.spaced import SpacedSeeder
from aligncli.engines.similarity.tasks import HitsByQuery, SearchTask

_ALL = 1 << 40  # pairs, in a round with no limit
_NO_MORE = repeat((0, 0))


class RankedMethod(SeededMethod):
    """Ranks the pairs by their ungapped HSPs, and stops once further ones bring no better hit."""

    seeder: SpacedSeeder
    bytes_per_hsp = 300  # with its copy and its pair in the ranking, in vectors that may double

    def __init__(self, seeder: SpacedSeeder) -> None:
        super().__init__(seeder)
        self.group_size, self.block_size = tuning.RANKED_GROUP, tuning.RANKED_BLOCK
        self.description = f"fast (spaced seeds, masking {'on' if seeder.masking else 'off'})"

    def rounds(
        self, task: SearchTask, so_far: HitsByQuery, monitor: "native.Monitor"
    ) -> Iterator[list[Hsp]]:
        """Ranks the pairs whose best chain scores enough. Each round aligns more of every query."""
        kernel, ungapped = self.ungapped_hsps(task, monitor)
        numbers = dict.fromkeys(each.number for each in task.queries)  # once for all its frames
        owners = {number: at for at, number in enumerate(numbers)}
        least_chain_score = cache(self.seeder.least_chain_score)
        pairs = native.RankedPairs(
            kernel,
            task.targets.codes,
            ungapped,
            [owners[each.number] for each in task.queries],
            [least_chain_score(len(each.record.letters)) for each in task.queries],
            tuning.MOST_MISSED_TARGETS,
        )
        del ungapped  # the ranking has its own copy
        # --max-hits caps a pair's alignments, unless a filter or an unrolled circle may drop some.
        may_drop = task.selection.hit_filter.needs_path or task.targets.has_circles
        most_hits = _ALL if may_drop else min(task.selection.max_hits or _ALL, _ALL)
        limits = least_scores(task), most_hits, tuning.MOST_MISSED_HSPS
        quotas = [_quotas(task, number, so_far) for number in numbers]
        while True:
            counts, cutoffs = zip(*map(next, quotas), strict=True)
            taken, given = pairs.take(counts, cutoffs, monitor)
            if not any(given):
                return
            # A query that got no pair is done for good, so its hits do not depend on other queries.
            quotas = [own if got else _NO_MORE for own, got in zip(quotas, given, strict=True)]
            yield task.rescored(as_hsps(task, pairs.extend(taken, *limits, monitor)), monitor)


def _quotas(task: SearchTask, number: int, so_far: HitsByQuery) -> Iterator[tuple[int, int]]:
    """For each round, the most pairs that a query gets, and its cutoff."""
    selection, offered = task.selection, 0
    previous = None  # the last hit within the limit, a round ago
    while limit := selection.max_targets or selection.max_hits:
        if last := selection.last_within_limit(so_far[number], task.seen):
            margin = tuning.CUTOFF_MARGIN if last is previous else 1
            wanted, cutoff = offered // 8, last.corrected_score * selection.unit * margin
            previous = last
        else:  # Rounds start small, as one pair may fill the limit, and grow in case of filters.
            wanted, cutoff = max(min(limit, _ALL) - offered, offered // 2) if offered else 0, 0
        count = max(wanted, tuning.SMALLEST_ROUND)
        offered += count
        yield count, int(cutoff / task.scheme.scale.number(1))
    yield from repeat((_ALL, 0))
