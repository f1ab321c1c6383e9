"""What a biologist takes for granted in a search for similar sequences."""

from random import Random

import pytest
from Bio import AlignIO
from command_line import aligncli, table, write_fasta
from oracle import AMINO_ACIDS, coding_dna, mutate, random_sequence

from aligncli import Search
from aligncli.core.alphabets import reverse_complement

Q = "GATTACAGGCTCCAGTTAGCATCGGATC"
SPACINGS = 0, 1, 2, 3, 7, 16, 31, 33, 200
METHODS = {
    "blast": {"method": "blast"},
    "sw": {"method": "sw", "top": 20},
    "rounds": {"iterations": 3, "inclusion_evalue": 1e-6},
}
methods = pytest.mark.parametrize("options", METHODS.values(), ids=METHODS)
alphabets = pytest.mark.parametrize("letters", ["ACGT", AMINO_ACIDS], ids=["dna", "protein"])
pytestmark = pytest.mark.filterwarnings("ignore::aligncli.core.errors.Note")


def planted(random, copies, spacing, letters="ACGT"):
    """A target that holds the copies, and where each lies."""
    target, places = random_sequence(random, random.choice([0, 50]), letters), []
    for copy in copies:
        places.append((len(target), len(target) + len(copy)))
        target += copy + random_sequence(random, spacing, letters)
    return target, places


def places_of(hits):
    return sorted(hit.target_span for hit in hits)


def summary(hit):
    return hit.query.name, hit.target.name, hit.score, hit.query_span, hit.target_span, hit.strand


def test_both_copies_of_a_tandem_pair_count_as_in_blastn():
    rows = table("search -l --evalue 1e-5", Q, Q + Q, columns="tstart,tend,evalue")
    assert [row[:2] for row in rows] == [["1", "28"], ["29", "56"]]
    assert [float(row[2]) for row in rows] == pytest.approx([3e-13] * 2, rel=0.2)


@methods
@pytest.mark.parametrize(
    ("letters", "length"),
    [("ACGT", 22), ("ACGT", 31), ("ACGT", 90), *((AMINO_ACIDS, each) for each in (14, 18, 60))],
)
def test_every_copy_is_found_at_any_spacing(options, letters, length):
    random = Random(length)
    for spacing in SPACINGS:
        query = random_sequence(random, length, letters)
        target, places = planted(random, [query] * random.randint(2, 5), spacing, letters)
        job = Search(evalue=1e-5, strand="plus", **options)
        assert places_of(job.find(query, [target])) == places


@methods
@pytest.mark.parametrize("length", [14, 20, 60])
def test_every_copy_of_a_gene_is_found_by_its_protein(options, length):
    random = Random(length)
    for spacing in SPACINGS:
        protein = random_sequence(random, length, AMINO_ACIDS)
        genes = [coding_dna(random, protein) for _ in range(4)]
        genes[3] = reverse_complement(genes[3])
        target, places = planted(random, genes, spacing)
        assert places_of(Search(evalue=1e-4, **options).find(protein, [target])) == places


@pytest.mark.parametrize("method", ["blast", "sw"])
def test_every_copy_of_a_peptide_is_found_by_its_gene(method):
    random = Random(1)
    for length in 14, 16, 25:
        peptide = random_sequence(random, length, AMINO_ACIDS)
        target, places = planted(random, [peptide] * 3, 0, AMINO_ACIDS)
        job = Search(evalue=1e-4, method=method, top=9)
        assert places_of(job.find([coding_dna(random, peptide)], [target])) == places


@alphabets
@pytest.mark.parametrize("spacing", [0, 40, 30_000])
def test_every_worn_copy_is_found_in_later_rounds_and_by_a_profile(letters, spacing, tmp_path):
    random = Random(spacing)
    gene = random_sequence(random, 150, letters)
    copies = [mutate(random, gene, 0.04, letters, 2) for _ in range(3)]
    target, places = planted(random, copies, spacing, letters)
    query, database = write_fasta(tmp_path / "q.fa", [gene]), write_fasta(tmp_path / "t", [target])
    saved = tmp_path / "family.sto"
    for arguments in [query, "--iterations 3 --alignment-out", saved], ["--profile", saved]:
        rows = table("search --evalue 1e-9", *arguments, database, columns="tstart,tend")
        middles = sorted((int(start) + int(end)) / 2 for start, end in rows)
        assert middles == pytest.approx([sum(place) / 2 for place in places], abs=10)


