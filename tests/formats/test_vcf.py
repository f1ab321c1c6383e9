"""VCF as pysam's bcftools sees it, and the differences column."""

import re
import subprocess
import sys
from random import Random

import pytest
from command_line import aligncli, table, write_fasta
from oracle import mutate, random_sequence

from aligncli.core.alphabets import reverse_complement

# In a process of its own, since pysam catches only a part of what bcftools prints.
BCFTOOLS = """
import sys, pysam, pysam.bcftools as bcftools
vcf, reference, *samples = sys.argv[1:]
print(bcftools.norm("-c", "e", "--no-version", "-f", reference, vcf), end="=")
packed = pysam.tabix_index(vcf, preset="vcf", keep_original=True, force=True)
for sample in samples:
    print(bcftools.consensus("-s", sample, "-f", reference, packed), end="")
"""


def records(text):
    return [line.split("\t") for line in text.splitlines() if line[0] != "#"]


def checked_consensus(arguments, reference, samples, tmp_path):
    """Each sample's sequence by bcftools, which must find nothing to normalise."""
    vcf = tmp_path / "out.vcf"
    assert aligncli("compare --samples records", arguments, "-r", reference, "-o", vcf).status == 0
    command = [sys.executable, "-c", BCFTOOLS, vcf, reference, *samples]
    normalised, _, fasta = subprocess.check_output(command, text=True).rpartition("=")
    assert records(normalised) == records(vcf.read_text()) != []
    return ["".join(entry.split("\n")[1:]) for entry in fasta.split(">")[1:]]


LEFT, RIGHT = (random_sequence(Random(seed), 100) for seed in (10, 11))


@pytest.mark.parametrize("letters", ["ACGT", "AAAC"])
@pytest.mark.parametrize("strand", [str, reverse_complement])
def test_consensus_rebuilds_each_query(letters, strand, tmp_path):
    random = Random(1)
    middle = random_sequence(random, 120, letters)
    middles = [mutate(random, middle, 0.1, letters) for _ in range(40)]
    middles += [middle[7:], middle[:-7], "GG" + middle + "TT", "G" + middle[3:], middle]
    reference, *queries = (LEFT + each + RIGHT for each in [middle, *middles])
    arguments = write_fasta(tmp_path / "queries.fa", map(strand, queries))
    samples = [f"s{number}" for number in range(len(queries))]
    path = write_fasta(tmp_path / "reference.fa", {"chr1": reference})
    assert checked_consensus(arguments, path, samples, tmp_path) == queries


def test_what_is_unknown_is_not_called(tmp_path):
    reference = random_sequence(Random(2), 40) + "A" + random_sequence(Random(3), 60)
    head, tail = reference[:40], reference[41:]
    queries = {
        "changed": head + "G" + tail,
        "same": reference.lower(),
        "other": head + "U" + tail,
        "masked": head + "N" + tail,
        "mixed": head + "Y" + tail,
        "short_run": head[:30] + "N" * 12 + tail[10:],
        "elsewhere": tail[5:],
    }
    files = write_fasta(tmp_path / "in.fa", queries), write_fasta(tmp_path / "to.fa", [reference])
    outcome = aligncli("compare --samples records -f vcf", files[0], "-r", files[1])
    assert outcome.rows[-3][9:] == list(queries)
    assert [" ".join(row[1:]) for row in records(outcome.out)] == [
        "41 . A G,T . PASS AC=1,1;AN=3 GT 1 0 2 . . . .",
        "41 . A C,T . mixed . GT . . . . 1/2 . .",
    ]


REFERENCE = "GATTACAGGCTCAGTTAGCA"


