"""Similarity search against the oracle, and its independence of how the work is cut up."""

import pickle
from decimal import Decimal
from operator import attrgetter
from random import Random

import oracle
import pytest
from command_line import aligncli, table, write_fasta
from oracle import mutate, random_sequence

from aligncli import Scoring, Search, native
from aligncli.core.alphabets import DNA, PROTEIN, TEXT, reverse_complement
from aligncli.core.errors import Note
from aligncli.core.records import Record
from aligncli.core.translation import Frames
from aligncli.engines.pairwise.aligner import Request
from aligncli.engines.similarity import pipeline, tuning
from aligncli.engines.similarity.exhaustive import ExhaustiveMethod
from aligncli.engines.similarity.published import published_scheme
from aligncli.engines.similarity.statistics import SetSize
from aligncli.jobs.base import signs_of
from aligncli.jobs.search_base import Sides

LETTERS = {"dna": "ACGT", "protein": "ARNDCQEGHILKMFPSTWYV", "text": "abcdé"}


SCORE = attrgetter("score")


def scheme_of(alphabet, matrix=None, **numbers):
    return Scoring(matrix=matrix, **numbers).scheme(alphabet)


def records(sequences):
    return [Record(f"s{index}", letters) for index, letters in enumerate(sequences)]


def search(scheme, queries, targets, threads=1, wants_path=True, **options):
    sides = Sides(scheme.alphabet, Frames(signs_of(None, scheme.alphabet)), Frames())
    engine = Search(**options)._pipeline(scheme, published_scheme(scheme), sides)
    request = Request("+", wants_path)
    found = engine.run(queries, ([target] for target in targets), request, threads)
    return [[hit for hit in hits if not hit.is_miss] for hits in found]


def family(seed, alphabet, length, queries, targets):
    """Targets hold mutated queries between random flanks, for dna on either strand."""
    random, letters = Random(seed), LETTERS[alphabet.name]
    parents = [random_sequence(random, length, letters) for _ in range(queries)]
    children = []
    for index in range(targets):
        left, right = (random_sequence(random, random.randrange(length), letters) for _ in "lr")
        child = left + mutate(random, parents[index % queries], 0.08, letters, 3) + right
        children.append(reverse_complement(child) if alphabet is DNA and index % 3 else child)
    return records(parents), records(children)


def assert_rescores(hit, scheme, whole_target):
    rows = hit.query_row, hit.target_row
    assert float(oracle.rescore(*rows, scheme.pairs.score, scheme.gaps.cost)) == hit.score
    assert rows[1].replace("-", "") == whole_target[slice(*hit.target_span)]
    assert sum(one == other for one, other in zip(*rows, strict=True)) == hit.path.matches
    assert hit.target.full_length == len(whole_target)


def letter_pairs(hit):
    row, column = hit.path.query_start, hit.target_span[0]
    for step, *_, count in hit.path.runs():
        if step in "=X":
            yield from ((hit.strand, row + offset, column + offset) for offset in range(count))
        row, column = row + count * (step != "D"), column + count * (step != "I")


@pytest.mark.parametrize(
    "scheme",
    [
        scheme_of(PROTEIN),
        scheme_of(PROTEIN, "PAM250", gap_open=9.5, gap_extend=0),
        scheme_of(DNA),
        scheme_of(DNA, match=1.5, mismatch=-1, gap_open=1, gap_extend=3),
        scheme_of(TEXT),
    ],
    ids=str,
)
def test_sw_lists_the_optimal_alignment_of_every_pair(scheme):
    queries, targets = family(1, scheme.alphabet, 14, 2, 6)
    options = {"method": "sw", "min_score": Decimal(5)}
    found = search(scheme, queries, targets, **options)
    scored = search(scheme, queries, targets, wants_path=False, **options)
    costs = lambda *pair: float(scheme.pairs.score(*pair)), *map(float, scheme.gaps.values())
    for query, hits, without_paths in zip(queries, found, scored, strict=True):
        strands = {"+": query.letters}
        if scheme.alphabet is DNA:
            strands["-"] = reverse_complement(query.letters)
        optimal = {
            (target.name, sign): oracle.align(letters, target.letters, *costs, "LOCAL")[0]
            for target in targets
            for sign, letters in strands.items()
        }
        listed = {(hit.target.name, hit.strand): hit.score for hit in sorted(hits, key=SCORE)}
        # An E-value may rule out a pair that --min-score lets through.
        lowest = 5 if hits[0].evalue is None else 20
        assert listed.items() <= optimal.items()
        assert {pair for pair, score in optimal.items() if score >= lowest} <= listed.keys()
        assert [hit.score for hit in without_paths] == [hit.score for hit in hits]
        for hit in hits:
            assert_rescores(hit, scheme, targets[int(hit.target.name[1:])].letters)


