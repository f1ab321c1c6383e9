"""What `msa` makes of a family does not suffer from one odd record, or from a typed score."""

import io
from itertools import combinations
from random import Random

import pytest
from Bio import Phylo, SeqIO
from command_line import DATA, aligncli, table, write_fasta
from oracle import mutate, random_sequence

from aligncli import Msa, Scoring, Search, View
from aligncli.core.alphabets import reverse_complement

pytestmark = pytest.mark.filterwarnings("ignore::aligncli.Note")

RESIDUES = "ACDEFGHIKLMNPQRSTVWY"
GLOBINS = [str(each.seq) for each in SeqIO.parse(DATA / "globins.fa", "fasta")][::3]
GENES = [str(each.seq)[:500] for each in SeqIO.parse(DATA / "16s.fa", "fasta")]
seeds = pytest.mark.parametrize("seed", range(3))


def letter_pairs(rows):
    """Which letters of which rows share a column."""
    counts, pairs = [0] * len(rows), set()
    for column in zip(*rows, strict=True):
        present = [(row, counts[row]) for row, letter in enumerate(column) if letter != "-"]
        pairs.update(combinations(present, 2))
        for row, _ in present:
            counts[row] += 1
    return pairs


@seeds
@pytest.mark.parametrize(
    ("family", "letters"), [(GLOBINS, RESIDUES), (GENES, "ACGT")], ids=["protein", "dna"]
)
@pytest.mark.parametrize("kind", ["long", "long with the domain", "unrelated"])
def test_one_odd_record_leaves_the_others_as_good(kind, family, letters, seed):
    random = Random(seed)
    flank = random_sequence(random, len(family[0]) if kind == "unrelated" else 7000, letters)
    odd = flank[:3000] + family[1] * ("domain" in kind) + flank[3000:]
    alone, joined = Msa().align(family), Msa().align([*family, odd])
    assert joined.method == alone.method == "accurate"
    expected, found = letter_pairs(alone.rows), letter_pairs(joined.rows[:-1])
    # A record of the family's length takes part, and may tip a gap that has two good places.
    assert found == expected or kind == "unrelated"
    before, after = (
        sum(family[one][at] == family[other][place] for (one, at), (other, place) in pairs)
        for pairs in (expected, found)
    )
    assert after >= 0.99 * before
    if "domain" in kind:
        same = sum(
            one == other != "-" for one, other in zip(joined.rows[1], joined.rows[-1], strict=True)
        )
        assert same > 0.95 * len(family[1])


def test_pieces_still_take_their_places_from_a_long_whole():
    whole = random_sequence(Random(1), 2500, RESIDUES)
    starts = range(0, 2300, 190)
    rows = Msa().align([whole, *(whole[start : start + 200] for start in starts)]).rows
    assert rows[1:] == [
        ("-" * start + whole[start : start + 200]).ljust(2500, "-") for start in starts
    ]


@pytest.mark.parametrize(
    "scoring",
    [
        Scoring(matrix="BLOSUM62"),
        Scoring(matrix="PAM250"),
        Scoring(matrix="BLOSUM62", gap_open=12, gap_extend=1),
        Scoring(gap=6),
    ],
)
def test_scores_do_not_choose_the_method(scoring):
    assert Msa(scoring).align(GLOBINS).method == "accurate"
    # With a model, these globins get the same columns from any matrix.
    default, scored = (Msa(each, model="none").align(GLOBINS) for each in (Scoring(), scoring))
    assert scored.method == default.method == "accurate"
    expected = letter_pairs(default.rows)
    assert 0.95 * len(expected) < len(letter_pairs(scored.rows) & expected) < len(expected)


@pytest.mark.parametrize("method", ["accurate", "fast"])
def test_the_unit_of_the_scores_does_not_matter_and_their_sizes_do(method):
    def rows(factor, gap_open=5):
        given = {"match": 2, "mismatch": -3, "gap_open": gap_open, "gap_extend": 2}
        return (
            Msa(Scoring(**{name: factor * each for name, each in given.items()}), method=method)
            .align(GENES)
            .rows
        )

    assert rows(1) == rows(8)
    assert rows(1, gap_open=25)[0].count("-") < rows(1)[0].count("-")


@seeds
@pytest.mark.parametrize("options", [{}, {"method": "fast"}])
@pytest.mark.parametrize("rate", [0.02, 0.12])
def test_a_reversed_record_changes_only_its_strand(rate, options, seed):
    random = Random(seed)
    gene = random_sequence(random, 400)
    family = [mutate(random, gene, rate) for _ in range(7)]
    flipped = random.sample(range(7), 2)
    given = [reverse_complement(each) if at in flipped else each for at, each in enumerate(family)]
    assert Msa(**options).align(given).rows == Msa(**options).align(family).rows


