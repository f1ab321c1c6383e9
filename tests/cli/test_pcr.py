"""`pcr` as it is typed: primers, tables of assays, and formats."""

import json
import shutil

import pytest
from command_line import DATA, aligncli, table, write_fasta

FORWARD, REVERSE, PROBE = "GTGYCAGCMGCCGCGGTAA", "GGACTACNVGGGTWTCTAAT", "TGGGCGTAAAGCG"
PAIR, GENES = f"pcr -F {FORWARD} -R {REVERSE}", DATA / "16s.fa"
ROW = "V4", FORWARD, REVERSE, PROBE


@pytest.mark.parametrize(
    "text",
    [
        "{}\t{}\t{}\t{}\n",
        "{} {}   {}  {}",
        "\ufeffName,Forward,Reverse,Probe\r\n{},{},{},{}\r\n,,,\r\n",
        'sep=;\n"Assay";"Forward primer (5\'-3\')";"Reverse primer";"Probe"\n"{}";"{}";"{}";"{}"\n',
        "# 16S, from the freezer\n\n{}, 5'-{}-3', 5\u2032-{}-3\u2032, FAM-{}-BHQ1\n",
        "#name\tfwd\trev\tprobe\n{}\t{}\t{}\t/56-FAM/{}/3IABkFQ/\t\t\n",
        'Table S1. Primers,,,,\nname,forward,reverse,probe,notes\n{},{},{},{},"ran\nwell"\n',
        "{}\t{}\t{}\t{} MGB\n",
        "{};6-FAM-{};{};5'-[VIC]{}-ZEN-IBFQ-3'\n",
        "Rev name,Rev seq,Assay,Tm,Fwd name,Fwd seq,Probe\n806R,{2},{0},55,515F,{1},{3}\n",
    ],
)
def test_a_table_as_people_save_it_gives_the_same_rows(tmp_path, text):
    (path := tmp_path / "assays.csv").write_bytes(text.format(*ROW).encode())
    expected = aligncli(PAIR, "--probe", PROBE, GENES, "-f tsv").out.replace("\npcr\t", "\nV4\t")
    assert aligncli("pcr --primers", path, GENES, "-f tsv") == (0, expected, "")
    assert expected.count("\n") > 5


def test_a_numbered_assay_is_no_comment_and_one_that_is_left_out_gets_a_note(tmp_path):
    (path := tmp_path / "a.csv").write_text(f"#1,{FORWARD},{REVERSE}\n#old,{FORWARD},{REVERSE}\n")
    outcome = aligncli("pcr --no-header --columns assay --primers", path, GENES)
    assert set(outcome.out.split()) == {"#1"}
    assert "line 2: it starts with #" in outcome.err


def test_primers_may_be_typed_as_on_an_order_form():
    typed = [
        "-F",
        "5'-gtg yca gcm gcc gcg gta a-3'",
        "-R",
        REVERSE.replace("N", "I").replace("T", "U"),
    ]
    assert aligncli("pcr", typed, GENES) == aligncli(PAIR, GENES)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "there are no assays"),
        ("name,forward,reverse\n", "there are no assays"),
        (f">a\n{FORWARD}\n", "this is FASTA"),
        (f"a,{FORWARD},{REVERSE}\nb,{FORWARD},\n", "line 2: 'b GTGYCAGCMGCCGCGGTAA' is no assay"),
        (f"a,{FORWARD},GGAEC\n", "line 1, the reverse primer has 'E'"),
        (f"a,3'-{FORWARD}-5',{REVERSE}\n", "written from its 3' end"),
        (f"a,{FORWARD},{REVERSE}\n" * 2, "line 2: the name a is repeated"),
    ],
)
def test_a_bad_table_is_refused_with_the_place(tmp_path, text, cause):
    (path := tmp_path / "assays.csv").write_text(text)
    status, out, err = aligncli("pcr --primers", path, GENES)
    assert (status, out) == (1, "")
    assert str(path) in err
    assert cause in err


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("pcr", "give the primers with -F and -R, or --primers"),
        (f"pcr -F {FORWARD}", "-F needs -R"),
        (f"{PAIR} --min-size 6000", "--min-size is above --max-size"),
        (f"{PAIR} --misses -f bed", "--misses does not go with -f bed"),
        (f"{PAIR} -k 19", "binds everywhere"),
    ],
)
def test_misuse_is_refused(arguments, cause):
    status, _, err = aligncli(arguments, GENES)
    assert status == 2
    assert cause in err


def test_proteins_are_refused():
    assert "looks like protein" in aligncli(PAIR, DATA / "globins.fa").err


def test_an_assay_with_no_product_gets_a_note_with_the_nearest_miss():
    status, out, err = aligncli(PAIR, GENES, "--max-size 200")
    assert (status, out) == (0, "")
    assert "gives no product" in err
    assert "too long, at 29" in err


def test_a_miss_has_no_values_but_its_reason(tmp_path):
    targets = write_fasta(tmp_path / "t.fa", {'a"b': "ACGT" * 50})
    row = json.loads(aligncli(PAIR, targets, "--misses -f jsonl").out)
    assert {name: value for name, value in row.items() if value is not None} == {
        "assay": "pcr",
        "target": 'a"b',
        "reason": "neither primer has a site within 2 mismatches",
    }


def test_bed_has_a_row_on_each_side_of_an_origin(tmp_path):
    letters = "ATTAGATACCCTGGTAGTCC" + "C" * 30 + "GTGCCAGCAGCCGCGGTAA" + "T" * 31
    circle = write_fasta(tmp_path / "t.fa", [letters])
    assert [row[1:3] for row in aligncli(PAIR, circle, "--circular -f bed").rows] == [
        ["50", "100"],
        ["0", "20"],
    ]


def test_several_files_are_told_apart_and_shards_make_the_whole(tmp_path):
    files = [shutil.copy(GENES, tmp_path / name) for name in ("a.fa", "b.fa")]
    whole = aligncli(PAIR, files, "-f tsv")
    assert {row[-1] for row in whole.rows} == {"file", *map(str, files)}
    parts = (aligncli(PAIR, files, f"-f tsv --shard {part}/3").out for part in (1, 2, 3))
    assert "".join(parts) == whole.out


def test_sites_beyond_the_memory_limit_are_refused(tmp_path):
    repeat = write_fasta(tmp_path / "t.fa", ["A" * 1_000_000])
    status, out, err = aligncli(f"pcr -F {'A' * 20} -R {REVERSE} --max-memory 150M", repeat)
    assert (status, out) == (1, "")
    assert "raise --max-memory" in err


def test_primersearch_finds_the_same_products(peers, tmp_path):
    assays = tmp_path / "assays.txt"
    assays.write_text(f"V4 {FORWARD} {REVERSE}\nV3 GTATTACCGCGGCTGCTGG ACTCCTACGGGAGGCAGCAG\n")
    genes = shutil.copy(GENES, tmp_path / "genes.fa")
    command = "primersearch genes.fa assays.txt 11 -outfile stdout -auto"
    pattern = r"(?s)strand at (\d+) with (\d) .*? with (\d) mismatches\s+Amplimer length: (\d+)"
    theirs = peers.lines(command, [genes, assays], pattern)
    columns = "start,forward_mismatches,reverse_mismatches,size,strand"
    ours = table("pcr --three-prime 0 --ambiguous-text --primers", assays, genes, columns=columns)
    assert len(ours) > 20
    assert sorted(map(list, theirs)) == sorted(
        [start, *(counts if strand == "+" else counts[::-1]), size]
        for start, *counts, size, strand in ours
    )
