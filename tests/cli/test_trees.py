"""From samples or families to a tree: rows, the core, support, joining and the pictures."""

import io
import re
from itertools import combinations
from pathlib import Path
from random import Random
from xml.etree import ElementTree

import pytest
from Bio import Phylo, SeqIO
from Bio.Seq import reverse_complement
from command_line import DATA, aligncli, peak_memory, table, write_fasta
from oracle import AMINO_ACIDS, coding_dna, mutate, random_sequence
from samples import sequenced, substituted

from aligncli import Compare, Msa, View

GENOME = random_sequence(Random(1), 12_000)


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_fasta(Path("ref.fa"), {"chr": GENOME})


def rows_in(path):
    return {each.id: str(each.seq) for each in SeqIO.parse(path, "fasta")}


def parsed(newick):
    return Phylo.read(io.StringIO(newick), "newick")


def with_run(row, start, end, letter):
    return row[:start] + letter * (end - start) + row[end:]


def test_a_row_has_what_its_sample_shows_and_no_more():
    own = substituted(GENOME, 500, 9000)
    gap = next(at for at in range(2000, 2100) if GENOME[at - 1] != GENOME[at + 8])
    contigs = own[100:gap] + own[gap + 9 : 3000] + "GATTACA" + own[3000:5000], own[6000:]
    write_fasta(
        Path("draft.fa"), {"contig1": contigs[0], "contig2": reverse_complement(contigs[1])}
    )
    molecules = [substituted(GENOME, 700)] * 12 + [substituted(GENOME, 700, 800)] * 12
    sequenced(Path("reads.fq"), Random(2), [each[:4000] for each in molecules], 0, is_circle=False)
    assert aligncli("compare -r ref.fa draft.fa reads.fq --alignment-out all.fa").status == 0
    draft = with_run(with_run(with_run(own, 0, 100, "N"), 5000, 6000, "N"), gap, gap + 9, "-")
    reads = with_run(with_run(substituted(GENOME, 700), 800, 801, "N"), 4000, 12_000, "N")
    assert rows_in("all.fa") == {"chr": GENOME, "draft": draft, "reads": reads}


def test_foreign_dna_and_an_unrelated_sample_are_not_the_reference():
    foreign = random_sequence(Random(3), 12_000)
    samples = {
        "same": GENOME,
        "chr": GENOME,
        "part": GENOME[:4000] + foreign[:900] + GENOME[4900:],
        "other": foreign,
    }
    write_fasta(Path("samples.fa"), samples)
    _, _, notes = aligncli("compare -r ref.fa samples.fa --summary --alignment-out all.phy")
    rows = dict(aligncli("view all.phy -f tsv --no-header").rows)
    assert list(rows) == ["chr", "same", "chr_", "part", "other"]
    assert set(rows["part"][4020:4880]) == set(rows["other"]) == {"N"}
    assert "other (0%)" in notes


def test_the_error_of_a_lone_read_is_no_snp():
    starts = range(0, 11_900, 100)
    reads = [substituted(GENOME, 5075)[start : start + 150] for start in starts]
    sequenced(Path("thin.fq"), Random(2), reads + reads[:40], 0, is_circle=False)
    found = table("compare -r ref.fa thin.fq --alignment-out all.fa", columns="position,filter")
    assert ["5076", "low_quality"] in found
    assert rows_in("all.fa")["thin"][5070:5080] == with_run(GENOME, 5075, 5076, "N")[5070:5080]


def test_closed_genomes_go_by_their_files_and_lack_the_codes_of_the_reference():
    write_fasta(Path("ref.fa"), {"chr": (coded := with_run(GENOME, 200, 201, "R"))})
    files = [
        write_fasta(Path(f"{name}.fa"), {"1": with_run(GENOME, 200, 201, "A")}) for name in "ab"
    ]
    aligncli("compare -r ref.fa", *files, "--alignment-out all.fa")
    own = coded.replace("R", "N")
    assert rows_in("all.fa") == {"chr": coded, "a": own, "b": own}


def test_the_records_of_a_reference_are_joined_in_order():
    write_fasta(Path("two.fa"), {"b": GENOME[:7000], "a": GENOME[7000:]})
    write_fasta(Path("s.fa"), {"s": substituted(GENOME, 8000)[7000:]})
    aligncli("compare -r two.fa s.fa --alignment-out all.fa --consensus-out c.fa")
    assert rows_in("all.fa") == {"two": GENOME, "s": "N" * 7000 + substituted(GENOME, 8000)[7000:]}
    assert rows_in("c.fa")["s|a"] == substituted(GENOME, 8000)[7000:]