@pytest.mark.parametrize(
    ("queries", "expected"),
    [
        (
            ["GATTACAGGCACAGTTAGCA", "GATTACAGGCGCAGTTAGCA", "GATTACAGGCGCAGTTAGCA"],
            ["11 T A,G AC=1,2;AN=3 1 2 2"],
        ),
        (  # a substitution under another sample's deletion
            ["GATTACAGGCTTAGCA", "GATTACAGGCTCTGTTAGCA", REFERENCE],
            ["10 CTCAG C AC=1;AN=2 1 . 0", "13 A T,* AC=1,1;AN=3 2 1 0"],
        ),
        (  # two deletions and a substitution at one position
            ["GATTACAGGCTTAGCA", "GATTACAGGCCAGTTAGCA", "GATTACAGGATCAGTTAGCA"],
            ["10 CTCAG ATCAG,C,CCAG AC=1,1,1;AN=3 2 3 1"],
        ),
        (  # filled up to the length of the deletion, the first substitution would hide the second
            ["GATTACAGGCTTAGCA", "GATTACAGGATCTGTTAGCA"],
            ["10 C A AC=1;AN=1 . 1", "10 CTCAG C AC=1;AN=1 1 .", "13 A T,* AC=1,1;AN=2 2 1"],
        ),
    ],
)
def test_the_alleles_of_a_site_share_a_line(queries, expected, tmp_path):
    queries = [LEFT + each + RIGHT for each in queries]
    arguments = write_fasta(tmp_path / "queries.fa", queries)
    path = write_fasta(tmp_path / "reference.fa", {"chr1": LEFT + REFERENCE + RIGHT})
    samples = [f"s{number}" for number in range(len(queries))]
    assert checked_consensus(arguments, path, samples, tmp_path) == queries
    lines = records((tmp_path / "out.vcf").read_text())
    found = [[str(int(row[1]) - len(LEFT)), *row[3:5], row[7], *row[9:]] for row in lines]
    assert list(map(" ".join, found)) == expected


@pytest.mark.parametrize(
    "reference",
    [
        "GATTACAGNNTCAGTTAGCA",
        "GATTACAGYCTCAGTTAGCA",  # though G is neither C nor T
        "GATTACAGNATCAGTTAGCA",
        "GATTACAGNNNNNTCAGTTAGCA",
        "GATTACAGNTCAGTTAGCA",
    ],
)
def test_nothing_is_called_at_or_beside_a_code_of_the_reference(reference, tmp_path):
    query, place = REFERENCE[:-2] + "GA", len(reference) - 1
    assert table("global -l", query, reference, columns="differences") == [[f"C{place}G"]]
    files = [
        write_fasta(tmp_path / name, [LEFT + letters + RIGHT])
        for name, letters in (("q.fa", query), ("t.fa", reference))
    ]
    lines = records(aligncli("compare -f vcf", files[0], "-r", files[1]).out)
    passing = [line[1:5] for line in lines if line[6] == "PASS"]
    assert passing == [[str(len(LEFT) + place), ".", "C", "G"]]


def test_names_are_made_unique_or_refused(tmp_path):
    path = tmp_path / "twice.fa"
    path.write_text(f">a\n{LEFT}A{RIGHT}\n>a\n{LEFT}T{RIGHT}\n")
    one = write_fasta(tmp_path / "one.fa", [f"{LEFT}A{RIGHT}"])
    outcome = aligncli("compare -f vcf", path, "-r", one)
    assert (outcome.rows[-2][9:], "a_2" in outcome.err) == (["a", "a_2"], True)
    assert "the ID a is repeated" in aligncli("compare -f vcf", one, "-r", path).err


@pytest.mark.parametrize("command", ["global", "local", "global --splice"])
@pytest.mark.parametrize("output", ["-f vcf", "--format=VCF", "-o out.vcf.gz"])
def test_one_alignment_gives_no_variants(command, output, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in "my sample.fa", "reference.fa":
        write_fasta(tmp_path / name, [LEFT])
    outcome = aligncli(command, "'my sample.fa' reference.fa", output)
    assert (outcome.status, outcome.out, list(tmp_path.glob("out*"))) == (2, "", [])
    assert "aligncli compare -r reference.fa 'my sample.fa' -f vcf" in outcome.err


@pytest.mark.parametrize("command", ["global", "editdist", "global --target-region s0:11-"])
def test_the_differences_turn_the_target_into_the_query(command, tmp_path):
    random = Random(4)
    target = random_sequence(random, 90)
    skipped = 10 * ("region" in command)
    queries = [mutate(random, target[skipped:], 0.2) for _ in range(20)]
    files = write_fasta(tmp_path / "in.fa", queries), write_fasta(tmp_path / "to.fa", [target])
    for query, [listed] in zip(queries, table(command, *files, columns="differences"), strict=True):
        letters = ["", *target]
        for change in listed.split(","):
            old, first, last, kind, new = re.fullmatch(
                r"([A-Z]?)(\d+)_?(\d*)(ins|del|)(.*)", change
            ).groups()
            assert old in ("", target[int(first) - 1])
            for place in range(int(first), int(last or first) + 1):
                letters[place] = letters[place] + new if kind == "ins" else new
        assert "".join(letters) == target[:skipped] + query


def test_neutral_columns_are_no_differences_and_no_positives():
    arguments, columns = "global -l GATNACAGR GATTACAGC", "differences,positives"
    assert table(arguments, columns=columns) == [["C9R", "7"]]
    assert table("global -l GATTACA gattaca", columns=columns) == [[".", "7"]]