def test_a_second_alignment_is_flipped_whole(tmp_path):
    rows = Msa().align(GENES[:6]).rows
    old, new = write_fasta(tmp_path / "old.fa", rows[:3]), tmp_path / "new.fa"
    expected, found = (
        aligncli(
            "msa -f tsv",
            old,
            "--add",
            write_fasta(new, dict(zip("xyz", map(strand, rows[3:]), strict=True))),
        )
        for strand in (str, reverse_complement)
    )
    assert (found.out, found.err) == (expected.out, "Note: reverse-complemented x, y, z\n")


def rearranged(genome, random):
    """Genomes with no SNP. Two share an inversion, and two have their own bases in one place."""
    start, end = len(genome) // 3, len(genome) // 3 + len(genome) // 8
    inverted = genome[:start] + reverse_complement(genome[start:end]) + genome[end:]
    replaced = [
        genome[:end] + random_sequence(random, end - start) + genome[2 * end - start :]
        for _ in "ab"
    ]
    return [
        genome,
        genome[5:],
        inverted,
        inverted[9:],
        *replaced,
        genome[start:] + genome[:start],
        genome[:-end] + genome[-40:],
    ]


@seeds
@pytest.mark.parametrize("length", [1500, 24_000])
@pytest.mark.parametrize("options", ["", "--reference", "--keep-length --reference", "--add"])
def test_letters_that_are_not_homologous_share_no_column(options, length, seed, tmp_path):
    random = Random(seed)
    genome = random_sequence(random, length)
    samples = rearranged(genome, random)
    files = [
        write_fasta(tmp_path / "samples.fa", samples),
        write_fasta(tmp_path / "ref.fa", {"ref": genome}),
    ]
    first, second = files[::-1] if options == "--add" else files
    outcome = aligncli(
        "msa", first, options, [second] * bool(options), "-o", out := tmp_path / "out.fa"
    )
    assert "no better than chance" in outcome.err
    snps = aligncli("view", out, "-o /dev/null --snps-out -").rows
    assert {count for row in snps[1:] for count in row[1:]} == {"0"}
    rows = [str(each.seq) for each in SeqIO.parse(out, "fasta")][bool(options) :]
    if "--keep-length" not in options:
        assert [row.replace("-", "") for row in rows] == samples
        assert sum(one != other for one, other in zip(rows[2], rows[3], strict=True)) == 9


def test_what_is_set_apart_is_listed_as_an_insertion(tmp_path):
    genome = random_sequence(Random(1), 6000)
    files = (
        write_fasta(tmp_path / "s.fa", rearranged(genome, Random(2))),
        write_fasta(tmp_path / "r.fa", {"r": genome}),
    )
    listed = tmp_path / "insertions.tsv"
    rows = aligncli(
        "msa --keep-length -f tsv", files[0], "--reference", files[1], "--insertions-out", listed
    ).rows
    letters = {name: list(row.replace("-", "")) for name, row in rows[2:]}
    for name, _, start, inserted in (
        line.split("\t") for line in listed.read_text().splitlines()[1:]
    ):
        letters[name][int(start) - 1 : int(start) - 1] = inserted
    assert list(map("".join, letters.values())) == rearranged(genome, Random(2))


def test_relatives_keep_their_variable_regions(tmp_path):
    genome = random_sequence(Random(30), 3000)
    relatives = [
        genome,
        *(mutate(Random(rate), genome, rate) for rate in (0.002, 0.01, 0.05, 0.15, 0.25)),
    ]
    relatives.append(genome[:1000] + mutate(Random(1), genome[1000:1600], 0.2) + genome[1600:])
    for path in write_fasta(tmp_path / "in.fa", relatives), DATA / "16s.fa":
        assert aligncli("msa", path).err == ""


@seeds
def test_a_distant_relative_is_not_set_apart(seed, tmp_path):
    """As an archaeal 16S gene among bacterial ones, it is close only in some conserved blocks."""
    random = Random(seed)
    blocks = [random_sequence(random, 50) for _ in range(30)]
    changes = [8, 27, 27] * 6 + [9] * 12
    distant = "".join(map(substituted, [random] * 30, blocks, changes))
    family = [mutate(random, "".join(blocks), 0.03) for _ in range(6)]
    assert aligncli("msa", write_fasta(tmp_path / "in.fa", [*family, distant])).err == ""


