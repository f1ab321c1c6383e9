"""What a biologist takes for granted of a multiple alignment, on seeded families."""

import io
from random import Random

import pytest
from Bio import Phylo, SeqIO
from command_line import DATA, aligncli, write_fasta
from oracle import AMINO_ACIDS, coding_dna, mutate, random_sequence

from aligncli import Msa, Score
from aligncli.core.alphabets import reverse_complement
from aligncli.engines.msa import distances, methods

LETTERS = {"protein": AMINO_ACIDS, "dna": "ACGT", "codon": AMINO_ACIDS}
UNKNOWN = {"protein": "X", "dna": "N", "codon": "N"}
ROUTES = ["auto", "accurate", "fast", "add", "add keep", "reference", "reference keep"]
every_kind = pytest.mark.parametrize("kind", LETTERS)


def family(random, kind, count, length=70, rate=0.15):
    letters = LETTERS[kind]
    ancestor = random_sequence(random, length, letters)
    members = [mutate(random, ancestor, rate, letters, longest_gap=3) for _ in range(count)]
    return [coding_dna(random, each, 1) for each in members] if kind == "codon" else members


def pieces_of(random, kind, whole):
    """Three with a few letters cut from the ends, and two short ones from inside."""
    step = 3 if kind == "codon" else 1
    length, size = len(whole) // step, 14 if kind == "dna" else 8
    cuts = [(random.randint(1, 3), random.randint(1, 3)), (random.randint(1, 3), 0)]
    spans = [(start, length - cut) for start, cut in [*cuts, (0, random.randint(1, 3))]]
    spans += [(start, start + size) for start in random.sample(range(1, length - size), 2)]
    return [whole[step * start : step * end] for start, end in spans]


def masked(letters, start, size, unknown="N"):
    return letters[:start] + unknown * size + letters[start + size :]


def job(kind, **options):
    return Msa(codon=kind == "codon", alphabet="protein" if kind == "protein" else "dna", **options)


@pytest.fixture
def rows_by(tmp_path):
    """Aligns old and new records by a route. The first old one is the reference, if any."""

    def rows(route, kind, old, new, **options):
        if route.startswith("add"):
            existing, path = job(kind).align(old), write_fasta(tmp_path / "new.fa", new)
            return job(kind, add=path, keep_length="keep" in route, **options).align(existing).rows
        if route.startswith("reference"):
            path = write_fasta(tmp_path / "reference.fa", {"reference": old[0]})
            placing = job(kind, reference=path, keep_length="keep" in route, **options)
            return placing.align([*old[1:], *new]).rows
        return job(kind, method=route, **options).align([*old, *new]).rows

    return rows


def lies_whole_in(row, piece, whole_row):
    """Whether the row is the piece, without a gap, against the same letters of the whole row."""
    opposite = "".join(own for own, other in zip(row, whole_row, strict=True) if other != "-")
    letters_match = all(own in ("-", other) for own, other in zip(row, whole_row, strict=True))
    return letters_match and opposite.strip("-") == piece


def test_the_first_letter_stays_with_the_rest():
    assert (
        Msa().align(["MAKELVSHDLRWNLQGPYCI", "AKELVSHDLRWNLQG"]).rows[1] == "-AKELVSHDLRWNLQG----"
    )
    alignment = Msa().align(DATA / "globins.fa")
    assert alignment.rows[alignment.names.index("MYG_MUSAN")].lstrip("-").startswith("VDWEKV")


@pytest.mark.parametrize("kind", ["protein", "dna"])
@pytest.mark.parametrize("method", ["accurate", "fast"])
def test_the_scores_alone_keep_a_piece_whole(method, kind, monkeypatch):
    monkeypatch.setattr(methods, "following_relatives", lambda rows, _: rows)
    for seed in range(12):
        random = Random(seed)
        [whole] = family(random, kind, 1)
        for piece in pieces_of(random, kind, whole):
            rows = job(kind, method=method).align([whole, piece]).rows
            assert lies_whole_in(rows[1], piece, rows[0]), rows


