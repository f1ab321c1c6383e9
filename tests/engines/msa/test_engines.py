"""The kernels of the fast and accurate methods against plain answers, and whole families."""

from functools import cache
from itertools import product
from math import prod
from random import Random

import numpy as np
import pytest
from Bio import SeqIO
from command_line import DATA, aligncli, write_fasta
from oracle import align, mutate, random_sequence, rescore

from aligncli import native
from aligncli.core.alphabets import DNA
from aligncli.engines.msa.rows import GAP

SHORT, LONG, END, APART = (0.02, 0.4), (0.003, 0.9), 0.01, 0.5
FRAGMENT_ENDS = [0.2] * 10  # by the length of the shorter sequence
SHORT_ENDS = [0.3, 0.05, 0.02, 0.004]  # by the length of the gap


def odds(one, other):
    return 3 if one == other else 0.4


OPENING = [[1, 1.2, 0.8, 1], [0.7, 1, 1.4, 1.1], [1.3, 0.9, 1, 0.6]]
MATCHING = [[1.1, 1, 1, 0.9], [1, 0.8, 1.2, 1], [0.9, 1, 1.1, 1]]


def factor(letters, place, table):
    near = range(max(place - 1, 0), min(place + 2, len(letters)))
    return prod(table[at - place + 1]["ACGT".index(letters[at])] for at in near)


def plain_posteriors(query, target, end, odds_at=None):
    """Sums over all chains of matches. Between two matches, only one side may have a gap."""

    def bridge(rows, columns):
        if rows and columns:
            return 0
        length = rows + columns
        return sum(start * more ** (length - 1) for start, more in (SHORT, LONG)) if length else 1

    def end_gap(length):
        return max([end, *SHORT_ENDS[length - 1 : length]]) if length else 1

    def match(row, column):
        own = factor(query, row, MATCHING) * factor(target, column, MATCHING)
        return own * (odds_at(row, column) if odds_at else odds(query[row], target[column]))

    def step(row, column, next_row, next_column):
        rows, columns = next_row - row - 1, next_column - column - 1
        opening = factor(query, row, OPENING) * factor(target, column, OPENING)
        return bridge(rows, columns) * (opening if rows or columns else 1)

    @cache
    def forward(row, column):
        earlier = product(range(row), range(column))
        start = 0 if row and column else end_gap(row + column)
        return match(row, column) * (
            start + sum(forward(*at) * step(*at, row, column) for at in earlier)
        )

    @cache
    def backward(row, column):
        rows, columns = len(query) - 1 - row, len(target) - 1 - column
        later = product(range(row + 1, len(query)), range(column + 1, len(target)))
        ending = 0 if rows and columns else end_gap(rows + columns)
        return ending + sum(step(row, column, *at) * match(*at) * backward(*at) for at in later)

    cells = list(product(range(len(query)), range(len(target))))
    total = APART + sum(end_gap(sum(at)) * match(*at) * backward(*at) for at in cells if 0 in at)
    return {at: forward(*at) * backward(*at) / total for at in cells}


def posteriors_of(sequences, pair_odds=odds, contexts=((), ()), vectors=()):
    table = [pair_odds(one, other) for one, other in product(range(4), repeat=2)]
    model = native.PairModel(table, 4, SHORT, LONG, END, APART, FRAGMENT_ENDS, SHORT_ENDS)
    model.set_contexts(*contexts, 2)
    as_bytes = [(DNA.encode(key), np.int8(own).tobytes()) for key, own in dict(vectors).items()]
    model.set_vectors([each / 2 for each in table], as_bytes)
    packed = native.Sequences(DNA.encode("".join(sequences)), list(map(len, sequences)))
    posteriors = native.Posteriors(packed)
    posteriors.compute(model, len(sequences) - 1, 0.01, native.Monitor())
    return posteriors


def test_posteriors_sum_over_all_alignments(kernel_set):
    random = Random(1)
    query = random_sequence(random, 11)
    targets = [mutate(random, query, 0.3, longest_gap=2) or "A" for _ in range(19)]
    targets += [query[2:7], query[3:]]
    posteriors = posteriors_of([*targets, query], contexts=(OPENING, MATCHING))
    for number, target in enumerate(targets):
        found = {(i, j): share for i, j, share in posteriors.matches(len(targets), number)}
        end = FRAGMENT_ENDS[0] if len(target) < len(FRAGMENT_ENDS) else END
        for cell, share in plain_posteriors(query, target, end).items():
            assert found.get(cell, 0) == pytest.approx(share, abs=0.0101)


@pytest.mark.parametrize("size", [3, 16])
def test_the_product_of_two_vectors_adds_to_their_odds(kernel_set, size):
    random, numbers = Random(size), np.random.default_rng(size)
    query, *targets = (random_sequence(random, random.randint(10, 13)) for _ in range(20))
    vectors = {each: numbers.integers(-35, 36, (len(each), size)) for each in [query, *targets[1:]]}
    posteriors = posteriors_of([*targets, query], contexts=(OPENING, MATCHING), vectors=vectors)
    for number, target in enumerate(targets):

        def odds_at(row, column, target=target):
            whole, rest = divmod(int(vectors[query][row] @ vectors[target][column]) >> 4, 128)
            return odds(query[row], target[column]) / 2 * 2.0**whole * (1 + rest / 128)

        found = {(i, j): share for i, j, share in posteriors.matches(len(targets), number)}
        for cell, share in plain_posteriors(query, target, END, number and odds_at).items():
            assert found.get(cell, 0) == pytest.approx(share, abs=0.0101)


