"""IDs stay whole, and stay text, in every format of pairs."""

import io
import json

import pytest
from Bio import AlignIO
from command_line import aligncli, write_fasta

NAMES = ["it's(a):b,c;[d]", "<b>&amp;\\n", "é" * 100 + "x" * 50, '"quoted"{0}%s']
PAIRS = [(one, other) for at, one in enumerate(NAMES) for other in NAMES[at + 1 :]]


@pytest.fixture
def path(tmp_path):
    return write_fasta(tmp_path / "in.fa", {name: "GATTACA"[at:] for at, name in enumerate(NAMES)})


@pytest.mark.parametrize(("name", "place"), [("tsv", 1), ("sam", 2), ("paf", 5)])
def test_tables(name, place, path):
    rows = aligncli("global --no-header -f", name, path).rows
    assert [(row[0], row[place]) for row in rows] == PAIRS


def test_jsonl_has_the_values_of_tsv(path):
    options = "--gap 0.5 --columns query,target,score,identity,cigar,count"
    objects = list(map(json.loads, aligncli("global -f jsonl", options, path).out.splitlines()))
    header, *rows = aligncli("global", options, path).rows
    assert [(each["query"], each["target"]) for each in objects] == PAIRS
    assert [{key: str(value) for key, value in each.items()} for each in objects] == [
        dict(zip(header, row, strict=True)) for row in rows
    ]


def test_one_clustal_stream_holds_several_alignments(path):
    alignments = AlignIO.parse(io.StringIO(aligncli("global -f clustal", path).out), "clustal")
    assert [tuple(row.id for row in alignment) for alignment in alignments] == PAIRS
