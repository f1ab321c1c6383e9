import pytest
from command_line import DATA, aligncli, table, write_fasta

GLOBINS, GENES, ONE = (DATA / name for name in ("globins.fa", "16s.fa", "hbb_human.fa"))
PRIMERS = DATA / "primers.fa"


def joined(count, *arguments):
    parts = [aligncli(*arguments, f"--shard {part}/{count}") for part in range(1, count + 1)]
    assert [part.status for part in parts] == [0] * count
    return "".join(part.out for part in parts)


@pytest.mark.parametrize("count", [1, 3, 14])
@pytest.mark.parametrize(
    "arguments",
    [
        ["global -f tsv", GLOBINS],
        ["local", ONE, GLOBINS],
        ["local --top 2 -f sam --strand both", PRIMERS, GENES],
        ["editdist --max-distance 300 -f paf", GENES],
        ["lcs --zip -f sam", GENES, GENES],
        ["editdist --all -f jsonl -l vintner writers"],
        ["search --evalue 1e-20 -f blast6", GLOBINS, GLOBINS],
        ["search -f sam", ONE, GLOBINS],
        ["search -k 1 -f sam", PRIMERS, GENES],
        ["search -k 0", PRIMERS, GENES],
        ["search --iterations 2 --max-hits 3 -f sam", ONE, GLOBINS],
        ["search --iterations 2 --max-hits 3 -f tsv", PRIMERS, GENES],
        ["msa --keep-length -f tsv --reference", ONE, GLOBINS],
        ["search --no-self --min-identity 90 --misses --max-targets 2 -f tsv", GLOBINS, GLOBINS],
        ["search --evalue 100 --top 2 -f blast6", GLOBINS, DATA / "bat5_cdna.fa"],
    ],
)
def test_the_parts_make_the_whole(arguments, count):
    assert joined(count, *arguments) == aligncli(*arguments).out


@pytest.mark.parametrize("command", ["local -f sam", "search -k 0"])
def test_copies_of_a_query_stay_together(command, tmp_path):
    (tmp_path / "in.fa").write_text(">a\nACGTA\n" * 5 + ">b\nCGT\n")
    arguments = command, tmp_path / "in.fa", write_fasta(tmp_path / "to.fa", ["TACGTAC"])
    assert joined(4, *arguments) == aligncli(*arguments).out


def test_one_query_is_shared_out_too():
    sizes = [
        len(table("local --shard", f"{part}/3", ONE, GLOBINS, columns="score")) for part in "123"
    ]
    assert max(sizes) - min(sizes) <= 2


@pytest.mark.parametrize("shard", ["0/3", "4/3", "1", "a/b", "1/0"])
def test_a_part_counts_from_one(shard):
    status, _, message = aligncli("lcs -l A C --shard", shard)
    assert status == 2
    assert "from 1 to N" in message


@pytest.mark.parametrize("count", [2, 5, 30])
@pytest.mark.parametrize(
    "command", ["local", "editdist --max-distance 1", "local --zip", "search -k 1"]
)
def test_a_name_has_one_primary_line_in_all_parts_together(command, count, tmp_path):
    letters = ["CCCCCCC", "GATTAC", "GATTACA"] * 4
    queries = tmp_path / "in.fa"
    queries.write_text("".join(map(">{}\n{}\n".format, "aabcbdefgehh", letters)))
    arguments = command, "-f sam", queries, write_fasta(tmp_path / "to.fa", ["GATTACA"] * 12)
    text = joined(count, *arguments)
    assert text == aligncli(*arguments).out
    lines = [line.split("\t") for line in text.splitlines() if line[0] != "@"]
    assert [line[0] for line in lines if line[1] != "256"] == sorted({line[0] for line in lines})
    assert aligncli(*arguments, "--shard 1/2").out != text
