"""The fast method: seeds every pair, but aligns only the most promising targets of each query."""

from functools import cache
from itertools import compress

from aligncli import native
from aligncli.engines.similarity import tuning
from aligncli.engines.similarity.hits import Hit, Hsp
from aligncli.engines.similarity.seeded import SeededMethod, extended, least_scores
from aligncli.engines.similarity.spaced import SpacedSeeder
from aligncli.engines.similarity.tasks import HitsByQuery, SearchTask

_ALL = 1 << 40  # pairs, in a turn with no limit


class RankedMethod(SeededMethod):
    """Ranks the pairs by their ungapped HSPs, and stops once further ones bring no better hit."""

    seeder: SpacedSeeder
    bytes_per_hsp = 300  # with its copy and its pair in the ranking, and room for those to grow

    def __init__(self, seeder: SpacedSeeder) -> None:
        super().__init__(seeder)
        self.group_size, self.block_size = tuning.RANKED_GROUP, tuning.RANKED_BLOCK
        self.description = f"fast (spaced seeds, masking {'on' if seeder.masking else 'off'})"

    def candidates(self, task: SearchTask, monitor: "native.Monitor") -> "_Turns":
        """Seeds every pair, and ranks those that promise enough."""
        kernel, ungapped = self.ungapped_hsps(task, monitor)
        owners = {number: at for at, number in enumerate(_query_numbers(task))}
        least_promise = cache(self.seeder.least_promise)
        pairs = native.RankedPairs(
            kernel,
            task.targets.codes,
            ungapped,
            [owners[each.number] for each in task.queries],
            [least_promise(len(each.record.letters)) for each in task.queries],
            tuning.PATIENCE,
        )
        return _Turns(task, kernel, pairs, monitor)


def _query_numbers(task: SearchTask) -> list[int]:
    """Each query once, however many frames it has."""
    return list(dict.fromkeys(each.number for each in task.queries))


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
        self._numbers, self._least_scores = _query_numbers(task), least_scores(task)
        self._offered = dict.fromkeys(self._numbers, 0)  # pairs, to each query that is not finished
        self._lasts: dict[int, Hit] = {}  # within the limit, before the latest turn

    def align(self, so_far: HitsByQuery) -> list[Hsp] | None:
        """The HSPs of some more pairs of each query, of those that may displace a hit."""
        task, turns = self._task, {number: self._turn(number, so_far) for number in self._numbers}
        counts, to_beat = zip(*turns.values(), strict=True)
        ungapped, given = self._pairs.take(counts, to_beat, self._monitor)
        # A query that got none is finished, so its turns do not depend on those of the others.
        self._offered = {number: self._offered[number] for number in compress(self._numbers, given)}
        if not self._offered:
            return None
        # Filters may refuse a pair's best alignments and leave its others. A circle repeats some.
        may_refuse = task.selection.hit_filter.needs_path or task.targets.has_circles
        most = None if may_refuse else task.selection.max_hits
        by_frame = [turns[each.number][1] for each in task.queries]
        pruning = native.Pruning(min(most or _ALL, _ALL), tuning.PATIENCE_IN_A_PAIR, by_frame)
        return extended(task, self._kernel, [ungapped], self._least_scores, self._monitor, pruning)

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
        hits = so_far[number] = selection.best(so_far[number], task.seen)
        last = selection.last_within_limit(hits)
        if not last:  # A pair may give many hits, so turns start small. Filters may refuse most.
            wanted = max(min(limit, _ALL) - offered, offered // 2) if offered else 0
            return self._offer(number, wanted), 0
        score = last.corrected_score * selection.unit
        if last is self._lasts.get(number):  # so the near ties have had their chance
            score *= tuning.CLEARLY_BETTER
        self._lasts[number] = last
        return self._offer(number, offered // 8), int(score / task.scheme.scale.number(1))

    def _offer(self, number: int, wanted: int) -> int:
        count = max(wanted, tuning.LEAST_TURN)
        self._offered[number] += count
        return count
