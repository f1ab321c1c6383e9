"""The spliced kernel against a plain DP."""

from itertools import product
from math import inf
from random import Random

import pytest
from oracle import MODES, mutate, random_sequence, site_cost

from aligncli import native
from aligncli.core.alphabets import reverse_complement
from aligncli.core.paths import as_path
from aligncli.scoring.introns import ACCEPTOR, DONOR

pytestmark = pytest.mark.usefixtures("kernel_set")

LETTERS = "ACGTN"


def pair_score(one, other):
    return 0 if "N" in (one, other) else 2 if one == other else -3


def intron_cost(target, start, end, is_minus):
    if is_minus:
        target, start, end = reverse_complement(target), len(target) - end, len(target) - start
    return site_cost(DONOR, target, start, 1) + site_cost(ACCEPTOR, target, end - 1, -1)


def best_score(query, target, mode, gaps, shortest, is_minus):
    """Tries every start of an intron in every cell. An intron lies between two letter pairs."""
    gap_open, gap_extend = gaps
    free_query = mode in ("FREE_QUERY_ENDS", "FREE_BOTH_ENDS", "LOCAL")
    free_target = mode in ("FREE_TARGET_ENDS", "FREE_BOTH_ENDS", "LOCAL")
    columns = range(len(target) + 1)
    costs = {
        (a, b): intron_cost(target, a, b, is_minus)
        for b in columns
        for a in range(b - shortest + 1)
    }
    paired, down, right, best, ends = {}, {}, {}, {}, []
    for row, column in product(range(len(query) + 1), columns):
        cell, above, left = (row, column), (row - 1, column), (row, column - 1)
        paired[cell] = -inf
        if row and column:
            starts = range(column - shortest)
            introns = (paired[row - 1, start] - costs[start, column - 1] for start in starts)
            before = max([best[row - 1, column - 1], *introns])
            paired[cell] = before + pair_score(query[row - 1], target[column - 1])
        down[cell] = max(best[above] - gap_open, down[above] - gap_extend) if row else -inf
        right[cell] = max(best[left] - gap_open, right[left] - gap_extend) if column else -inf
        may_start = (not row or free_query) and (not column or free_target) and not (row and column)
        best[cell] = max(
            paired[cell], down[cell], right[cell], 0 if may_start or mode == "LOCAL" else -inf
        )
        is_last_row, is_last_column = row == len(query), column == len(target)
        if (
            mode == "LOCAL"
            or (is_last_row and (is_last_column or free_target))
            or (is_last_column and free_query)
        ):
            ends.append(best[cell])
    return max(ends)


def rescore(query, target, path, gaps, is_minus):
    score = 0
    for step, first, last, start, end, _, width in path.runs():
        if step == "N":
            score -= intron_cost(target, start, end, is_minus)
        elif step in "ID":
            score -= gaps[0] + (width - 1) * gaps[1]
        else:
            pairs = list(zip(query[first:last], target[start:end], strict=True))
            assert all((one == other) == (step == "=") for one, other in pairs)
            score += sum(pair_score(*pair) for pair in pairs)
    return score


def spliced(query, target, mode, gaps=(7, 2), shortest=20, is_exhaustive=True):
    queries, targets = (
        native.Sequences(bytes(map(LETTERS.index, each)), [len(each)]) for each in (query, target)
    )
    scoring = native.Scoring([pair_score(*pair) for pair in product(LETTERS, repeat=2)], 5, *gaps)
    model = native.SpliceModel(DONOR.for_kernels(1), ACCEPTOR.for_kernels(1), shortest)
    [(score, _, _, path, is_minus)] = native.spliced_cdnas(
        [(native.Pairs(queries, targets, [(0, 0, 1)]), [False, True])],
        scoring,
        model,
        native.Mode[mode],
        is_exhaustive,
        native.Monitor(),
    )
    path = as_path(path)
    assert rescore(query, target, path, gaps, is_minus) == score
    if mode in ("GLOBAL", "FREE_TARGET_ENDS"):
        assert path[:2] == (0, len(query))
    if mode in ("GLOBAL", "FREE_QUERY_ENDS"):
        assert path[2:4] == (0, len(target))
    return score, path


def gene(
    random,
    exon_sizes,
    intron_size,
    rate,
    letters="ACGT",
    kinds=("GT AG", "GC AG", "AT AC", "CC CC"),
):
    """A cDNA and its gene. The cDNA ends in bases that cannot be taken for a tail."""
    exons = [random_sequence(random, size, letters) for size in exon_sizes]
    target = random_sequence(random, random.randrange(6)) + exons[0]
    for exon in exons[1:]:
        donor, acceptor = random.choice(kinds).split()
        target += (
            donor + random_sequence(random, random.randint(*intron_size), letters) + acceptor + exon
        )
    query, target = (
        mutate(random, "".join(exons), rate),
        target + random_sequence(random, random.randrange(6)),
    )
    if random.random() < 0.5:
        query, target = reverse_complement(query), reverse_complement(target)
    return "GCG" + query + "CGC", target


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize(
    ("gaps", "shortest"), [((7, 2), 20), ((4, 4), 5), ((30, 0), 16), ((9, 3), 1)]
)
def test_the_score_is_the_optimum(mode, gaps, shortest):
    random, introns = Random(f"{mode}{shortest}"), 0
    for _ in range(4):
        sizes = [random.randint(22, 28), *[random.randint(1, 12)] * random.randrange(2), 26]
        query, target = gene(random, sizes, (12, 22), 0.06, "ACGT" * 9 + "N")
        score, path = spliced(query, target, mode, gaps, shortest)
        strands = (best_score(query, target, mode, gaps, shortest, each) for each in (False, True))
        assert score == max(strands)
        introns += path.cigar.count("N")
    assert introns or gaps[1] == 0


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize(("query", "target"), [("", ""), ("", "ACG"), ("CGC", ""), ("C", "G")])
def test_empty_and_tiny_pairs(query, target, mode):
    assert spliced(query, target, mode)[0] == best_score(query, target, mode, (7, 2), 20, False)


@pytest.mark.parametrize("mode", MODES)
def test_anchors_lose_nothing_in_ordinary_genes(mode):
    random = Random(mode)
    for rate in 0, 0.02, 0.05:
        query, target = gene(
            random, [random.randint(40, 200) for _ in range(8)], (60, 900), rate, kinds=["GT AG"]
        )
        assert len(query) * len(target) > 1 << 20
        assert spliced(query, target, mode, is_exhaustive=False) == spliced(query, target, mode)


def test_an_intron_too_long_to_fill_is_crossed():
    random = Random(1)
    first, second, third = (random_sequence(random, size) for size in (100, 11, 100))
    near, far = ("GTAAGT" + random_sequence(random, size) + "TTTCAG" for size in (300, 900_000))
    query, target = f"GCG{first}{second}{third}CGC", f"GCG{first}{far}{second}{near}{third}CGC"
    _, path = spliced(query, target, "GLOBAL", is_exhaustive=False)
    assert path.cigar == "103=900012N11=312N103="
