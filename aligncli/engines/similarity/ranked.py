"""The fast method: seeds every pair, but aligns only the most promising targets of each query."""

from itertools import compress

from aligncli import native
from aligncli.engines.similarity import tuning
from aligncli.engines.similarity.hits import Hsp
from aligncli.engines.similarity.seeded import SeededMethod, extended, least_scores
from aligncli.engines.similarity.spaced import SpacedSeeder
from aligncli.engines.similarity.tasks import HitsByQuery, SearchTask

_ALL = 1 << 40  # pairs, in a turn with no limit


class RankedMethod(SeededMethod):
    """Ranks the pairs by their ungapped HSPs, and stops once further ones bring no better hit."""

    seeder: SpacedSeeder

    def __init__(self, seeder: SpacedSeeder) -> None:
        super().__init__(seeder)
        self.group_size, self.block_size = tuning.RANKED_GROUP, tuning.RANKED_BLOCK
        self.description = f"fast (spaced seeds, masking {'on' if seeder.masking else 'off'})"

    def candidates(self, task: SearchTask, monitor: "native.Monitor") -> "_Turns":
        """Seeds every pair, and ranks those that promise enough."""
        kernel, ungapped = self.ungapped_hsps(task, monitor)
        owners = {number: at for at, number in enumerate(_query_lengths(task))}
        pairs = native.RankedPairs(
            kernel,
            task.targets.codes,
            ungapped,
            [owners[each.number] for each in task.queries],
            [self.seeder.least_promise(len(each.record.letters)) for each in task.queries],
            tuning.PATIENCE,
        )
        return _Turns(task, kernel, pairs, monitor)


def _query_lengths(task: SearchTask) -> dict[int, int]:
    return {each.number: each.length for each in task.queries}


class _Turns:
    """The candidates of the fast method. Each turn aligns some more pairs of every query."""

    def __init__(
        self,
        task: SearchTask,
        kernel: "native.SeededSearch",
        pairs: "native.RankedPairs",
        monitor: "native.Monitor",
    ) -> None:
        self._task, self._kernel, self._pairs, self._monitor = task, kernel, pairs, monitor
        self._lengths, self._least_scores = _query_lengths(task), least_scores(task)
        self._offered = dict.fromkeys(self._lengths, 0)  # pairs, to each query that is not finished

    def align(self, so_far: HitsByQuery) -> list[Hsp] | None:
        """The HSPs of some more pairs of each query, of those that may displace a hit."""
        counts, least = zip(*(self._turn(number, so_far) for number in self._lengths), strict=True)
        ungapped, given = self._pairs.take(counts, least, self._monitor)
        # A query that got none is finished, so its turns do not depend on those of the others.
        self._offered = {number: self._offered[number] for number in compress(self._lengths, given)}
        if not self._offered:
            return None
        return extended(self._task, self._kernel, [ungapped], self._least_scores, self._monitor)

    def review(self, rescored: list[Hsp]) -> list[Hsp]:
        """All HSPs are final."""
        return rescored

    def _turn(self, number: int, so_far: HitsByQuery) -> tuple[int, int]:
        """How many more pairs a query gets at most, and what they must score."""
        task, selection, offered = self._task, self._task.selection, self._offered.get(number)
        if offered is None:
            return 0, 0
        if not (limit := selection.max_targets or selection.max_hits):
            return _ALL, 0
        hits = so_far[number] = selection.best(so_far[number], self._lengths[number], task.seen)
        last = selection.last_within_limit(hits)
        # A pair may give many hits, so turns start small. Filters may refuse most, so they grow.
        count = max(offered // 2, tuning.LEAST_TURN)
        if offered and not last:
            count = max(count, min(limit - offered, _ALL))
        self._offered[number] += count
        if not last:
            return count, 0
        # A rival would lose about as much to the correction for composition.
        corrected = last.corrected_score * selection.unit
        score = min(last.alignment.score, corrected * (1 + tuning.USUAL_LOSS))
        return count, int(score / task.scheme.scale.number(1))
