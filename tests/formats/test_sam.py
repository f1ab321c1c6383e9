"""SAM and PAF, with samtools as the judge."""

import re
from random import Random

import pytest
from command_line import aligncli, table, write_fasta
from oracle import mutate, random_sequence

from aligncli import Scoring
from aligncli.core.alignments import NO_TARGET, Alignment
from aligncli.core.alphabets import DNA, reverse_complement
from aligncli.core.errors import DataError
from aligncli.core.paths import path_of_steps
from aligncli.core.records import Record, Reference
from aligncli.core.views import View
from aligncli.formats.method import MethodDescription
from aligncli.formats.writers.base import Style
from aligncli.formats.writers.sam import SamWriter

COMMANDS = [
    "local --strand both",
    "global --strand both --free-ends both",
    "global",
    "editdist --strand minus",
]


@pytest.fixture
def files(tmp_path):
    random = Random(5)
    targets = [random_sequence(random, 300, "ACGT" * 15 + "Nacgt") for _ in range(2)]
    reads = [
        mutate(random, target[at : at + 70], 0.03) for target in targets for at in (0, 99, 230)
    ]
    reads += [reverse_complement(read) for read in reads]
    reads += ["TTTT" + reads[1].replace("A", "R", 1) + "GG", ""]
    return write_fasta(tmp_path / "reads.fa", reads), write_fasta(tmp_path / "ref.fa", targets)


def records(text):
    return [line.split("\t") for line in text.splitlines() if not line.startswith("@")]


def tag(record, name):
    return next((field[5:] for field in record[11:] if field.startswith(name)), None)


@pytest.mark.parametrize("command", COMMANDS)
def test_samtools_agrees(command, files, peers):
    text = aligncli(command, *files, "-f sam").out
    ours, checked = records(text), records(peers.samtools("calmd", text, files[1]))
    assert [tag(each, "NM") for each in ours] == [tag(each, "NM") for each in checked]
    assert [tag(each, "MD") for each in ours] == [tag(each, "MD") for each in checked]
    assert all(tag(each, "MD") for each in ours if each[1] != "4")
    # One primary line for each read, from which the read comes back whole.
    empty = ">S13\n\n"  # which older versions of samtools leave out
    back = peers.samtools("fasta", text).upper()
    assert back.removesuffix(empty) == files[0].read_text().upper().removesuffix(empty)


def test_clips_flags_and_tags():
    (record,) = records(aligncli("local -l CCACCTGTAATCGGG AGATTACAGGT --strand both -f sam").out)
    assert " ".join(record) == (
        "query 16 target 2 255 3S10=2S * 0 0 CCCGATTACAGGTGG * NM:i:0 AS:i:20 MD:Z:10"
    )


def test_an_unmapped_pair():
    (record,) = records(aligncli("local -l CCCC GGGG -f sam").out)
    assert " ".join(record) == "query 4 * 0 0 * * 0 0 CCCC *"


def test_one_primary_line_when_a_query_spans_batches(tmp_path):
    targets = write_fasta(tmp_path / "t.fa", ["ACGA"] * 1500 + ["ACGT"])
    queries = write_fasta(tmp_path / "q.fa", ["ACGT", "ACGA"])
    found = records(aligncli("global -f sam", queries, targets).out)
    assert [each[:3] for each in found if each[1] != "256"] == [
        ["s0", "0", "s1500"],
        ["s1", "0", "s0"],
    ]
    assert len(found) == 3002


def test_repeated_targets_are_refused(tmp_path):
    (tmp_path / "a.fa").write_text(">a\nACGT\n>a\nACGT\n")
    outcome = aligncli("global -f sam", tmp_path / "a.fa")
    assert (outcome.status, outcome.out) == (1, "")
    assert "unique" in outcome.err


def test_paf_counts_from_zero(files):
    columns = "query,qlen,qstart,qend,strand,target,tlen,tstart,tend,matches,length,score,cigar"
    expected = [row for row in table(COMMANDS[0], *files, columns=columns) if row[-1] != "*"]
    found = aligncli(COMMANDS[0], *files, "-f paf").rows
    for row in found:
        row[2], row[7] = str(int(row[2]) + 1), str(int(row[7]) + 1)
    assert [[*row[:11], tag(row, "AS"), tag(row, "cg")] for row in found] == expected


def placed(outcome):
    """The name, flag, reference and position of each line."""
    assert outcome.status == 0, outcome.err
    return [" ".join(record[:4]) for record in records(outcome.out)]