@every_kind
@pytest.mark.parametrize("route", [*ROUTES, "exact"])
def test_a_piece_alone_has_no_gap(route, kind, rows_by):
    for seed in range(4):
        random = Random(seed)
        [whole] = family(random, kind, 1)
        whole = "AAA" * 3 + whole + "AAA" * 3 if seed % 2 else whole  # in a run, gaps tie
        for piece in pieces_of(random, kind, whole):
            rows = rows_by(route, kind, [whole], [piece])
            assert lies_whole_in(rows[1], piece, rows[0]), rows


@every_kind
@pytest.mark.parametrize("route", ROUTES)
def test_pieces_in_a_family_have_the_columns_of_their_whole(route, kind, rows_by):
    for seed in range(6):
        random = Random(seed)
        members = family(random, kind, 7)
        pieces = pieces_of(random, kind, members[0])
        rows = rows_by(route, kind, members, pieces)
        for piece, row in zip(pieces, rows[7:], strict=True):
            holders = [at for at, member in enumerate(members) if piece in member]
            assert any(lies_whole_in(row, piece, rows[at]) for at in holders), rows


@pytest.mark.parametrize("route", ["auto", "fast", "add", "add keep"])
def test_pieces_of_globins(route, rows_by):
    random = Random(1)
    globins = [str(record.seq) for record in SeqIO.parse(DATA / "globins.fa", "fasta")][::4]
    pieces = [piece for globin in globins for piece in pieces_of(random, "protein", globin)[::2]]
    rows = rows_by(route, "protein", globins, pieces)
    for piece, row in zip(pieces, rows[len(globins) :], strict=True):
        assert any(lies_whole_in(row, piece, whole) for whole in rows[: len(globins)]), piece


@pytest.mark.parametrize("route", ["auto", "fast", "add", "add keep"])
@pytest.mark.parametrize("is_masked", [False, True])
def test_a_close_relative_does_not_claim_letters_that_it_lacks(route, is_masked, rows_by):
    random = Random(1)
    shared, exon, other_exon = (random_sequence(random, size) for size in (600, 60, 45))
    both, first = shared + exon + other_exon, shared + exon
    lacking = shared + "N" * 110 if is_masked else first
    rows = rows_by(route, "dna", [both, both[1:], lacking], [shared + other_exon])
    assert rows[3].rindex(other_exon[5:]) == rows[0].rindex(other_exon[5:])


def test_pieces_in_a_family_that_is_aligned_around_a_core():
    random = Random(1)
    members = family(random, "protein", 510, length=45, rate=0.4)
    pieces = [piece for whole in members[:12] for piece in pieces_of(random, "protein", whole)]
    alignment = Msa().align([*members, *pieces, *members[:5]])
    assert alignment.method == "backbone"
    assert alignment.rows[-5:] == alignment.rows[:5]
    for piece, row in zip(pieces, alignment.rows[510:], strict=False):
        holders = [at for at, member in enumerate(members) if piece in member]
        assert any(lies_whole_in(row, piece, alignment.rows[at]) for at in holders), piece


@pytest.mark.parametrize("kind", ["protein", "dna"])
def test_exact_keeps_a_piece_whole_or_says_that_its_score_forbids_it(kind):
    def score(rows):
        return next(iter(Score(alphabet=kind).run(rows)))["score"]

    noted = 0
    for seed in range(12):
        random = Random(seed)
        members = family(random, kind, 2, length=24, rate=0.25)
        piece = pieces_of(random, kind, members[0])[seed % 5]
        outcome = aligncli(f"msa --method exact --alphabet {kind} -f tsv -l", [*members, piece])
        rows = [row for _, row in outcome.rows[1:]]
        if "the default method" in outcome.err:
            noted += 1
            assert score(rows) > score(job(kind).align([*members, piece]))
        else:
            assert any(lies_whole_in(rows[2], piece, whole) for whole in rows[:2]), rows
    assert 0 < noted < 6