@pytest.mark.parametrize(
    ("scheme", "word_size"),
    [
        (scheme_of(DNA), None),
        (scheme_of(DNA, match=1, mismatch=-2, gap=2.5), 7),
        (scheme_of(DNA, "EDNAFULL", gap_open=10, gap_extend=0.5), 16),
        (scheme_of(PROTEIN), None),
        (scheme_of(PROTEIN, "PAM30", gap_open=10, gap_extend=1), 2),
        (scheme_of(PROTEIN, match=5, mismatch=-2, gap=6), 4),
    ],
    ids=str,
)
def test_blast_finds_relatives_with_their_optimal_scores(kernel_set, scheme, word_size):
    queries, targets = family(2, scheme.alphabet, 250, 3, 40)
    optimal = search(scheme, queries, targets, method="sw", min_score=Decimal(1), composition=False)
    found = search(scheme, queries, targets, method="blast", word_size=word_size, max_hits=99)
    equal = 0
    for number, (hits, best) in enumerate(zip(found, optimal, strict=True)):
        ceilings = {(hit.target.name, hit.strand): hit.score for hit in sorted(best, key=SCORE)}
        for hit in hits:
            assert_rescores(hit, scheme, targets[int(hit.target.name[1:])].letters)
            assert hit.score <= ceilings[hit.target.name, hit.strand]
        relatives = {target.name for target in targets[number::3]}
        assert {hit.target.name for hit in hits[: len(relatives)]} == relatives
        equal += sum(
            hit.score == ceilings[hit.target.name, hit.strand] for hit in hits[: len(relatives)]
        )
    assert equal >= len(targets) - 2


@pytest.mark.parametrize("alphabet", [DNA, PROTEIN], ids=lambda alphabet: alphabet.name)
def test_blast_is_the_same_on_every_kernel_set(kernel_set, alphabet, monkeypatch):
    queries, targets = family(3, alphabet, 200, 40, 60)
    options = {"method": "blast", "evalue": 1e6}
    found = search(scheme_of(alphabet), queries, targets, **options)
    monkeypatch.setenv("ALIGNCLI_SIMD", "portable")
    native.kernel_module.cache_clear()
    assert found == search(scheme_of(alphabet), queries, targets, **options)
    assert sum(map(len, found)) > len(targets)


@pytest.mark.parametrize("method", ["sw", "blast"])
@pytest.mark.parametrize("alphabet", [DNA, PROTEIN], ids=lambda alphabet: alphabet.name)
def test_hits_do_not_depend_on_blocks_threads_or_other_queries(alphabet, method, monkeypatch):
    scheme, (queries, targets) = scheme_of(alphabet), family(4, alphabet, 90, 5, 30)
    queries += [Record("empty", ""), Record("short", queries[0].letters[:10])]
    targets += [Record("empty", ""), Record("tiny", queries[0].letters[:12])]
    whole = search(scheme, queries, targets, method=method)
    assert [bool(hits) for hits in whole] == [True] * 5 + [False, True]
    assert [search(scheme, [query], targets, method=method)[0] for query in queries] == whole

    group_size, _ = tuning.SEEDED_TASK_SIZES[alphabet.name]
    monkeypatch.setitem(tuning.SEEDED_TASK_SIZES, alphabet.name, (group_size, SetSize(300, 3)))
    monkeypatch.setattr(ExhaustiveMethod, "block_size", SetSize(300, 3))
    run_in_order = pipeline.run_in_order

    def run_copies(work, tasks, *rest):
        work = pickle.loads(pickle.dumps(work))
        return run_in_order(work, (pickle.loads(pickle.dumps(task)) for task in tasks), *rest)

    monkeypatch.setattr(pipeline, "run_in_order", run_copies)
    assert search(scheme, queries, targets, threads=3, method=method) == whole
    assert search(scheme, queries, targets, method=method, max_hits=2) == [h[:2] for h in whole]


