from itertools import combinations, count, islice, product
from random import Random

import pytest

from aligncli.core.records import Record
from aligncli.engines.pairwise.batches import Budget, of_pairs, of_ranges
from aligncli.engines.pairwise.ranges import crossed, triangle, zipped


@pytest.mark.parametrize(
    "budget", [Budget(1, 1), Budget(300, 7), Budget(10**9, 5), Budget(900, 99)]
)
def test_batches_hold_every_pair_in_order_within_the_budget(budget):
    random = Random(4)
    records = [Record(str(index), "A" * random.randrange(20)) for index in range(15)]
    for batches, expected in [
        (of_ranges(crossed(records[:6], records), records, budget), product(records[:6], records)),
        (of_ranges(triangle(records), records, budget), combinations(records, 2)),
    ]:
        found = []
        for batch in batches:
            pairs = list(zip(*batch.pairs(), strict=True))
            assert batch.cost == sum(len(one.letters) * len(other.letters) for one, other in pairs)
            assert len(pairs) == 1 or (len(pairs) <= budget.pairs and batch.cost <= budget.cells)
            found += pairs
        assert found == list(expected)


def test_queries_are_streamed():
    def endless():
        return (Record(str(index), "ACGT") for index in count())

    budget, targets = Budget(1000, 10), [Record("target", "A")]
    for batches in [
        of_ranges(crossed(endless(), targets), targets, budget),
        of_pairs(zipped(endless(), endless(), ["one", "other"]), budget),
    ]:
        assert [len(batch.queries) for batch in islice(batches, 3)] == [10, 10, 10]