@every_kind
@pytest.mark.parametrize("route", ROUTES)
def test_identical_records_get_identical_rows(route, kind, rows_by):
    members = family(Random(2), kind, 6)
    rows = rows_by(route, kind, members[:4], [*members[4:], members[0], members[2], members[4]])
    assert rows[6:] == [rows[0], rows[2], rows[4]]


@every_kind
def test_exact_gives_identical_rows_in_any_order(kind):
    for seed in range(6):
        one, other = family(Random(seed), kind, 2, length=14, rate=0.3)
        first, second, third = job(kind, method="exact").align([one, other, one]).rows
        assert job(kind, method="exact").align([other, one, one]).rows == [second, first, first]
        assert third == first


@every_kind
@pytest.mark.parametrize("route", ROUTES)
def test_the_order_of_the_records_changes_no_row(route, kind, rows_by):
    random = Random(3)
    members = family(random, kind, 8)
    old, new = members[:2], [*members[2:], *pieces_of(random, kind, members[5])]
    rows = rows_by(route, kind, old, new)
    assert rows_by(route, kind, old, new[::-1]) == [*rows[:2], *rows[:1:-1]]


@pytest.mark.filterwarnings("ignore::aligncli.core.errors.Note")
@pytest.mark.parametrize("kind", ["dna", "codon"])
@pytest.mark.parametrize("route", ROUTES)
def test_a_reversed_record_is_turned_back(route, kind, rows_by):
    random = Random(4)
    members = family(random, "dna", 5, 200, 0.08) if kind == "dna" else family(random, kind, 5, 120)
    old, new = members[:2], members[2:]
    turned = [reverse_complement(new[0]), new[1], reverse_complement(new[2])]
    assert rows_by(route, kind, old, turned, adjust_direction=True) == rows_by(
        route, kind, old, new
    )


@pytest.mark.filterwarnings("ignore::aligncli.core.errors.Note")
@pytest.mark.parametrize("place", [0, 2, 4])
def test_an_unrelated_record_turns_no_other(place):
    for seed in range(10):
        random = Random(seed)
        members, stranger = family(random, "dna", 4, 200, 0.05), random_sequence(random, 250)
        given = [*members[:place], stranger, *members[place:]]
        rows = Msa(method="fast", adjust_direction=True).align(given).rows
        assert [row.replace("-", "") for row in rows[:place] + rows[place + 1 :]] == members


@every_kind
@pytest.mark.parametrize("route", ROUTES)
def test_an_unrelated_record_adds_no_difference_between_close_relatives(route, kind, rows_by):
    for seed in range(3):
        random = Random(seed)
        [whole], [stranger] = family(random, kind, 1, 90), family(random, kind, 1, 90)
        members = [whole, whole[:21] + whole[27:], whole[:60] + whole[63:], whole[6:]]
        rows = rows_by(route, kind, members[:1], [*members[1:], stranger])[:4]
        columns = [set(column) - {"-"} for column in zip(*rows, strict=True)]
        assert sum(map(bool, columns)) == len(whole)
        # --add has no tree, so a stranger that joins early has a vote on where a gap lies.
        assert route == "add" or max(map(len, columns)) == 1, rows


@every_kind
@pytest.mark.parametrize("route", ROUTES)
def test_a_masked_copy_has_the_columns_of_its_original(route, kind, rows_by):
    members, unknown = family(Random(5), kind, 5), UNKNOWN[kind]
    length = len(members[0])
    copies = [masked(members[0], start, 15, unknown) for start in (0, 24, length - 15)]
    rows = rows_by(route, kind, members, copies)
    for row in rows[5:]:
        assert [each == "-" for each in row] == [each == "-" for each in rows[0]], rows


