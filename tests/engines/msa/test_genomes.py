"""Long, similar sequences, of which only the cells that anchors leave in doubt are filled."""

from random import Random

import oracle
import pytest
from oracle import mutate, random_sequence

from aligncli import Global, Msa, Score, Scoring, native
from aligncli.core.alphabets import DNA
from aligncli.engines.msa import distances, tuning

SCORING = Scoring(match=2, mismatch=-3, gap_open=7, gap_extend=2, ambiguous="neutral")


def genome_with_repeats(random):
    unit, duplicated = random_sequence(random, 37), random_sequence(random, 600)
    parts = unit * 12, duplicated, "A" * 60, duplicated, "CA" * 70, ""
    return "".join(random_sequence(random, 700) + part for part in parts)


def relative(random, genome, rate):
    """Its ends are unchanged, where msa has gap costs of its own."""
    middle = mutate(random, genome[100:-100], rate, longest_gap=12)
    start, lost = random.randrange(len(middle) - 500), random.randrange(200)
    middle = middle[:start] + "N" * random.randrange(300) + middle[start + lost :]
    return genome[:100] + middle.replace(genome[700:774], "", 1) + genome[-100:]


def sum_of_pairs(alignment):
    return next(iter(Score(SCORING).run(alignment)))["score"]


@pytest.mark.parametrize("rate", [0, 0.002, 0.02, 0.1])
def test_a_pair_comes_close_to_the_optimum(rate, kernel_set):
    random = Random(1)
    for _ in range(4):
        genome = genome_with_repeats(random)
        pair = genome, relative(random, genome, rate)
        rows = Msa(SCORING).align(pair).rows
        assert tuple(row.replace("-", "") for row in rows) == pair
        score = lambda one, other: 0 if "N" in one + other else 2 if one == other else -3  # noqa: E731
        found = oracle.rescore(*rows, score, lambda length: 5 + 2 * length)
        assert 0.9995 <= found / Global(SCORING).align(*pair).score <= 1


def test_few_cells_are_left_in_doubt(kernel_set):
    random = Random(2)
    genome = random_sequence(random, 30_000)
    pair = (DNA.encode(each) for each in (genome, relative(random, genome, 0.001)))
    boxes = native.unsettled_boxes(*pair, DNA.encode("N"), native.Monitor())
    assert sum((box[2] - box[0]) * (box[3] - box[1]) for box in boxes) < 30_000**2 / 1000


def test_a_long_box_is_filled_in_a_band(kernel_set):
    random = Random(6)
    genome = random_sequence(random, 20_000)
    other = "".join(random.choice("ACGT") if random.random() < 0.3 else each for each in genome)
    boxes = native.unsettled_boxes(DNA.encode(genome), DNA.encode(other), b"", native.Monitor())
    top, left, bottom, right, band = max(boxes, key=lambda box: box[2] - box[0])
    assert len(band) == bottom - top + 1
    assert all(low <= top + row - left <= high for row, (low, high) in enumerate(band))
    assert sum(high - low for low, high in band) < (bottom - top) * (right - left) / 2


def test_a_family_is_as_good_as_with_the_whole_matrix(monkeypatch):
    random = Random(3)
    family = [genome_with_repeats(random)]
    for index in range(7):
        family.append(relative(random, family[index // 2], 0.004))
    found = Msa().align(family)
    monkeypatch.setattr(tuning, "LONG_PROFILE", 10**9)
    assert sum_of_pairs(found) >= 0.9995 * sum_of_pairs(Msa().align(family))


@pytest.mark.parametrize("has_fingerprints", [False, True])
def test_pieces_and_ragged_ends_find_their_place(has_fingerprints, monkeypatch):
    if has_fingerprints:
        monkeypatch.setattr(distances, "_MOST_CELLS", 0)
        monkeypatch.setattr(tuning, "MOST_CLUSTERED_GENOMES", 3)
    random = Random(4)
    genome = random_sequence(random, 9000)
    spans = [(random.randrange(200), 9000 - random.randrange(200)) for _ in range(8)]
    spans += [(0, 9000), (4000, 4060), (100, 700), (6000, 8800), (8900, 9000)]
    masked = genome[:3000] + "N" * 2500 + genome[5500:]
    family = [genome[start:end] for start, end in spans]
    expected = ["-" * start + genome[start:end] + "-" * (9000 - end) for start, end in spans]
    for threads in 1, 3:
        assert Msa(threads=threads).align([*family, masked]).rows == [*expected, masked]


def test_fingerprints_find_the_clades(monkeypatch, tmp_path):
    monkeypatch.setattr(distances, "_MOST_CELLS", 0)
    random = Random(5)
    root = random_sequence(random, 5000)
    parents = {clade: mutate(random, root, 0.01) for clade in "abc"}
    family = {
        f"{clade}{n}": mutate(random, parents[clade], 0.002) for n in "123" for clade in "abc"
    }
    clades = "".join(name[0] for name in Msa(order="tree").align(family).names)
    assert {clades[:3], clades[3:6], clades[6:]} == {"aaa", "bbb", "ccc"}