def splits(newick):
    tree = Phylo.read(io.StringIO(newick), "newick")
    everyone = {leaf.name for leaf in tree.get_terminals()}
    sides = ({leaf.name for leaf in each.get_terminals()} for each in tree.get_nonterminals())
    return {
        "".join(sorted(side if "a" in side else everyone - side))
        for side in sides
        if 1 < len(side) < len(everyone) - 1
    }


def substituted(random, letters, count):
    places = set(random.sample(range(len(letters)), count))
    return "".join(
        random.choice("ACGT".replace(each, "")) if at in places else each
        for at, each in enumerate(letters)
    )


def unequal_rates(random, length, scale):
    """a and b are sisters, but the slow a and c are the most alike."""
    root = random_sequence(random, length)
    left, right = (substituted(random, root, scale) for _ in "lr")
    counts = {"a": (left, 1), "b": (left, 12), "c": (right, 1), "d": (right, 12)}
    return {
        name: substituted(random, parent, count * scale) for name, (parent, count) in counts.items()
    }


@pytest.mark.parametrize("options", ["", "--method fast", "--add", "--keep-length --add"])
def test_the_tree_of_msa_is_that_of_view(options, tmp_path):
    records = unequal_rates(Random(1), 1500, 10)
    added = [write_fasta(tmp_path / "d.fa", {"d": records.pop("d")})] if "add" in options else []
    out = tmp_path / "out.fa"
    tree = aligncli(
        "msa", write_fasta(tmp_path / "in.fa", records), options, added, "-o", out, "--tree-out -"
    ).out
    assert tree == aligncli("view", out, "-o /dev/null --tree-out -").out
    assert splits(tree) == {"ab"}


def test_a_tree_of_snp_columns_has_lengths_in_snps(tmp_path):
    path, sites = (
        write_fasta(tmp_path / "in.fa", unequal_rates(Random(1), 200_000, 2)),
        tmp_path / "sites.fa",
    )
    aligncli("view", path, "--variable -o", sites)
    outcome = aligncli("view", sites, "-o /dev/null --tree-out -")
    leaves = Phylo.read(io.StringIO(outcome.out), "newick").get_terminals()
    assert {leaf.name: leaf.branch_length for leaf in leaves} == {"a": 2, "b": 24, "c": 2, "d": 24}
    assert (splits(outcome.out), "in SNPs" in outcome.err) == ({"ab"}, True)
    assert (
        "in SNPs" in aligncli("view", sites, "--region a --region c -o /dev/null --tree-out -").err
    )


@seeds
def test_every_consensus_is_the_same(seed, tmp_path):
    """Pieces of a gene overlap by threes, and each has its own errors."""
    random = Random(seed)
    gene = random_sequence(random, 600)
    rows = []
    for start, end in [(0, 300), (200, 450), (400, 600)] * 3:
        wrong = start + 10 * len(rows) + 5
        piece = gene[start:wrong] + random.choice("ACGTN-") + gene[wrong + 1 : end]
        rows.append(("-" * start + piece).ljust(600, "-"))
    path = write_fasta(tmp_path / "pieces.afa", rows)
    assert View(consensus=True).run(path).alignment.rows == [gene]
    lines = aligncli("view -f plain", path).out.splitlines()
    assert (
        "".join(line.split()[1] for line in lines if line.startswith("consensus")).upper() == gene
    )
    assert f"<td>{gene.lower()}</td>" in aligncli("view -f html", path).out
    [hit] = Search(profile=True, evalue=1e-9).find(path, gene)
    assert hit.query_row == gene
    assert table("search --profile", path, path, "--max-hits 1", columns="qlen") == [["600"]]


@seeds
@pytest.mark.parametrize("length", [1500, 20_000])
@pytest.mark.parametrize("kind", ["inverted", "replaced", "unrelated"])
@pytest.mark.parametrize("others", [1, 2, 4])
def test_the_odd_row_is_the_one_that_is_set_apart(others, kind, length, seed, tmp_path):
    random = Random(seed)
    genome, start, end = random_sequence(random, length), length // 2, length // 2 + length // 5
    middle = reverse_complement(genome[start:end])
    if kind != "inverted":
        middle = random_sequence(random, end - start)
    odd = genome[:start] + middle + genome[end:]
    if kind == "unrelated":
        odd, others = random_sequence(random, length), others + 1
    path = write_fasta(tmp_path / "in.fa", dict.fromkeys("abcde"[:others], genome) | {"odd": odd})
    outcome = aligncli("msa -f tsv", path)
    assert "a stretch of odd fits" in outcome.err
    columns = zip(outcome.rows[1][1], outcome.rows[-1][1], strict=True)
    assert all(one == other or "-" in (one, other) for one, other in columns)
