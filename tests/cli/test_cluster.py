"""`cluster` as it is typed: its files, and what it refuses."""

import gzip

import pytest
from command_line import DATA, aligncli, write_fasta

from aligncli import Cluster

GLOBINS = DATA / "globins.fa"
GENE = "ATGGCTAAAGGTGAAGAACTGTTCACCGGTGTTGTTCCGATCCTGGTTGA"


def test_the_members_have_the_identity_that_global_gives():
    rows = aligncli("cluster", GLOBINS, "--identity 80 -o /dev/null --members-out -").rows
    pairs = aligncli(
        "global", GLOBINS, GLOBINS, "--free-ends both --columns query,target,identity"
    ).rows
    assert rows[0] == ["member", "representative", "identity"]
    assert len(rows) == 46
    assert 5 < len({row[1] for row in rows}) < 30
    assert set(map(tuple, rows[1:])) <= set(map(tuple, pairs))
    frame = Cluster(80).run(GLOBINS).to_pandas()
    assert frame.values.tolist() == [[*names, float(identity)] for *names, identity in rows[1:]]


def test_several_files_give_headers_sizes_and_cd_hits_list(tmp_path):
    one = write_fasta(tmp_path / "1.fa", {"a the gene": GENE, "other": "ACGT" * 10})
    other = write_fasta(tmp_path / "2.fa", {"b": "TCAACCAGGATCGGAACAACACCGGTGAACTGTTCTTCAC"})
    members = tmp_path / "members.clstr.gz"
    outcome = aligncli("cluster", one, other, "--sizes --members-out", members)
    assert outcome.out == f">a;size=2 the gene\n{GENE}\n>other;size=1\n{'ACGT' * 10}\n"
    assert gzip.decompress(members.read_bytes()).decode().splitlines() == [
        ">Cluster 0",
        "0\t50nt, >a... *",
        "1\t40nt, >b... at -/97.50%",
        ">Cluster 1",
        "0\t40nt, >other... *",
    ]


def test_an_abundant_piece_that_stands_for_a_whole_gets_a_note(tmp_path):
    records = write_fasta(tmp_path / "1.fa", {"whole;size=2": GENE, "piece;size=7": GENE[:20]})
    assert "it has 20 letters and that has 50" in aligncli("cluster", records).err


def test_sizes_replace_those_in_the_headers(tmp_path):
    records = write_fasta(tmp_path / "1.fa", {"a;size=2;x=1": GENE, "b;size=7;": GENE[:45]})
    assert aligncli("cluster", records).out.startswith(">b;size=7;\n")
    assert aligncli("cluster --sizes", records).out.startswith(">b;size=9;\n")


@pytest.mark.parametrize(
    ("options", "status", "cause"),
    [
        ("--identity 0.97", 2, "for 97%, write 97"),
        ("--identity 0", 2, "at 0% all records are alike"),
        ("--identity 101", 2, "no percentage"),
        ("--min-cover 0.8", 2, "for 80%, write 80"),
        ("--members-out -", 2, "would mix on standard output"),
        ("--alphabet text", 2, "DNA or protein"),
        ("-o out.tsv", 2, "cannot be written as .tsv"),
        ("--max-memory 65M", 1, "raise --max-memory"),
        (str(DATA / "16s.fa"), 1, "looks like protein"),
    ],
)
def test_misuse_is_refused(options, status, cause):
    outcome = aligncli("cluster", GLOBINS, options)
    assert outcome[:2] == (status, "")
    assert cause in outcome.err