@pytest.mark.parametrize("method", ["sw", "blast"])
@pytest.mark.parametrize("alphabet", [DNA, PROTEIN], ids=lambda alphabet: alphabet.name)
def test_limits_only_filter_the_ranking(alphabet, method):
    scheme, (queries, targets) = scheme_of(alphabet), family(5, alphabet, 60, 4, 40)
    targets += records(queries[0].letters[:length] for length in range(1, 40, 2))
    everything = search(scheme, queries, targets, method=method, evalue=float("inf"))
    for hits in everything:
        assert [hit.evalue for hit in hits] == sorted(hit.evalue for hit in hits)
    for evalue in (100, 1, 1e-3, 1e-20):
        kept = [[hit for hit in hits if hit.evalue <= evalue] for hits in everything]
        assert search(scheme, queries, targets, method=method, evalue=evalue) == kept
    kept = [[hit for hit in hits if hit.score >= 90] for hits in everything]
    assert search(scheme, queries, targets, method=method, min_score=Decimal(90)) == kept


@pytest.mark.parametrize("alphabet", [DNA, PROTEIN], ids=lambda alphabet: alphabet.name)
def test_alignments_of_repeats_share_no_pair_of_letters(alphabet):
    random, letters = Random(6), LETTERS[alphabet.name]
    unit = random_sequence(random, 70, letters)
    query, target = ("".join(mutate(random, unit, 0.05, letters) for _ in range(6)) for _ in "qt")
    [hits] = search(scheme_of(alphabet), records([query]), records([target]), method="blast")
    pairs = [pair for hit in hits for pair in letter_pairs(hit)]
    assert len(hits) >= 11
    assert len(pairs) == len(set(pairs))
    for hit in hits:
        assert_rescores(hit, scheme_of(alphabet), target)


def test_a_very_long_alignment_stays_whole():
    random = Random(7)
    query = random_sequence(random, 300_000)
    target = reverse_complement(mutate(random, query, 0.01))
    [[hit]] = search(scheme_of(DNA), records([query]), records([target]), evalue=1e-9)
    assert hit.strand == "-"
    assert hit.query_span[1] - hit.query_span[0] > 299_900
    assert_rescores(hit, scheme_of(DNA), target)


@pytest.mark.parametrize("method", ["sw", "blast"])
def test_a_hit_holds_only_its_part_of_a_long_target(method):
    target = random_sequence(Random(8), 60_000)
    query = reverse_complement(target[50_000:50_080])
    [[hit]] = search(scheme_of(DNA), records([query]), records([target]), method=method, max_hits=1)
    assert (hit.strand, hit.target_span, len(hit.target.letters)) == ("-", (50_000, 50_080), 80)


@pytest.mark.parametrize(("alphabet", "simple"), [(DNA, "CA" * 40), (PROTEIN, "QQQP" * 15)])
def test_masked_letters_seed_nothing_but_are_aligned(alphabet, simple):
    scheme, plain = scheme_of(alphabet), random_sequence(Random(9), 60, LETTERS[alphabet.name])
    queries, targets = records([simple, plain + simple]), records([plain + simple])
    with pytest.warns(Note, match="every word of s0 is"):
        list(Search(method="blast", alphabet=alphabet.name).run({"s0": simple}, plain + simple))
    alone, flanked = search(scheme, queries, targets, method="blast")
    assert alone == []
    assert flanked[0].path.matches == len(plain + simple)
    unmasked, _ = search(scheme, queries, targets, method="blast", masking=False, composition=False)
    assert unmasked[0].path.matches == len(simple)


def test_no_mask_lets_a_repeat_be_found():
    command = "search -l", "CA" * 30, "GT" + "CA" * 30, "--no-composition --max-hits 1"
    assert table(*command, columns="matches") == []
    assert table(*command, "--no-mask", columns="matches") == [["60"]]


def test_a_seeded_gap_goes_to_the_start_of_its_run():
    command = "search --word-size 9 -l GATCGTTGCAAAGTCCGATGCTTG GATCGTTGCAAAAGTCCGATGCTTG"
    assert table(command, columns="cigar") == [["9=1D15="]]


