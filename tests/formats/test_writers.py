import io
import re

from Bio import Align, AlignIO, SeqIO
from command_line import DATA, aligncli, table

PAIRS = (DATA / "hbb_human.fa", DATA / "globins.fa")


def test_plain():
    assert aligncli("local -l CCACCTGTTAATCGG GATTACAGGT --strand minus --width 6").out == (
        "Query:    query (15 nt, minus strand)\n"
        "Target:   target (10 nt)\n"
        "Method:   local, dna\n"
        "Scoring:  match 2, mismatch -3; gap open 7, extend 2\n"
        "Score:    13\n"
        "Identity: 10/11 (90.9%)\n"
        "Gaps:     1/11 (9.1%)\n"
        "Cover:    73.3% of the query, 100.0% of the target\n"
        "\n"
        "query  13 GATTAA 8\n"
        "          |||| |\n"
        "target  1 GATT-A 5\n"
        "\n"
        "query   7 CAGGT 3\n"
        "          |||||\n"
        "target  6 CAGGT 10\n"
        "\n"
    )


def test_colour_changes_nothing_else():
    coloured = aligncli("global --color always", *PAIRS).out
    assert re.sub(r"\x1b\[\d+m", "", coloured) == aligncli("global", *PAIRS).out != coloured


def test_biopython_reads_clustal_back():
    text = aligncli("local -f clustal", *PAIRS).out
    found = [
        [query.id, target.id, str(query.seq), str(target.seq)]
        for query, target in AlignIO.parse(io.StringIO(text), "clustal")
    ]
    assert found == table("local", *PAIRS, columns="query,target,qaln,taln")


def test_clustal_conservation_line():
    text = aligncli("global -l WSCWKW WTAWDW -f clustal").out
    assert Align.read(io.StringIO(text), "clustal").column_annotations == {
        "clustal_consensus": "*:.*.*"
    }


def test_biopython_reads_fasta_back():
    records = SeqIO.parse(io.StringIO(aligncli("global -f fasta", *PAIRS).out), "fasta")
    rows = table("global", *PAIRS, columns="qaln,taln")
    assert [str(record.seq) for record in records] == [row for pair in rows for row in pair]


def test_tsv_columns():
    columns = "qlen,tlen,length,matches,mismatches,gaps,gap_opens,identity,cigar,transcript"
    assert aligncli("global -l AACCTTGA AACCGGTTGC --columns", columns).rows == [
        columns.split(","),
        ["8", "10", "10", "7", "1", "2", "1", "70", "4=2D3=1X", "MMMMIIMMMR"],
    ]


def test_an_empty_alignment():
    rows = table("local -l CCCC GGGG", columns="score,qstart,qend,cigar,identity,qaln")
    assert rows == [["0", "0", "0", "*", "0", ""]]


def test_tabs_in_text_do_not_break_tsv():
    assert table("lcs -l", ["a\tb\n", "a\tb\n"], columns="lcs,score") == [[r"a\tb\n", "4"]]
