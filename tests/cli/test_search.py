"""The search command's formats and options. tests/engines/ checks what it finds."""

import io
import subprocess
from random import Random

import pytest
from Bio import AlignIO, SearchIO
from command_line import DATA, PROGRAM, aligncli, table, write_fasta
from oracle import mutate, random_sequence

from aligncli.core.alphabets import reverse_complement


@pytest.fixture
def files(tmp_path):
    """A gene with copies on both strands of two chromosomes, and a query that is nowhere."""
    random = Random(6)
    gene = random_sequence(random, 120)

    def copy(rate):
        return random_sequence(random, 200) + mutate(random, gene, rate, longest_gap=1)

    genome = {"one": copy(0) + reverse_complement(copy(0.1)), "two": copy(0.03) + "ACGTN"}
    queries = {"gene": gene, "absent": "AT" * 60}
    return write_fasta(tmp_path / "q.fa", queries), write_fasta(tmp_path / "genome.fa", genome)


def test_biopython_reads_blast6(files):
    text = aligncli("search --evalue 1e-9 -f blast6", *files).out
    (result,) = SearchIO.parse(io.StringIO(text), "blast-tab")
    found = [
        [hsp.hit_id, str(hsp.hit_start + 1), str(hsp.hit_end), "+-"[hsp.hit_strand < 0]]
        for hit in result
        for hsp in hit
    ]
    ranked = table("search --evalue 1e-9", *files, columns="target,tstart,tend,strand")
    assert [row[0] for row in ranked] == ["one", "two", "one"]
    assert found == sorted(ranked, key=lambda row: row[0])


@pytest.mark.parametrize("options", ["--evalue 1e-9", "-k 25"])
def test_samtools_agrees_on_both_strands(options, files, peers):
    text = aligncli("search -f sam", options, *files).out
    checked = peers.samtools("calmd", text, files[1])
    lines = [line.split("\t") for line in checked.splitlines() if line[0] != "@"]
    assert sorted(int(line[1]) for line in lines) == [0, 4, 256, 272]
    assert checked.count("MD:Z:") == 3


def test_clustal(files):
    text = aligncli("search --evalue 1e-9 -f clustal", *files).out
    found = [[str(row.seq) for row in each] for each in AlignIO.parse(io.StringIO(text), "clustal")]
    assert found == table("search --evalue 1e-9", *files, columns="qaln,taln")


def test_plain_names_the_method_and_the_misses(files):
    text = aligncli("search --evalue 1e-9", *files).out
    assert "Hits:     3\n" in text
    assert "Hits:     none\n" in text
    assert "Method:   blast" in text
    assert "Method:   sw" in aligncli("search", DATA / "hbb_human.fa", DATA / "globins.fa").out


def test_bed_of_the_restriction_sites_of_lambda():
    rows = aligncli("search -k 0 -L GAATTC --strand plus -f bed", DATA / "lambda.fa.gz").rows
    assert [row[1:] for row in rows] == [
        [str(start), str(start + 6), "query", "0", "+"]
        for start in (21225, 26103, 31746, 39167, 44971)
    ]


@pytest.mark.parametrize("options", ["--evalue 1e-9", "-k 25"])
@pytest.mark.parametrize("output", ["plain", "sam", "tsv"])
def test_an_index_changes_no_byte(options, output, files, tmp_path):
    queries, genome = files
    assert aligncli("index", genome, "-o", tmp_path / "genome.idx").status == 0
    command = f"search {options} -f {output}"
    assert aligncli(command, queries, tmp_path / "genome.idx") == aligncli(command, queries, genome)


def test_a_dna_index_is_translated_for_a_protein(files, tmp_path):
    aligncli("index", files[1], "-o", tmp_path / "genome.idx")
    outcome = aligncli("search", DATA / "hbb_human.fa", tmp_path / "genome.idx")
    assert outcome.status == 0
    assert "genome.idx is DNA" in outcome.err


@pytest.mark.parametrize(
    "options", ["--all-ends", "-k 1 --evalue 1", "-k 1 --match 1", "-k 1 -f blast6"]
)
def test_options_of_the_other_kind_of_search(options):
    outcome = aligncli("search -l ACGT ACGT", options)
    assert outcome.status == 2
    assert "-k" in outcome.err


def test_best_keeps_the_closest_hits_of_each_query_on_any_target_and_strand(tmp_path):
    queries = write_fasta(tmp_path / "q.fa", {"exact": "GATTACAGG", "near": "GATTCCAGG"})
    targets = {"worse": "CCGATTAGAGGCC", "plus": "TTGATTACAGGTT", "minus": "AACCTGTAATCAA"}
    arguments = "search -k 2", queries, write_fasta(tmp_path / "t.fa", targets)
    columns = "query,target,strand,distance"
    assert len(table(*arguments, columns=columns)) == 6
    assert table(*arguments, "--best", columns=columns) == [
        ["exact", "plus", "+", "0"],
        ["exact", "minus", "-", "0"],
        ["near", "plus", "+", "1"],
        ["near", "minus", "-", "1"],
    ]


def test_codes_in_the_text_match_only_with_ambiguous_text():
    # R is A or G, and Y is C or T.
    command = "search -k 0 --strand plus -l GATTACA CCGRTTNCACCGYTTACACCGATTACA"
    assert table(command, columns="tstart") == [["21"]]
    assert table(command, "--ambiguous-text", columns="tstart") == [["3"], ["21"]]


@pytest.mark.parametrize("options", ["--method sw", "--method blast", "--iterations 2", "-k 2"])
def test_a_search_leaves_no_kernel_object_behind(files, options):
    """The program skips the last garbage collection, so nanobind reports one in a cycle."""
    command = [*PROGRAM, "search", *options.split(), *files]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "gene" in done.stdout
    assert "leaked" not in done.stderr
