"""DNA against protein, with Biopython's translation as the oracle."""

import json
from itertools import product
from random import Random

import oracle
import pytest
from Bio.Data.CodonTable import unambiguous_dna_by_id
from Bio.Seq import reverse_complement, translate
from command_line import aligncli, table, write_fasta
from oracle import AMINO_ACIDS, coding_dna, mutate, random_sequence

from aligncli import Note, Scoring, Search
from aligncli.core.alphabets import PROTEIN
from aligncli.core.records import Record
from aligncli.core.translation import Frames

FRAMES = (1, 2, 3, -1, -2, -3)
METHODS = ("sw", "blast")
SCHEME = Scoring().scheme(PROTEIN)
PEPTIDE = random_sequence(Random(0), 60, AMINO_ACIDS)


def frame_of(dna, frame, code=1):
    bases = (dna if frame > 0 else reverse_complement(dna))[abs(frame) - 1 :]
    return translate(bases[: len(bases) // 3 * 3], code)


def gene_in_frame(random, protein, frame, code=1):
    left, right = random_sequence(random, 29 + abs(frame)), random.randrange(20, 40)
    dna = left + coding_dna(random, protein, code) + random_sequence(random, right)
    return dna if frame > 0 else reverse_complement(dna)


@pytest.fixture
def family(tmp_path):
    """The path of a protein, that of its relatives' genes, and the genes, one in each frame."""
    random = Random(1)
    genes = {
        str(frame): gene_in_frame(random, mutate(random, PEPTIDE, 0.1, AMINO_ACIDS, 2), frame)
        for frame in FRAMES
    }
    protein = write_fasta(tmp_path / "protein.fa", {"protein": PEPTIDE})
    return protein, write_fasta(tmp_path / "genes.fa", genes), genes


def assert_cuts_out(row, dna, frame, start, end):
    bases = dna[int(start) - 1 : int(end)]
    assert len(bases) % 3 == 0
    assert frame_of(bases, 1 if int(frame) > 0 else -1) == row.replace("-", "")
    before = int(start) - 1 if int(frame) > 0 else len(dna) - int(end)
    assert before % 3 + 1 == abs(int(frame))


@pytest.mark.filterwarnings("ignore:This table contains")
@pytest.mark.parametrize("code", unambiguous_dna_by_id)
def test_every_genetic_code_in_every_frame(code, kernel_set):
    codons = "".join(map("".join, product("ACGT", repeat=3)))
    for dna in codons, codons + "A", codons + "AC", "ACGT", "AC", "":
        found = [each.letters for each in Frames("+-", code).of_record(Record("dna", dna))]
        assert found == [frame_of(dna, frame, code) for frame in FRAMES]


def test_an_ambiguous_codon_is_x_unless_it_has_one_meaning():
    frames = Frames("+-", 1).of_record(Record("dna", "GCNTARAAYRAYNNNYTRUGG"))
    assert frames[0].letters == "A*NXXLW"
    assert frames[3].letters == "PXXXXLX"


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("side", "qt")
def test_coordinates_cut_out_the_printed_row(side, method, family):
    protein, path, genes = family
    files, name = ((path, protein), "query") if side == "q" else ((protein, path), "target")
    other = "qt".replace(side, "")
    columns = f"{name},{side}frame,{side}start,{side}end,{side}len,{other}frame,qaln,taln,score"
    rows = table("search --evalue 1e-8 --method", method, *files, columns=columns)
    assert sorted(row[0] for row in rows) == sorted(genes)
    for gene, frame, start, end, length, other_frame, *pair, score in rows:
        assert (frame, int(length), other_frame) == (gene, len(genes[gene]), "0")
        assert_cuts_out(pair[side == "t"], genes[gene], frame, start, end)
        assert oracle.rescore(*pair, SCHEME.pairs.score, SCHEME.gaps.cost) == int(score)


@pytest.mark.parametrize("method", METHODS)
def test_dna_against_dna_is_translated_on_request(method, family):
    _, path, genes = family
    columns = "query,qframe,qstart,qend,qaln,target,tframe,tstart,tend,taln"
    rows = table("search --translate --evalue 1e-8 --method", method, path, path, columns=columns)
    in_frame = {(row[0], row[5]) for row in rows if (row[0], row[5]) == (row[1], row[6])}
    assert in_frame == set(product(genes, genes))
    for row in rows:
        for gene, *place, letters in row[:5], row[5:]:
            assert_cuts_out(letters, genes[gene], *place)


def test_sw_gives_the_optimum_of_each_frame(family):
    protein, path, genes = family
    rows = table("search --method sw --evalue inf", protein, path, columns="target,tframe,score")
    costs = lambda *pair: float(SCHEME.pairs.score(*pair)), 12, 1
    for name in "2", "-3":
        assert {int(frame): int(score) for gene, frame, score in rows if gene == name} == {
            frame: oracle.align(PEPTIDE, frame_of(genes[name], frame), *costs, "LOCAL")[0]
            for frame in FRAMES
        }


@pytest.mark.parametrize("options", ["--method sw", "--method blast", "-k 12"])
def test_a_region_keeps_the_coordinates_and_frames_of_its_record(options, family):
    protein, path, _ = family
    arguments, columns = ("search", options, protein, path), "target,tframe,tstart,tend,taln"
    whole = {row[0]: row for row in reversed(table(*arguments, columns=columns))}
    assert len(whole) >= 4
    for gene, start in product(whole, (5, 6, 7)):
        end = int(whole[gene][3]) + start
        part = table(*arguments, f"--target-region={gene}:{start}-{end}", columns=columns)
        assert part[0] == whole[gene]


@pytest.mark.parametrize("options", ["--method sw", "--method blast", "-k 12", "--strand minus"])
def test_an_index_gives_the_same_hits(options, family, tmp_path):
    protein, path, _ = family
    for query, database in (protein, path), (path, protein):
        if "-k" in options and query == path:
            continue
        assert aligncli("index", database, "-o", index := tmp_path / "index").status == 0
        expected = aligncli("search -f tsv", options, query, database).rows
        assert aligncli("search -f tsv", options, query, index).rows == expected
        assert len(expected) > 3


def test_a_strand_is_three_frames(family):
    protein, path, _ = family
    outcome = aligncli("search --strand minus --evalue 1e-8 --columns tframe,strand", protein, path)
    assert sorted(outcome.rows[1:]) == [["-1", "-"], ["-2", "-"], ["-3", "-"]]
    assert "three frames" in outcome.err


def test_an_alignment_runs_through_a_stop_that_another_code_reads():
    gene = coding_dna(Random(2), PEPTIDE[:30]) + "TGA" + coding_dna(Random(2), PEPTIDE[30:])
    protein = PEPTIDE[:30] + "W" + PEPTIDE[30:]
    for code, residue in (1, "*"), (4, "W"):
        with pytest.warns(Note, match=f"six frames with genetic code {code}"):
            best = Search(genetic_code=code).find(gene, protein)[0]
        assert best.query_row == PEPTIDE[:30] + residue + PEPTIDE[30:]
        assert (best.query_span, best.query_frame, best.query_cover) == ((0, 183), 1, 100)


def test_a_peptide_occurs_in_every_frame(tmp_path):
    random, peptide = Random(3), PEPTIDE[:12]
    genes = {str(frame): gene_in_frame(random, peptide, frame) for frame in FRAMES}
    arguments = "search -k 0 -L", peptide, write_fasta(tmp_path / "genes.fa", genes)
    rows = table(*arguments, columns="target,tframe,tstart,tend")
    assert [row[:2] for row in rows] == [[gene, gene] for gene in genes]
    for gene, *place in rows:
        assert_cuts_out(peptide, genes[gene], *place)
    bed = aligncli(*arguments, "-f bed").rows
    assert [(int(row[1]) + 1, int(row[2])) for row in bed] == [
        (int(row[2]), int(row[3])) for row in rows
    ]


def test_the_formats_agree_on_coordinates(family):
    protein, path, _ = family
    arguments = "search --evalue 1e-8", path, protein
    expected = table(*arguments, columns="qstart,qend,strand")
    blast6, paf, jsonl = (aligncli(*arguments, "-f", f).rows for f in ("blast6", "paf", "jsonl"))
    plain = aligncli(*arguments).out
    for (start, end, strand), blast, pair, [line] in zip(expected, blast6, paf, jsonl, strict=True):
        assert blast[6:8] == ([start, end] if strand == "+" else [end, start])
        assert pair[2:5] == [str(int(start) - 1), end, strand]
        assert (json.loads(line)["qstart"], json.loads(line)["qend"]) == (int(start), int(end))
        assert {start, end} <= set(plain.split())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("-f sam", "SAM"),
        ("--genetic-code 7", "no genetic code 7"),
        ("--translate --matrix EDNAFULL", "matrix for protein"),
    ],
)
def test_refusals(options, message, family):
    outcome = aligncli("search", options, *family[:2])
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err


def test_two_proteins_cannot_be_translated(family):
    outcome = aligncli("search --translate", family[0], family[0])
    assert outcome.status == 2
    assert "neither input" in outcome.err