@pytest.mark.parametrize("command", ["local", "search -k 0 --strand plus"])
def test_regions_of_one_query_have_one_primary_line(command, tmp_path):
    query = write_fasta(tmp_path / "q.fa", {"a": "CCCCCCGATTACA"})
    target = write_fasta(tmp_path / "t.fa", {"t": "TTGATTACATT"})
    regions = "--query-region a:1-6 --query-region a:7-13"
    outcome = aligncli(command, query, target, regions, "-f sam")
    assert [line for line in placed(outcome) if " 256 " not in line] == ["a 0 t 3"]
    assert outcome.err.count("one primary line") == 1


def test_a_repeated_name_has_one_primary_line(tmp_path):
    queries = tmp_path / "q.fa"
    queries.write_text(">a\nGATT\n>a\nATTACA\n>b\nTTAC\n>a\nGATTACA\n>c\nNN\n>b\nNN\n")
    target = write_fasta(tmp_path / "t.fa", {"t": "GATTACA"})
    outcome = aligncli("local --match 1 --mismatch -1 -f sam", queries, target)
    assert placed(outcome) == ["a 256 t 1", "a 0 t 2", "b 0 t 3", "a 256 t 1", "c 4 * 0"]
    assert outcome.err.count("several queries are named a") == 1


@pytest.mark.parametrize("options", ["", "--no-header"])
@pytest.mark.parametrize(
    "name", ["*x", "=x", "*", "é", *(f"x{mark}" for mark in "\\,\"'`()[]{}<>")]
)
def test_an_illegal_reference_name_is_refused(name, options, tmp_path):
    query = write_fasta(tmp_path / "q.fa", ["ACGT"])
    outcome = aligncli(
        "global -f sam", options, query, write_fasta(tmp_path / "t.fa", {name: "AC"})
    )
    assert (outcome.status, outcome.out) == (1, "")
    assert f"target ID {name}: it must be printable ASCII" in outcome.err


@pytest.mark.parametrize("name", ["@a", "a@b", "*", "é", "a\x7f", "x" * 255])
def test_an_illegal_query_name_is_refused(name, tmp_path):
    query = write_fasta(tmp_path / "q.fa", {name: "ACGT"})
    outcome = aligncli("global -f sam", query, write_fasta(tmp_path / "t.fa", ["ACGT"]))
    assert (outcome.status, outcome.out) == (1, "")
    assert f"query ID {name}: it must be at most 254" in outcome.err


def test_odd_but_legal_names_are_kept(peers, tmp_path):
    query, target = "*(a),[b]'" + "x" * 245, "@HLA-A*01:01|x=1;#~"
    files = [write_fasta(tmp_path / f"{len(name)}.fa", {name: "ACGT"}) for name in (query, target)]
    [record] = records(peers.samtools("view", aligncli("global -f sam", *files).out))
    assert (record[0], record[2]) == (query, target)


def sam_writer():
    return SamWriter(MethodDescription("local", Scoring().scheme(DNA)), Style())


def test_a_reference_too_long_for_sam_is_refused():
    with pytest.raises(DataError, match="longer than 2,147,483,647"):
        sam_writer().header([Reference("lungfish", 2**31)])


@pytest.mark.parametrize("before", [0, 10])
def test_qualities_stay_with_their_bases(before):
    read = Record("r", "AACCGGT", qualities="1234567", view=View(before, before // 2))
    target, path = Record("t", "NNNN"), path_of_steps("XXXX", query_start=1)
    results = [Alignment(read.on_strand(strand), target, 1, path) for strand in "-+-"]
    results += [Alignment(Record("s", "AC", qualities="!~"), NO_TARGET, 0)]
    results += [Alignment(Record("u", "AACCGGT", qualities="1234567"), target, 1, path)]
    assert [(each[1], *each[9:11]) for each in records(sam_writer().body(results))] == [
        ("16", "ACCGGTT", "7654321"),
        ("256", "ACCG", "2345"),
        ("272", "CCGG", "6543"),
        ("4", "AC", "!~"),
        ("0", "AACCGGT", "1234567"),
    ]


def test_only_protein_gets_a_note():
    outcome = aligncli("global -l MKWVTF MKWITF -f sam")
    assert re.fullmatch(r"Note: .* amino acids into N.*\n", outcome.err)
    assert records(outcome.out)[0][9] == "MKWVTF"
    assert aligncli("global -l ACGT ACGT -f sam").err == ""