def test_two_open_files_each_get_their_own():
    rows, consensus = io.StringIO(), io.StringIO()
    Compare(reference="ref.fa").run(GENOME).text(alignment_out=rows, consensus_out=consensus)
    assert [each.getvalue().count(">") for each in (rows, consensus)] == [2, 1]


def test_a_mask_counts_as_not_checked():
    write_fasta(Path("s.fa"), {"s": substituted(GENOME, 99, 100, 199, 200)})
    Path("m.bed").write_text("track name=x\r\n# phage\r\nchr\t100\t150\tone\r\nchr 140 200\r\n")
    command = "compare -r ref.fa s.fa --mask m.bed --alignment-out all.fa --consensus-out c.fa"
    found = table(command, columns="position,type")
    assert found == [["100", "snv"], ["101", "missing"], ["201", "snv"]]
    expected = with_run(substituted(GENOME, 99, 200), 100, 200, "N")
    assert rows_in("all.fa") == {"chr": with_run(GENOME, 100, 200, "N"), "s": expected}
    assert rows_in("c.fa") == {"s": expected}


@pytest.mark.parametrize(
    ("bed", "cause"),
    [
        ("chr\t5\t9\nchr\tx\t9\n", "m.bed, line 2: .* is not BED"),
        ("chr\t9\t9\n", "line 1: .* holds no base"),
        ("chr\t5\t12001\n", "ends at 12,001"),
        ("chr\t0\t12000\n", "masks the whole reference"),
        ("a\t5\t9\nb\t5\t9\n", "none of its sequence IDs"),
    ],
)
def test_a_bad_mask_is_refused(bed, cause):
    Path("m.bed").write_text(bed)
    status, _, error = aligncli("compare -r ref.fa ref.fa --mask m.bed")
    assert status == 1
    assert re.search(cause, error)


def test_several_references_are_ranked_and_a_draft_stays_one_sample():
    write_fasta(Path("far.fa"), {"chr": substituted(GENOME, *range(25, 12_000, 50))})
    write_fasta(Path("other.fa"), {"chr": random_sequence(Random(4), 9000)})
    write_fasta(Path("piece.fa"), {"chr": GENOME[:3000]})
    write_fasta(Path("draft.fa"), {"x": substituted(GENOME, 4000)[:6000], "y": GENOME[6000:]})
    command = "compare -r other.fa -r piece.fa -r far.fa -r ref.fa draft.fa"
    assert aligncli(command, "--summary -f tsv").rows == [
        ["sample", "reference", "identity", "covered", "sample_covered", "result", "reason"],
        ["draft", "ref", "99.99", "100", "100", "differs", "."],
        ["draft", "far", "97.99", "100", "100", "differs", "."],
        ["draft", "piece", "100", "100", "25", "incomplete", "."],
        ["draft", "other", "0", "0", "0", "unrelated", "nothing aligns"],
    ]
    job = Compare(reference=[Path("far.fa"), Path("ref.fa")], summary=True)
    assert list(job.run(Path("draft.fa")).to_pandas()["identity"]) == [99.99, 97.99]
    assert len(aligncli("compare -r far.fa -r ref.fa draft.fa -f tsv").rows) == 1 + 241 + 1
    for refused in "-f vcf", "--alignment-out all.fa", "--mask ref.fa":
        status, _, error = aligncli(command, refused)
        assert (status, "is for one reference" in error) == (2, True)
    assert aligncli(command, "-o far.fa -f tsv").status == 2


def test_the_core_names_a_poor_row():
    rows = {name: substituted(GENOME, at, 11_000 + at) for at, name in enumerate("abcd")}
    write_fasta(Path("all.fa"), rows | {"poor": with_run(GENOME, 3000, 12_000, "N")})
    strict = aligncli("view all.fa --core 95 --variable -f tsv --no-header --constant-out c.txt")
    assert len(strict.rows[0][1]) == 4
    assert re.search(r"3,000 of 12,000 .* poor \(25%\); leave those out", strict.err)
    assert (
        Path("c.txt").read_text()
        == ",".join(str(GENOME[4:3000].count(base)) for base in "ACGT") + "\n"
    )
    lenient = aligncli("view all.fa --core 80 --variable -f tsv --no-header")
    assert len(lenient.rows[0][1]) == 8
    assert lenient.err.endswith("poor (25%)\n")