@pytest.mark.parametrize("alphabet", [DNA, PROTEIN], ids=lambda alphabet: alphabet.name)
def test_seeded_gaps_are_where_sw_puts_them(kernel_set, alphabet):
    random, letters, scheme = Random(10), LETTERS[alphabet.name], scheme_of(alphabet)
    strands = set()
    for _ in range(40):
        query = target = random_sequence(random, 40, letters)
        for _ in range(3):
            unit = random_sequence(random, random.randint(1, 3), letters)
            flank = random_sequence(random, random.randint(40, 70), letters)
            query, target = (each + unit * random.randint(3, 4) + flank for each in (query, target))
        if alphabet is DNA and random.random() < 0.5:
            target = reverse_complement(target)
        [[seeded_hit]], [[optimal]] = (
            search(scheme, records([query]), records([target]), method=method, max_hits=1)
            for method in ("blast", "sw")
        )
        assert seeded_hit == optimal
        strands.add(optimal.strand)
    assert strands == set("+-" if alphabet is DNA else "+")


@pytest.mark.parametrize("correction", ["", "--no-composition"])
def test_exhaustive_tracebacks_obey_the_memory_limit(correction, monkeypatch):
    allowed, align_batch = [], native.align_batch

    def watched(pairs, scoring, mode, wants_paths, monitor, limits, threshold):
        allowed.append(limits.checkpoint_bytes)
        return align_batch(pairs, scoring, mode, wants_paths, monitor, limits, threshold)

    monkeypatch.setitem(vars(native), "align_batch", watched)
    letters = random_sequence(Random(11), 300)
    command = "search -l", letters, letters, f"--method sw -j1 --max-hits 1 {correction}"
    assert table(*command, "--max-memory 100M", columns="cigar") == [["300="]]
    assert 0 < max(allowed) <= 5_000_000


def test_a_query_too_short_to_seed_is_searched_exhaustively(tmp_path):
    queries = write_fasta(tmp_path / "queries.fa", ["GATTACAGC"])
    targets = write_fasta(tmp_path / "targets.fa", ["CCCCCCGATTACAGCCCCCC"])
    assert table("search", queries, targets, columns="score,tstart")[0] == ["18", "7"]
    assert "too short to seed" in aligncli("search", queries, targets).out


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--match 7 --evalue 1", "published statistics"),
        ("--evalue 0", "above 0"),
        ("--evalue nan", "above 0"),
        ("--word-size 3", "from 4 to 256"),
        ("--method sw --word-size 8", "--word-size needs --method blast"),
        ("--gap-extend 0", "a cost to extend a gap that is above 0"),
        ("--gap-open 1 --gap-extend 2", "no higher than"),
        ("--match 9 --mismatch -1", "negative on average"),
        ("--match 2.0000001", "fewer digits"),
        ("--alphabet text --method blast", "dna or protein"),
        ("--alphabet protein --strand minus", "is for dna"),
    ],
)
def test_refusals_name_their_cause(options, cause):
    outcome = aligncli("search -l ACGTACGTTGCA ACGTACGTTGCA", options)
    assert outcome.status == 2
    assert cause in outcome.err


def test_the_kernel_checks_its_arguments():
    scoring = scheme_of(DNA).for_kernels("ACGT")
    good, other, foreign = (native.Sequences(bytes([code] * 8), [8]) for code in (0, 1, 9))

    def hits(masked=good, targets=good, word_size=4, x_drops=(9, 9, 9), triggers=(8,)):
        kernel = native.SeededSearch(good, masked, scoring, word_size, None, x_drops, triggers)
        hsps = kernel.hsps(targets, [(0, 0, 8)], 10**9, native.Monitor())
        return kernel.extend(targets, [hsps], [0], native.Monitor())

    assert [score for _, _, score, _ in hits()] == [16]
    for fault, cause in [
        ({"masked": other}, "its mask"),
        ({"triggers": ()}, "trigger"),
        ({"targets": foreign}, "missing from the score table"),
        ({"word_size": 0}, "word size"),
        ({"x_drops": (9, 9, 1)}, "out of order"),
    ]:
        with pytest.raises(ValueError, match=cause):
            hits(**fault)
