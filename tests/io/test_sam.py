"""SAM and PAF, with samtools as the judge."""

import subprocess
from random import Random

import pytest
from command_line import aligncli, table, write_fasta
from oracle import mutate, random_sequence

from aligncli.records import reverse_complement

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


def samtools(*arguments, text):
    done = subprocess.run(["samtools", *arguments], input=text, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "different NM" not in done.stderr
    return records(done.stdout)


def records(text):
    return [line.split("\t") for line in text.splitlines() if not line.startswith("@")]


def tag(record, name):
    return next((field[5:] for field in record[11:] if field.startswith(name)), None)


@pytest.mark.parametrize("command", COMMANDS)
def test_samtools_agrees(command, files):
    text = aligncli(command, *files, "-f sam").out
    ours, checked = records(text), samtools("calmd", "-", files[1], text=text)
    assert [tag(each, "NM") for each in ours] == [tag(each, "NM") for each in checked]
    assert all(tag(each, "MD") for each in checked if each[1] != "4")
    # One primary line for each read, from which the read comes back whole.
    back = samtools("fasta", "-", text=text)
    assert "".join(line + "\n" for (line,) in back).upper() == (
        files[0].read_text().upper().removesuffix(">S13\n\n")
    )


def test_clips_flags_and_tags():
    (record,) = records(aligncli("local -l CCACCTGTAATCGGG AGATTACAGGT --strand both -f sam").out)
    assert " ".join(record) == (
        "query 16 target 2 255 3S10=2S * 0 0 CCCGATTACAGGTGG * NM:i:0 AS:i:20"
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