def test_aligned_genomes_are_held_once():
    genome = random_sequence(Random(5), 1000) * 1500
    rows = [with_run(substituted(genome, at), 900 + at, 990, "-") for at in range(60)]
    few, many = (write_fasta(Path(f"{count}.fa"), rows[:count]) for count in (10, 60))
    options = "--core 95 --variable --tree-out t.nwk --snps-out s.tsv -o sites.fa"
    assert -peak_memory("view", few, options) + peak_memory("view", many, options) < 1.4 * 50 * len(
        genome
    )
    assert [len(row) for row in rows_in("sites.fa").values()] == [60] * 60


@pytest.fixture(scope="module")
def globins():
    return Msa().align(DATA / "globins.fa")


def test_support_is_the_same_on_any_threads_and_roots_keep_the_tree(globins):
    def paths(newick):
        tree = parsed(newick)
        return [tree.distance(*pair) for pair in combinations(globins.names[::4], 2)]

    unrooted = View(bootstrap=30).run(globins).tree()
    assert View(bootstrap=30, threads=3).run(globins).tree() == unrooted
    assert ")100:" in unrooted
    middle, outgroup = (View(root=root).run(globins).tree() for root in ("midpoint", "MYG_HORSE"))
    assert paths(middle) == pytest.approx(paths(unrooted), abs=1e-6) == paths(outgroup)
    assert parsed(outgroup).root[0].name == "MYG_HORSE"
    left, right = (max(side.depths().values()) for side in parsed(middle).root)
    assert left == pytest.approx(right, abs=1e-6)


@pytest.mark.parametrize(
    "rows", [["ACGT"], ["ACGT"] * 2, ["ACGT"] * 5, ["ACGT", "ACGT", "ACGA", "NNNN"]]
)
@pytest.mark.parametrize("root", ["", "--root midpoint", "--root s0"])
def test_few_or_identical_rows_have_no_support(rows, root):
    write_fasta(Path("a.fa"), rows)
    newick = aligncli("view a.fa -o b.fa --bootstrap 10 --tree-out -", root).out
    assert parsed(newick).count_terminals() == len(rows) - rows.count("NNNN")
    assert not re.search(r"\)\d", newick)
    assert aligncli("view a.fa -o b.fa --bootstrap 10 --tree-out t.svg", root).status == 0


def test_the_pictures_show_names_supports_and_a_scale_as_text():
    rows = {"a<b>&$x$": (9, 1, 2, 3), "b": (1, 2, 3), "c": (5,), "d": (6,)}
    write_fasta(Path("a.fa"), {name: substituted(GENOME[:500], *own) for name, own in rows.items()})
    assert aligncli("view a.fa --bootstrap 50 --tree-out t.svg --logo-out l.pdf").status == 0
    texts = [each.text for each in ElementTree.parse("t.svg").findall(".//{*}text")]
    assert {*rows, "0.001 substitutions per site"} <= set(texts)
    assert {int(each) > 80 for each in texts if each.isdigit()} == {True}
    assert Path("l.pdf").read_bytes().startswith(b"%PDF")


def test_the_heights_of_a_logo():
    from aligncli.formats.writers.multiple.logo import letter_bits

    letters, bits = letter_bits(View().run(["AAAU", "ACCU", "AAG-", "ACUN"]).alignment)
    assert letters == "ACGU"
    assert bits.tolist() == [[2, 0, 0, 0], [0.5, 0.5, 0, 0], [0, 0, 0, 0], [0, 0, 0, 1]]


@pytest.mark.parametrize(
    ("options", "status", "cause"),
    [
        ("--bootstrap 10", 2, "--bootstrap needs --tree-out"),
        ("--root x --tree-out t.nwk", 1, "no row with the ID x"),
        ("--logo-out logo.txt", 2, "end its name in .svg"),
        ("--constant-out c.txt", 2, "this alignment is protein"),
        ("--core 100 --range 1-1 --tree-out t.nwk", 1, "there can be no tree"),
        ("ref.fa", 1, "looks like dna"),
    ],
)
def test_what_view_refuses(options, status, cause):
    write_fasta(Path("p.fa"), ["-KWLEF", "MKWIEF"])
    outcome = aligncli("view p.fa -o out.fa", options)
    assert (outcome.status, cause in outcome.err) == (status, True), outcome.err
    assert not Path("out.fa").exists()


