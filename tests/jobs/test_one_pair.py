"""`align` takes a short cut for two strings, which must end where `run` does."""

import pickle
import warnings
from random import Random

import pytest

from aligncli import EditDistance, Global, Lcs, Local, Scoring
from aligncli.core.errors import DataError, UsageError
from aligncli.engines.pairwise.single import SinglePairs

pytestmark = pytest.mark.usefixtures("kernel_set")

JOBS = [
    Global(),
    Global(free_ends="both"),
    Global(free_ends="target", strand="both"),
    Global(Scoring(match=1.5, mismatch=-1, gap_open=2, gap_extend=0.5)),
    Global(Scoring(matrix="PAM250")),
    Global(Scoring(match=5, mismatch=-4)),
    Global(alphabet="text"),
    Global(max_memory="1M"),
    Local(),
    Local(Scoring(match=1, mismatch=-1, gap_open=1, gap_extend=2)),
    Local(top=2),
    Local(alphabet="protein"),
    EditDistance(),
    EditDistance(insert=0.5, delete=0.5, replace=0.5),
    EditDistance(insert=2),
    EditDistance(ambiguous="neutral"),
    EditDistance(max_distance=5),
    EditDistance(hamming=True),
    EditDistance(alphabet="dna"),
    EditDistance(alphabet="text"),
    Lcs(),
    Lcs(all=True, limit=1),
    Lcs(alphabet="text"),
]
LETTERS = [
    *("ACGT", "AC", "ACGUacgt", "ACGTACGTNNRY", "ARNDCQEGHILKMFPSTWYV", "ARNDCQEGHILXBZ*"),
    *("etaoinshr", "acgt", "Kiten", "aé ß-1"),
]
LENGTHS = [0, 1, 2, 7, 30, 63, 64, 65, 128, 129, 256, 257]


def random_pairs(random):
    for letters in LETTERS:
        for length in random.sample(LENGTHS, 4):
            query = "".join(random.choices(letters, k=length))
            yield query, "".join(random.choices(letters, k=random.choice(LENGTHS)))
            cut = random.randint(0, length)
            yield query, query[:cut] + random.choice(letters) + query[cut + random.randrange(4) :]
    yield from [("", ""), ("Kitten", "Sitting"), ("kitten", "sitting"), ("ANNNNA", "ANNNNT")]


def outcome(call, *arguments):
    """The result or the error, and the notes."""
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always")
        try:
            found = call(*arguments)
        except (DataError, UsageError) as error:
            found = repr(error)
        except LookupError:
            found = None
    return found, [str(each.message) for each in notes]


def first_of_run(job, query, target):
    return next(iter(job.run(query, target)), None)


@pytest.mark.parametrize("number", range(len(JOBS)))
def test_align_equals_run(number):
    job = JOBS[number]
    for pair in random_pairs(Random(number)):
        assert outcome(job.align, *pair) == outcome(first_of_run, job, *pair), pair


def test_jobs_that_differ_do_not_share_a_kernel():
    pair = "GATTACAGATTACA", "GCATGCAGTTACA"
    for job in JOBS * 2:
        assert outcome(job.align, *pair) == outcome(first_of_run, job, *pair), job


@pytest.mark.parametrize("kind", [Global, Local, EditDistance, Lcs])
def test_plain_pairs_take_the_short_cut_and_the_job_still_pickles(kind, monkeypatch):
    answers, align = [], SinglePairs.align
    monkeypatch.setattr(
        SinglePairs, "align", lambda *given: answers.append(align(*given)) or answers[-1]
    )
    job = kind()
    found = job.align("GATTACA", "GCATGCA")
    assert found is answers[0]
    assert list(job.run("GATTACA", "GCATGCA")) == [found]
    copy = pickle.loads(pickle.dumps(job))
    assert copy == job
    assert copy.align("GATTACA", "GCATGCA") == found
