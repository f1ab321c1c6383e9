"""Bad arguments raise, and a monitor sees and stops the work."""

from functools import partial

import pytest
from native.cases import Scheme, batch, sequences, tiled_alignments, tiled_scores, zipped

from aligncli import native
from aligncli.engines.pairwise.scored import local_scores

pytestmark = pytest.mark.usefixtures("kernel_set")

TILED = ["tiled_scores", "tiled_alignments"]
SCORED = [*TILED, "scores", "alignments", "local_scores"]
MONITORED = [*SCORED, "edit_distances", "indel_distances"]
DNA = Scheme.simple(2, -3, 5, 2)


def call(name, pairs, scheme=DNA, monitor=None):
    scoring, monitor = scheme.native(), monitor or native.Monitor()
    general, mode = partial(scheme.general, "GLOBAL"), native.Mode.GLOBAL
    return {
        "scores": lambda: general().scores(pairs, monitor),
        "alignments": lambda: general().alignments(pairs, monitor),
        "tiled_scores": lambda: tiled_scores(pairs, scoring, mode, monitor),
        "tiled_alignments": lambda: tiled_alignments(pairs, scoring, mode, monitor),
        "local_scores": lambda: local_scores(pairs, scoring, monitor),
        "edit_distances": lambda: native.edit_distances(pairs, 1000, [], monitor),
        "indel_distances": lambda: native.indel_distances(pairs, monitor),
    }[name]()


@pytest.mark.parametrize("lengths", [[4], [2, 2], [1, 2**64 - 1]])
def test_lengths_must_fit_the_letters(lengths):
    with pytest.raises(ValueError, match="lengths"):
        native.Sequences(b"abc", lengths)


@pytest.mark.parametrize("row", [(1, 0, 1), (0, 0, 2), (0, 1, 0)])
def test_rows_must_name_sequences(row):
    with pytest.raises(IndexError):
        native.Pairs(sequences(["A"]), sequences(["A"]), [row])


@pytest.mark.parametrize(
    ("arguments", "error"),
    [
        (([], 0, 1, 1), ValueError),
        (([1, 2, 3], 2, 1, 1), ValueError),
        (([0] * 257**2, 257, 1, 1), ValueError),
        (([1], 1, -1, 1), ValueError),
        (([1], 1, 1, -1), ValueError),
        (([2**60], 1, 1, 1), OverflowError),
        (([-(2**63)], 1, 1, 1), OverflowError),
        (([1], 1, 2**60, 1), OverflowError),
    ],
)
def test_bad_scoring(arguments, error):
    with pytest.raises(error):
        native.Scoring(*arguments)


@pytest.mark.parametrize("name", SCORED)
def test_letters_must_be_in_the_table(name):
    for pair in ("AB", "A"), ("A", "AB"):
        with pytest.raises(ValueError, match="missing"):
            call(name, zipped([pair]))


@pytest.mark.parametrize("name", SCORED)
def test_sums_must_fit(name):
    with pytest.raises(OverflowError):
        call(name, zipped([("A" * 99, "A" * 99)]), Scheme.simple(2**57, 0, 1, 1))


@pytest.mark.parametrize("name", [*TILED, "local_scores"])
def test_vector_kernels_refuse_costly_extension(name):
    with pytest.raises(ValueError, match="extend"):
        call(name, zipped([("A", "A")]), Scheme.simple(1, -1, 1, 2))


@pytest.mark.parametrize(("name", "rest"), [("hamming_distances", [[]]), ("ungapped_paths", [])])
def test_ungapped_pairs_must_be_equally_long(name, rest):
    with pytest.raises(ValueError, match="lengths differ"):
        getattr(native, name)(zipped([("AC", "A")]), *rest)


@pytest.mark.parametrize("name", MONITORED)
def test_an_empty_batch(name):
    for targets, rows in ([], []), (["A"], []), (["A"], [(0, 1, 1)]):
        assert call(name, batch(["A"], targets, rows)[0]) == []


@pytest.mark.parametrize("name", MONITORED)
def test_a_monitor_counts_cells_and_cancels(name):
    pairs, monitor = zipped([("ACGT" * 10, "AGT" * 10)]), native.Monitor()
    call(name, pairs, monitor=monitor)
    assert monitor.done() == 40 * 30
    monitor.cancel()
    with pytest.raises(RuntimeError, match="cancelled"):
        call(name, pairs, monitor=monitor)
