"""VCF as pysam's bcftools sees it, and the differences column."""

import re
import subprocess
import sys
from random import Random

import pytest
from command_line import aligncli, table, write_fasta
from oracle import mutate, random_sequence

from aligncli.core.strands import reverse_complement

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
    assert aligncli(*arguments, reference, "-o", vcf).status == 0
    command = [sys.executable, "-c", BCFTOOLS, vcf, reference, *samples]
    normalised, _, fasta = subprocess.check_output(command, text=True).rpartition("=")
    assert records(normalised) == records(vcf.read_text()) != []
    return ["".join(entry.split("\n")[1:]) for entry in fasta.split(">")[1:]]


@pytest.mark.parametrize("letters", ["ACGT", "AAAC"])
@pytest.mark.parametrize("options", ["", "--strand minus", "--match 1 --mismatch -9 --gap 1"])
def test_consensus_rebuilds_each_query(letters, options, tmp_path):
    random = Random(1)
    reference = random_sequence(random, 120, letters)
    queries = [mutate(random, reference, 0.15, letters) for _ in range(40)]
    queries += [
        reference[7:],
        reference[:-7],
        "GG" + reference + "TT",
        "G" + reference[3:],
        reference,
    ]
    given = list(map(reverse_complement, queries)) if "minus" in options else queries
    arguments = "global", options, write_fasta(tmp_path / "queries.fa", given)
    samples = [f"s{number}" for number in range(len(queries))]
    path = write_fasta(tmp_path / "reference.fa", {"chr1": reference})
    assert checked_consensus(arguments, path, samples, tmp_path) == queries


def test_an_indel_is_left_aligned_beyond_its_region(tmp_path):
    left, right = "GATCGGT" + "CA" * 6, "CACATTGGCATGCCGTAG"
    path = write_fasta(tmp_path / "reference.fa", {"chr1": left + right + "AAAC"})
    queries = [right[2:], "TT" + right, right[:-1] + "T"]
    region = f"--target-region chr1:{len(left) + 1}-{len(left + right)}"
    arguments = "global", region, write_fasta(tmp_path / "queries.fa", queries)
    found = checked_consensus(arguments, path, ["s0", "s1", "s2"], tmp_path)
    assert found == [left + query + "AAAC" for query in queries]
    assert records((tmp_path / "out.vcf").read_text())[0][1:5] == ["7", ".", "TCA", "T"]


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
    outcome = aligncli("global --free-ends both -f vcf", *files)
    assert outcome.rows[-3][9:] == list(queries)
    assert [" ".join(row[1:]) for row in records(outcome.out)] == [
        "41 . A G . . AC=1;AN=2 GT 1 0 . . . . .",
        "41 . A T . . AC=1;AN=2 GT . 0 1 . . . .",
    ]


def test_names_are_made_unique_or_refused(tmp_path):
    path = tmp_path / "twice.fa"
    path.write_text(">a\nGATTACAGG\n>a\nGATTTCAGG\n")
    one = write_fasta(tmp_path / "one.fa", ["GATTACAGG"])
    outcome = aligncli("local -f vcf", path, one)
    assert (outcome.rows[-2][9:], "a_2" in outcome.err) == (["a", "a_2"], True)
    assert "unique target IDs" in aligncli("local -f vcf", one, path).err


@pytest.mark.parametrize("arguments", ["MKVLE MKVLD", "ACGT ACCT --shard 1/2"])
def test_refusals(arguments):
    outcome = aligncli("global -f vcf -l", arguments)
    assert (outcome.status, outcome.out) == (2, "")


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
