"""The kernels with a profile for a query, against plain oracles."""

from array import array
from decimal import Decimal
from math import exp, inf, log
from random import Random
from statistics import fmean

import oracle
import pytest
from oracle import AMINO_ACIDS, mutate, random_sequence

from aligncli import Msa, Scoring, native
from aligncli.core.alphabets import DNA, PROTEIN, encode_all
from aligncli.core.profiles import ROW_SIZE, with_any_profiles
from aligncli.core.records import Record
from aligncli.engines.pairwise.aligner import LOCAL_MODE, Request
from aligncli.engines.pairwise.batches import side_by_side
from aligncli.engines.pairwise.scored import ScoredAligner, local_scores
from aligncli.engines.pairwise.waterman_eggert import WatermanEggert
from aligncli.engines.profiles.building import ProfileBuilder
from aligncli.engines.profiles.families import family_of_alignment

alphabets = pytest.mark.parametrize(
    ("alphabet", "letters"), [(PROTEIN, AMINO_ACIDS), (DNA, "ACGT")], ids=["protein", "dna"]
)


def profile_and_relatives(random, alphabet, letters, length):
    ancestor = random_sequence(random, length, letters)
    relatives = [mutate(random, ancestor, 0.2, letters, 2) for _ in range(8)]
    family = family_of_alignment(Msa(alphabet=alphabet.name).align(relatives[:5]), "family")
    return ProfileBuilder(Scoring().scheme(alphabet)).profile(family), relatives[5:]


def plain_alignment(profile, target, scheme):
    """The oracle's query is the numbers of the columns, so every pair is a mismatch to it."""
    scores = array("b", profile.strands[0].scores)
    score = lambda column, code: scores[column * ROW_SIZE + ord(code)]  # noqa: E731
    codes = scheme.alphabet.encode(target).decode()
    costs = map(int, scheme.gaps.values())
    return oracle.align(range(len(profile.letters)), codes, score, *costs, "LOCAL")


def gap_layout(path):
    steps = path.steps.replace("=", "X")
    return *path[:4], "".join(steps)


@alphabets
def test_smith_waterman(alphabet, letters, kernel_set):
    random, scheme = Random(1), Scoring().scheme(alphabet)
    profiles, targets = [], [random_sequence(random, 9, letters + "N") for _ in range(70)]
    for length in 12, 40, 75:
        profile, relatives = profile_and_relatives(random, alphabet, letters, length)
        profiles += [profile, profile.on_strand("-")] if alphabet is DNA else [profile]
        targets += relatives[:2]
    expected = [[plain_alignment(one, each, scheme) for each in targets] for one in profiles]

    queries, monitor = encode_all([each.letters for each in profiles], alphabet), native.Monitor()
    rows = [(number, 0, len(targets)) for number in range(len(profiles))]
    pairs = native.Pairs(queries, encode_all(targets, alphabet), rows)
    scoring = with_any_profiles(scheme.for_kernels(alphabet.letters), queries, profiles)
    scores = local_scores(pairs, scoring, monitor)
    assert scores == [score for own in expected for score, _ in own]

    request = Request("+", True)
    for profile, own in zip(profiles, expected, strict=True):
        batch = side_by_side([profile] * 9, [Record("target", each) for each in targets[-9:]])
        for solver in (
            ScoredAligner(scheme, LOCAL_MODE, request),
            WatermanEggert(scheme, 1, Decimal(0), request),
        ):
            for found, (score, path) in zip(solver.align(batch, monitor), own[-9:], strict=True):
                assert found.score == score
                assert gap_layout(found.path) == gap_layout(found.path._make(path))


def plain_forward(model, codes, lowest, highest, most_mean_odds):
    cells, total, reached = {}, 0, codes[max(lowest, 0) : highest + len(model)]
    scale = min(most_mean_odds / fmean(column[code] for column in model for code in reached), 1)
    for row, (*odds, to_insert, insert_on, to_skip, skip_on) in enumerate(model):
        for place in range(max(row + lowest, 0), min(row + highest + 1, len(codes))):
            arriving = cells.get((row - 1, place - 1), (0, 0, 0))[0]
            skipped = cells.get((row - 1, place), (0, 0, 0))[1]
            inserted = cells.get((row, place - 1), (0, 0, 0))[2]
            paired = scale * odds[codes[place]] * (1 + arriving)
            total += paired
            cells[row, place] = (
                paired * (1 - to_insert - to_skip)
                + inserted * (1 - insert_on)
                + skipped * (1 - skip_on),
                paired * to_skip + skipped * skip_on,
                paired * to_insert + inserted * insert_on,
            )
    return log(total)


@alphabets
@pytest.mark.parametrize("band", [(-999, 999), (-3, 5), (4, 9), (-20, -20)])
@pytest.mark.parametrize("most", [inf, 0.8])
def test_forward(alphabet, letters, band, most, kernel_set):
    profile, relatives = profile_and_relatives(Random(2), alphabet, letters, 50)
    floats, size = array("f", profile.strands[0].model), ROW_SIZE + 4
    model = [floats[start : start + size] for start in range(0, len(floats), size)]
    bands = [(number, *band) for number in range(len(relatives))]
    targets, monitor = encode_all(relatives, alphabet), native.Monitor()
    assert native.forward_scores(floats.tobytes(), targets, bands, most, monitor) == pytest.approx(
        [plain_forward(model, alphabet.encode(each), *band, most) for each in relatives]
    )


def test_forward_outlasts_any_float(kernel_set):
    """With no gaps and one diagonal, the sum is that of two geometric series."""
    model = array("f", [2] * ROW_SIZE + [0] * 4) * 5000
    targets = encode_all(["A" * 5000], DNA)
    [nats] = native.forward_scores(model.tobytes(), targets, [(0, 0, 0)], inf, native.Monitor())
    assert exp(nats - 5000 * log(2)) == pytest.approx(4)