def test_vectors_count_in_the_wide_arithmetic_too():
    """Letters tell nothing here, and a false start leads by more than a float can hold."""
    numbers = np.random.default_rng(1)
    own = numbers.choice([-15, 15], (400, 64))
    vectors = {"A" * 400: own, "C" * 750: np.concatenate([own[:350], own])}
    matches = posteriors_of(list(vectors), vectors=vectors).matches(0, 1)
    assert {(i, j) for i, j, share in matches if share > 0.9} >= {
        (i, i + 350) for i in range(350, 400)
    }


def test_posteriors_survive_weights_beyond_any_float(kernel_set):
    random = Random(2)
    head, tail, insertion = (random_sequence(random, length) for length in (500, 300, 900))
    matches = posteriors_of([head + tail, head + insertion + tail]).matches(0, 1)
    likely = {(i, j) for i, j, share in matches if share > 0.9}
    assert likely >= {(i, i + 900 * (i > 500)) for i in [*range(480), *range(520, 800)]}


def test_posteriors_survive_weights_beyond_any_long_double():
    """A false start leads by 2^33000, more than the whole range of x86's widest type, and loses."""
    target = random_sequence(Random(5), 2800)
    pair = [target, target[:2750] + target]
    posteriors = posteriors_of(pair, lambda one, other: 4096 if one == other else 2**-40)
    likely = {(i, j) for i, j, share in posteriors.matches(0, 1) if share > 0.9}
    assert likely == {(i, i + 2750) for i in range(2800)}


@pytest.mark.parametrize("trace_bytes", [40, 10**6])
def test_profiles_of_one_row_align_optimally(kernel_set, trace_bytes):
    random = Random(3)
    table = [[3 if one == other else -2 for other in range(4)] for one in range(4)]
    costs = native.ProfileCosts(table, 4, 1, 1, 0)
    for length in [1, 7, 15, 16, 17, 33, 60]:
        # Shared ends keep gaps away from the ends, where opening one is free.
        middle, flank = random_sequence(random, length), random_sequence(random, 25)
        pair = [flank + part + flank[::-1] for part in (middle, mutate(random, middle, 0.25))]
        profiles = [native.ColumnCounts([DNA.encode(one)], [1]) for one in pair]
        layouts = native.align_profiles(*profiles, costs, [], trace_bytes, native.Monitor())
        rows = [
            "".join("-" if slot == GAP else next(letters) for slot in layout)
            for letters, layout in zip(map(iter, pair), layouts, strict=True)
        ]

        def score(one, other):
            return 3 if one == other else -2

        assert rescore(*rows, score, lambda length: 4 + length) == align(*pair, score, 5, 1)[0]


@pytest.mark.parametrize("method", ["fast", "accurate"])
def test_kernel_sets_agree(method, kernel_set, monkeypatch):
    from aligncli.native.selection import kernel_module

    command = f"msa {DATA}/globins.fa -f tsv --no-header --method {method}"
    found = aligncli(command).rows
    globins = [str(record.seq) for record in SeqIO.parse(DATA / "globins.fa", "fasta")]
    assert [row.replace("-", "") for _, row in found] == globins
    monkeypatch.setenv("ALIGNCLI_SIMD", "portable")
    kernel_module.cache_clear()
    assert found == aligncli(command).rows


@pytest.mark.parametrize(("method", "length"), [("accurate", 400), ("fast", 400), ("auto", 9000)])
def test_deletions_and_fragments_find_their_columns(method, length, tmp_path):
    random = Random(4)
    parent = random_sequence(random, length)
    truth = []
    for number in range(8):
        row = [random.choice("ACGT") if random.random() < 0.05 else each for each in parent]
        start, size = number * length // 9, length // 20
        row[start : start + size] = "-" * size
        truth.append("".join(row) if number else "".join(row[length // 2 :]).rjust(length, "-"))
    sequences = write_fasta(tmp_path / "in.fa", [row.replace("-", "") for row in truth])
    aligncli("msa --method", method, sequences, "-o", tmp_path / "out.afa")
    reference = write_fasta(tmp_path / "truth.afa", truth)
    options = "--columns q --no-header --reference"
    assert float(aligncli("score", tmp_path / "out.afa", options, reference).out) > 0.99


@pytest.mark.parametrize("method", ["accurate", "fast"])
@pytest.mark.parametrize(("name", "size"), [("hbb_human.fa", 30), ("16s.fa", 150)])
def test_fragments_that_do_not_overlap_stay_apart(method, name, size, tmp_path):
    whole = str(next(SeqIO.parse(DATA / name, "fasta")).seq)[: 5 * size]
    starts = range(0, len(whole) - size, size + size // 4)
    rows = [whole, *(("-" * at + whole[at : at + size]).ljust(len(whole), "-") for at in starts)]
    path = write_fasta(tmp_path / "in.fa", [row.replace("-", "") for row in rows])
    assert [
        row for _, row in aligncli("msa -f tsv --no-header --method", method, path).rows
    ] == rows
