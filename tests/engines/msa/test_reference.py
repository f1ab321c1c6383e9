"""--reference, --keep-length and --insertions-out."""

from random import Random

import pytest
from command_line import aligncli, write_fasta
from oracle import AMINO_ACIDS, mutate, random_sequence

from aligncli import DataError, Msa, Output
from aligncli.core.alphabets import reverse_complement
from aligncli.engines.msa import fixed_columns

REFERENCE = "GATTACAGGCTCAGTTAGCATCGGATCCA"
RELATIVES = {
    "inserted": REFERENCE[:10] + "AAAA" + REFERENCE[10:],
    "shorter": REFERENCE[:10] + "AAA" + REFERENCE[10:20].lower(),
    "overhang": "CCC" + REFERENCE + "TT",
    "empty": "",
}


@pytest.fixture
def files(tmp_path):
    reference = write_fasta(tmp_path / "reference.fa", {"ref": REFERENCE})
    return write_fasta(tmp_path / "in.fa", RELATIVES), "--reference", reference


def test_the_longest_insertion_at_a_place_counts_against_the_memory(tmp_path):
    relatives = {"long": REFERENCE + "T" * 5000} | {f"s{n}": REFERENCE + "T" for n in range(200)}
    reference = write_fasta(tmp_path / "reference.fa", {"ref": REFERENCE})
    job = Msa(reference=reference, max_memory="62M")
    with pytest.raises(DataError, match="keeping insertions"):
        job.run(relatives).write(tmp_path / "out.fa")


def test_insertions_are_dropped_and_listed(files, tmp_path):
    listing = tmp_path / "insertions.tsv"
    assert aligncli("msa -f tsv --keep-length --insertions-out", listing, *files).rows == [
        ["id", "row"],
        ["ref", REFERENCE],
        ["inserted", REFERENCE],
        ["shorter", REFERENCE[:10] + REFERENCE[10:20].lower() + "-" * 9],
        ["overhang", REFERENCE],
        ["empty", "-" * 29],
    ]
    expected = "id after start letters,inserted 10 11 AAAA,shorter 10 11 AAA,overhang 0 1 CCC,"
    expected = (expected + "overhang 29 33 TT,").replace(" ", "\t").replace(",", "\n")
    assert listing.read_text() == expected
    listing.unlink()
    assert "ref " in aligncli("msa --keep-length --insertions-out", listing, *files).out
    assert listing.read_text() == expected


@pytest.mark.parametrize(("letters", "length"), [("ACGT", 6000), (AMINO_ACIDS, 150)])
def test_no_letter_is_lost(letters, length, kernel_set, monkeypatch, tmp_path):
    monkeypatch.setattr(fixed_columns, "_RECORDS_IN_A_TASK", 2)
    random = Random(1)
    reference = random_sequence(random, length, letters)
    relatives = [mutate(random, reference, 0.03, letters) for _ in range(9)]
    path, listing = write_fasta(tmp_path / "ref.fa", {"ref": reference}), tmp_path / "listing"
    whole = Msa(reference=path).align(relatives).rows
    assert [row.replace("-", "") for row in whole] == [reference, *relatives]
    job = Msa(reference=path, keep_length=True, threads=3)
    kept = job.align(relatives).rows
    assert kept == [
        "".join(letter for letter, own in zip(row, whole[0], strict=True) if own != "-")
        for row in whole
    ]
    job.run(relatives).write(Output(tmp_path / "out.fa", insertions_out=listing, header=False))
    rebuilt = {f"seq{number}": row.replace("-", "") for number, row in enumerate(kept[1:], 1)}
    for name, _, start, inserted in map(str.split, listing.read_text().splitlines()):
        rebuilt[name] = rebuilt[name][: int(start) - 1] + inserted + rebuilt[name][int(start) - 1 :]
    assert list(rebuilt.values()) == relatives


def test_a_gap_goes_leftmost_in_a_long_repeat(tmp_path):
    random = Random(2)
    left, right = random_sequence(random, 3000) + "G", "G" + random_sequence(random, 3000)
    path = write_fasta(tmp_path / "ref.fa", [left + "CAT" * 80 + right])
    [_, row] = Msa(reference=path, keep_length=True).align([left + "CAT" * 78 + right]).rows
    assert row == left + "-" * 6 + "CAT" * 78 + right


def test_an_alignment_keeps_its_columns(files, tmp_path):
    rows = {"one": REFERENCE[:10] + "AAAA" + REFERENCE[10:] + "-"}
    rows["two"] = REFERENCE[:10] + "----" + REFERENCE[10:] + "-"
    existing = write_fasta(tmp_path / "old.fa", rows)
    found = dict(aligncli("msa -f tsv --keep-length", existing, "--add", files[0]).rows[1:])
    assert list(found) == [*rows, *RELATIVES]
    assert found.items() >= rows.items()
    assert found["inserted"] == rows["one"]
    assert {len(row) for row in found.values()} == {34}


def test_rows_are_written_before_the_input_ends(tmp_path):
    """A fault far down the input comes after the first rows have been printed."""
    reference = write_fasta(tmp_path / "ref.fa", [random_sequence(Random(3), 5000)])
    path = tmp_path / "many.fa"
    path.write_text(reference.read_text() * 1500 + ">bad\nACGT%\n")
    outcome = aligncli("msa --keep-length -f fasta -j 1 --reference", reference, path)
    assert (outcome.status, "record bad" in outcome.err) == (1, True)
    assert outcome.out.count(">") > 500


def test_a_record_on_the_other_strand(tmp_path):
    genome = random_sequence(Random(4), 800)
    path = write_fasta(tmp_path / "in.fa", {"same": genome, "other": reverse_complement(genome)})
    arguments = (
        "msa --keep-length -f tsv",
        path,
        "--reference",
        write_fasta(tmp_path / "r", [genome]),
    )
    outcome = aligncli(*arguments)
    assert aligncli(*arguments, "--adjust-direction") == outcome
    assert [row for _, row in outcome.rows[1:]] == [genome] * 3
    assert outcome.err == "Note: reverse-complemented other\n"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--order tree", "--reference does not go with --order"),
        ("--keep-length --guide-tree-out tree", "--guide-tree-out does not go with --reference"),
        ("--insertions-out listing", "--keep-length"),
        ("--shard 1/2", "--keep-length"),
        ("--shard 1/2 --keep-length", "-f fasta"),
        ("--add more.fa", "--add does not go with --reference"),
    ],
)
def test_refusals(options, message, files, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    outcome = aligncli("msa", options, *files)
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err


def test_a_reference_is_one_record(files):
    outcome = aligncli("msa", files[2], "--reference", files[0])
    assert outcome.status == 1
    assert f"{files[0]}: a reference is one record" in outcome.err
    assert aligncli("msa --keep-length", files[0]).status == 2