@methods
def test_a_shared_repeat_hides_no_true_hit_in_the_same_target(options):
    random = Random(3)
    unique, repeat = random_sequence(random, 40), "CA" * 60
    target = repeat + random_sequence(random, 300) + unique + "TTTT"
    options = {name: value for name, value in options.items() if name != "top"}
    hits = Search(evalue=1e-6, **options).find(unique + "GGGG" + repeat, [target])
    assert places_of(hits) == [(420, 460)]


def test_a_query_that_is_a_repeat_says_why_it_has_no_hit():
    command = "search -l --evalue 1e-5 --no-header -f tsv", Q * 3, Q * 3
    outcome = aligncli(*command)
    assert outcome.rows == []
    assert "--no-composition" in outcome.err
    assert aligncli(*command, "--no-composition").rows
    assert aligncli("search -l", Q, Q * 3).err == ""


@methods
@alphabets
def test_each_record_finds_itself_without_a_difference(options, letters):
    random = Random(4)
    records = [random_sequence(random, random.randint(40, 400), letters) for _ in range(8)]
    records += [mutate(random, records[0], 0.05, letters), records[1] * 2, records[2].lower()]
    hits = Search(evalue=1e-5, **options).find(records, records)
    for number, record in enumerate(records, start=1):
        names = f"query{number}", f"target{number}"
        own = next(hit for hit in hits if (hit.query.name, hit.target.name) == names)
        assert own.cigar == f"{len(record)}="


def relatives(seed, letters):
    random = Random(seed)
    queries = {f"q{n}": random_sequence(random, 200, letters) for n in range(3)}
    targets = {
        f"t{n}": planted(random, [mutate(random, query, 0.06, letters, 2)], 80, letters)[0]
        for n, query in enumerate([*queries.values()] * 3)
    }
    return random, queries, targets


@methods
@alphabets
def test_the_order_of_records_and_a_stranger_change_no_hit(options, letters):
    random, queries, targets = relatives(5, letters)
    job = Search(evalue=1e-9, **options)
    expected = sorted(map(summary, job.find(queries, targets)))
    assert len(expected) == len(targets)
    changed = (
        {f"new{number}": random_sequence(random, 300, letters), **dict(reversed(records.items()))}
        for number, records in enumerate((queries, targets))
    )
    assert sorted(map(summary, job.find(*changed))) == expected


@pytest.mark.parametrize("method", ["blast", "sw"])
@pytest.mark.parametrize("side", [0, 1])
def test_the_other_strand_of_an_input_gives_the_same_hits(method, side):
    _, *inputs = relatives(6, "ACGT")
    job = Search(evalue=1e-9, method=method)
    forward = job.find(*inputs)
    inputs[side] = {name: reverse_complement(each) for name, each in inputs[side].items()}
    backward = job.find(*inputs)
    assert [{hit.strand for hit in hits} for hits in (forward, backward)] == [{"+"}, {"-"}]
    assert [summary(hit)[:3] for hit in backward] == [summary(hit)[:3] for hit in forward]
    assert [hit.evalue for hit in backward] == [hit.evalue for hit in forward]