def clades_and_masked(random, kind, length):
    """Samples of three clades, and the same with unknown letters where no sample differs."""
    letters = LETTERS[kind]
    root = random_sequence(random, length, letters)
    places = iter(range(length // 2, length - length // 5, length // 150))

    def changed(parent, count):
        for _, at in zip(range(count), places, strict=False):
            parent = masked(parent, at, 1, random.choice(letters.replace(parent[at], "")))
        return parent

    parents = [changed(root, count) for count in (3, 6, 10)]
    samples = [changed(parent, count) for parent in parents for count in (0, 1, 3)]
    runs = [(0, length // 4), (length // 9, length // 3), (length - length // 6, length // 6)]
    hidden = [masked(each, *runs[at % 3], UNKNOWN[kind]) for at, each in enumerate(samples)]
    return samples, [*hidden[:4], samples[4], *hidden[5:]]


def tree_and_distances(sequences, options, folder):
    """Each clade with its height, and the table of distances."""
    tree, table = folder / "tree.nwk", folder / "distances.tsv"
    path = write_fasta(folder / "in.fa", sequences)
    assert (
        aligncli("msa", path, options, "--guide-tree-out", tree, "--distances-out", table).status
        == 0
    )
    clades = Phylo.read(io.StringIO(tree.read_text()), "newick").find_clades()
    lengths = {
        frozenset(leaf.name for leaf in clade.get_terminals()): clade.branch_length
        for clade in clades
    }
    return lengths, table.read_text()


@pytest.mark.parametrize("kind", ["protein", "dna"])
@pytest.mark.parametrize("options", ["", "--method fast", "--tree single", "--tree upgma"])
def test_unknown_letters_change_no_distance_and_no_tree(options, kind, tmp_path):
    samples, hidden = clades_and_masked(Random(6), kind, 300)
    expected = tree_and_distances(samples, options, tmp_path)
    assert frozenset({"s3", "s4", "s5"}) in expected[0]
    assert tree_and_distances(hidden, options, tmp_path) == expected


@pytest.mark.parametrize("options", ["", "--method fast", "--tree single", "--tree nj"])
def test_a_sample_that_is_all_unknown_links_no_clades(options, tmp_path):
    samples, hidden = clades_and_masked(Random(7), "dna", 300)
    clades, _ = tree_and_distances([*hidden, "N" * 300], options, tmp_path)
    assert frozenset(f"s{at}" for at in range(len(samples))) in clades
    assert frozenset({"s3", "s4", "s5"}) in clades


def test_unknown_letters_change_no_clade_of_fingerprints(monkeypatch, tmp_path):
    monkeypatch.setattr(distances, "_MOST_CELLS", 0)
    _, hidden = clades_and_masked(Random(8), "dna", 6000)
    clades, _ = tree_and_distances(hidden, "", tmp_path)
    assert {frozenset(f"s{at + 3 * clade}" for at in range(3)) for clade in range(3)} <= set(clades)


@pytest.mark.parametrize("length", [3000, 12_000])
def test_a_masked_sample_joins_no_two_clades(length, tmp_path):
    random = Random(length)

    def changed(letters, places):
        bases = list(letters)
        for place in places:
            bases[place] = random.choice("ACGT".replace(bases[place], ""))
        return "".join(bases)

    first = random_sequence(random, length)
    second = changed(first, range(1000, 1300, 10))
    records = {"A1": first, "A2": changed(first, [50, 500, 2000]), "B1": second}
    records |= {"B2": changed(second, [70, 700, 2500]), "N": masked(first, 1000, 300)}
    files = write_fasta(tmp_path / "in.fa", records), "-o", tmp_path / "out.fa"
    tree = Phylo.read(io.StringIO(aligncli("msa", *files, "--guide-tree-out -").out), "newick")
    clades = [{leaf.name for leaf in each.get_terminals()} - {"N"} for each in tree.root]
    assert sorted(map(sorted, clades)) == [["A1", "A2"], ["B1", "B2"]]


def test_a_gene_keeps_its_strand_where_neither_has_a_stop():
    gene = "ATGGCTAAAGAACTGGTTTCTCATGATCTGCGTTGGAACCTGCAGGGTCCGTATTGCATCGCAGCCGGCACCTAA"
    outcome = aligncli("msa --codon --adjust-direction -f tsv -l", reverse_complement(gene), gene)
    assert [row for _, row in outcome.rows[1:]] == [gene, gene]
