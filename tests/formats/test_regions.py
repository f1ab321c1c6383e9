from random import Random

import pytest
from command_line import aligncli, table, write_fasta
from oracle import random_sequence

from aligncli.core.alphabets import reverse_complement

GENOME = random_sequence(Random(1), 3000)
PLACES = "target,tlen,strand,qstart,qend,tstart,tend"


@pytest.fixture
def genome(tmp_path):
    return write_fasta(tmp_path / "genome.fa", {"x:1-2": "GGG", "x": "ACA", "chr1": GENOME})


@pytest.mark.parametrize(
    ("region", "letters"),
    [
        ("chr1:100-200", GENOME[99:200]),
        ("chr1:2,990", GENOME[2989:]),
        ("chr1:2990-", GENOME[2989:]),
        ("chr1:-5", GENOME[:5]),
        ("chr1:2990-9999", GENOME[2989:]),
        ("x", "ACA"),
        ("{x:1-2}", "GGG"),
        ("{x}:1-2", "AC"),
    ],
)
def test_forms(region, letters, genome):
    both = f"--query-region {region} --target-region {region}"
    assert table("lcs", genome, both, columns="lcs") == [[letters]]


@pytest.mark.parametrize(
    ("region", "cause"),
    [
        ("chr2", "no record"),
        ("x:0-2", "from 1 to 3"),
        ("x:3-2", "from 1 to 3"),
        ("x:4", "from 1 to 3"),
        ("x:1-2", "braces"),
    ],
)
def test_refusals(region, cause, genome):
    status, _, message = aligncli("lcs", genome, genome, "--query-region", region)
    assert status == 1
    assert cause in message
    assert "genome.fa" in message


@pytest.mark.parametrize(
    "command",
    [
        "local --strand both",
        "search --evalue 1e-9",
        "search --method sw --evalue 1e-9",
        "search -k 0",
    ],
)
@pytest.mark.parametrize("is_indexed", [False, True])
def test_coordinates_are_those_of_the_whole_record(command, is_indexed, genome, tmp_path):
    read = write_fasta(
        tmp_path / "read.fa", ["N" * 10 + reverse_complement(GENOME[1200:1260]) + "NN"]
    )
    if is_indexed and command.startswith("search"):
        aligncli("index", genome, "-o", genome := tmp_path / "genome.idx")
    run = command, read, genome, "--query-region s0:11-70 --target-region chr1:1001-2000"
    assert table(*run, columns=PLACES) == [["chr1", "3000", "-", "11", "70", "1201", "1260"]]
    sam = aligncli(*run, "--target-region chr1:1-50 -f sam").rows
    assert [row for row in sam if row[0] == "@SQ"] == [["@SQ", "SN:chr1", "LN:3000"]]
    assert sam[3][1:6] == ["16", "chr1", "1201", "255", "2H60=10H"]


def test_rows_of_a_multiple_alignment_name_their_range(genome):
    rows = aligncli("msa -f tsv --no-header --region chr1:5-30 --region x", genome).rows
    assert [(name, row.replace("-", "")) for name, row in rows] == [
        ("chr1/5-30", GENOME[4:30]),
        ("x", "ACA"),
    ]


def test_any_text_is_a_region_or_gets_a_message(genome):
    random = Random(2)
    pieces = ["chr1", "x", ":", ":", "-", ",", "{", "}", "0", "7", "9" * 30, "²", "٣", " "]
    for _ in range(150):
        region = "".join(random.choices(pieces, k=random.randint(1, 6)))
        status, _, message = aligncli(
            "lcs --columns score", genome, genome, [f"--query-region={region}"]
        )
        assert status == 0 or (status, message.count("Error: ")) == (1, 1), region