def with_unknowns(random, letters):
    """N for single bases and for runs of them."""
    bases = [each if random.random() > 0.01 else "N" for each in letters]
    for _ in range(len(letters) // 400):
        start, length = random.randrange(len(bases)), random.randint(5, 150)
        bases[start : start + length] = "N" * len(bases[start : start + length])
    return "".join(bases)


@methods
@pytest.mark.parametrize("is_translated", [False, True])
def test_n_makes_no_hit(options, is_translated):
    random = Random(7)
    queries, targets = (
        [with_unknowns(random, random_sequence(random, 1200)) for _ in range(4)] + ["N" * 500]
        for _ in "qt"
    )
    if is_translated:
        queries = [random_sequence(random, 200, AMINO_ACIDS + "X") + "X" * 60 for _ in range(4)]
    assert Search(evalue=1e-4, **options).find(queries, targets) == []


@pytest.mark.parametrize("method", ["--method blast", "--method sw", "--iterations 2"])
@pytest.mark.parametrize("is_translated", [False, True])
def test_n_makes_no_difference_and_splits_no_hit(method, is_translated, tmp_path):
    random = Random(8)
    protein = random_sequence(random, 300, AMINO_ACIDS)
    gene = coding_dna(random, protein)
    targets = {"gapped": gene[:300] + "N" * 300 + gene[600:], "kin": mutate(random, gene, 0.01)}
    query = write_fasta(tmp_path / "q.fa", [protein if is_translated else gene])
    arguments = "search --evalue 1e-9", method, query, write_fasta(tmp_path / "t.fa", targets)
    rows = table(*arguments, columns="target,tstart,tend,differences,ambiguous,identity")
    [row] = (row[1:] for row in rows if row[0] == "gapped")
    assert row == ["1", "900", ".", "100" if is_translated else "300", "100"]


def test_fragments_do_not_shorten_a_profile(tmp_path):
    random = Random(9)
    whole = random_sequence(random, 150, AMINO_ACIDS)
    thirds = [whole[:at] + "W" + whole[at + 1 : 50] + "-" * 100 for at in (10, 20)]
    family = write_fasta(tmp_path / "family.afa", [whole, *thirds])
    database = write_fasta(tmp_path / "t.fa", [whole[60:]])
    rows = table("search --profile --evalue 1e-9", family, database, columns="qlen,qstart,qend")
    assert rows == [["150", "61", "150"]]


def test_a_saved_alignment_keeps_its_id_and_has_each_row_once(tmp_path):
    _, queries, targets = relatives(10, AMINO_ACIDS)
    database = write_fasta(tmp_path / "t.fa", targets)
    first, second = tmp_path / "first.sto", tmp_path / "second.sto"
    start = write_fasta(tmp_path / "q.fa", queries), "--iterations 2"
    for query, saved in (start, first), (("--profile", first), second):
        rows = table(
            "search --evalue 1e-9", *query, database, "--alignment-out", saved, columns="query"
        )
        assert rows == [[name] for name in queries for _ in range(3)]
    before, after = (
        [[row.id for row in alignment] for alignment in AlignIO.parse(path, "stockholm")]
        for path in (first, second)
    )
    assert after == before
    assert list(map(len, after)) == [4, 4, 4]


def test_targets_that_share_an_id_each_get_a_row(tmp_path):
    random = Random(11)
    query, saved = random_sequence(random, 80, AMINO_ACIDS), tmp_path / "saved.sto"
    database = tmp_path / "t.fa"
    database.write_text("".join(f">t\n{query[:40]}{each}{query[41:]}\n" for each in "WC"))
    files = write_fasta(tmp_path / "q.fa", {"q": query}), database
    assert aligncli("search --iterations 2", *files, "--alignment-out", saved).status == 0
    assert [row.id for row in AlignIO.read(saved, "stockholm")] == ["q", "t/1-80", "2|t/1-80"]


def test_x_in_a_protein_is_no_change_and_keeps_the_score_of_blastp():
    protein = "MKELVSHDLRWNLQGPYCIWWHFDE"
    arguments = "search -l", protein, protein[:10] + "XXX" + protein[13:]
    [row] = table(*arguments, columns="differences,ambiguous,identity,score")
    assert row[:3] == [".", "3", "100"]
    assert table("local -l", *arguments[1:], columns="score") == [row[3:]]


@alphabets
def test_a_filtered_alignment_hides_no_other_in_its_target(letters):
    random = Random(12)
    query = random_sequence(random, 200, letters)
    relative = "".join(each if at % 6 else letters[at % 4] for at, each in enumerate(query))
    for exact, limit in (query[:170], "min_query_cover"), (query[:60], "min_identity"):
        target = relative + random_sequence(random, 100, letters) + exact
        [hit] = Search(method="sw", evalue=1e-5, **{limit: 95}).find(query, [target])
        expected = (0, 200) if limit == "min_query_cover" else (300, 360)
        assert hit.target_span == pytest.approx(expected, abs=5)


@pytest.mark.parametrize(("letters", "length"), [("ACGT", 100), (AMINO_ACIDS, 40)])
def test_a_query_whose_later_copies_are_not_seeded_gets_a_note(letters, length):
    unit = random_sequence(Random(13), length, letters)
    few, many = (aligncli("search --method blast -l", unit * count, unit) for count in (9, 80))
    assert few.err == ""
    assert "has a long tandem repeat" in many.err
    assert (
        len(
            table("search --method sw --top 99 --evalue 1e-9 -l", unit * 80, unit, columns="qstart")
        )
        == 80
    )


def test_dna_that_is_masked_with_x_is_not_taken_for_protein(tmp_path):
    gene = random_sequence(Random(15), 200)
    masked = write_fasta(tmp_path / "masked.fa", [gene + "X" * 300])
    outcome = aligncli("search", write_fasta(tmp_path / "q.fa", [gene]), masked)
    assert outcome.status == 1
    assert "'X' is not in the dna alphabet" in outcome.err