def test_alignments_are_joined_by_id_and_partitions_follow_the_trimming():
    write_fasta(Path("1 x.fa"), {"a": "AC-T", "b": "AC-A", "c": "ACGT"})
    write_fasta(Path("two.fa"), {"c": "GGA", "d": "GCA", "a": "GGA"})
    joined = aligncli(
        "view '1 x.fa' two.fa --max-gaps 50 -f tsv --no-header --partitions-out p.txt"
    )
    assert dict(joined.rows) == {"a": "ACTGGA", "b": "ACA---", "c": "ACTGGA", "d": "---GCA"}
    assert "no row for d (in 1), b (in 1)" in joined.err
    assert Path("p.txt").read_text() == "DNA, _1_x = 1-3\nDNA, two = 4-6\n"
    assert View(variable=True).run(Path("1 x.fa"), Path("two.fa")).partitions() == [
        ("1_x", 1, 1),
        ("two", 2, 2),
    ]
    assert "no other has any of its IDs" in aligncli("view two.fa ref.fa").err
    Path("twice.fa").write_text(">a\nAC\n>a\nAG\n")
    assert (
        "twice.fa: alignments are joined by ID, but a is repeated"
        in aligncli("view two.fa twice.fa").err
    )


def test_a_joined_gene_keeps_its_frame():
    gene = coding_dna(Random(6), "M" + random_sequence(Random(6), 120, AMINO_ACIDS))
    spacer, codons = {"a": "ACGT", "b": "ACGA"}, {"a": gene, "b": gene[:30] + "N" + gene[31:]}
    assert View(core=100).run(spacer, codons).alignment.rows[1] == "ACGA" + gene[:30] + gene[33:]


def families(count):
    random = Random(7)
    Path("in").mkdir()
    for number in range(count):
        ancestor = random_sequence(random, 80, AMINO_ACIDS)
        members = {name: mutate(random, ancestor, 0.2, AMINO_ACIDS) for name in "abcde"}
        yield write_fasta(Path(f"in/gene {number}.faa"), members)


def test_each_family_is_aligned_alone_and_a_failure_loses_no_other():
    first, second = families(2)
    Path("in/empty.fa").touch()
    status, _, error = aligncli("msa --each", first, "in/empty.fa in/absent.fa", second, "-o out")
    assert status == 1
    assert "in/empty.fa: there are no records" in error
    assert "2 of 4 families could not be aligned: in/empty.fa, in/absent.fa" in error
    assert sorted(Path("out").iterdir()) == [Path("out", each.name) for each in (first, second)]
    assert Path("out", second.name).read_text() == aligncli("msa -f fasta", second).out
    assert aligncli("msa --each -f phylip -o out", first).status == 0
    assert Path("out/gene 0.phy").read_text().startswith(" 5 ")
    assert [each.rows for each in Msa(each=True).run(first)] == [Msa().align(first).rows]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("", "name their folder with -o"),
        ("-o in", "is an input"),
        ("'gene 0.faa' -o out", "would both be written"),
        ("-o out --tree-out t.nwk", "does not go with --tree-out"),
    ],
)
def test_what_each_refuses(options, cause):
    [file] = families(1)
    before = file.read_text()
    status, _, error = aligncli("msa --each", file, options)
    assert (status, cause in error, file.read_text()) == (2, True, before), error


@pytest.mark.parametrize("name", ["genes.txt", "genes.nex"])
def test_iqtree_takes_the_alignment_and_its_partitions(peers, name):
    Msa(each=True, model="none").run(*families(2)).write("out")
    aligncli(
        "view", *sorted(Path("out").iterdir()), "--core 100 -o joined.phy --partitions-out", name
    )
    sizes = [int(b) - int(a) + 1 for a, b in re.findall(r"(\d+)-(\d+)", Path(name).read_text())]
    command = f"iqtree2 -s joined.phy -p {name} -m LG -n 0"
    read = peers.lines(
        command, [Path("joined.phy"), Path(name)], r"(?m)^\d\t\w*\t5\t(\d+)\t.*gene_"
    )
    assert list(map(int, read)) == sizes != []


def test_iqtree_takes_the_constant_counts(peers):
    write_fasta(Path("all.fa"), [substituted(GENOME, at, at // 2 + 50) for at in range(6)])
    aligncli("view all.fa --variable -o sites.fa --constant-out c.txt")
    command = f"iqtree2 -s sites.fa -fconst {Path('c.txt').read_text()} -m JC -n 0"
    added = peers.lines(command, [Path("sites.fa")], r"INFO: (\d+) const sites added")
    assert int(added[0]) + len(rows_in("sites.fa")["s0"]) == len(GENOME)
