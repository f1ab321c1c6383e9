import gzip
import io
import pickle
from random import Random

import pandas as pd
import pytest
from Bio import AlignIO, SeqIO
from Bio.Seq import Seq
from command_line import DATA, aligncli, table
from oracle import mutate, random_sequence

import aligncli as api
from aligncli.core.alphabets import reverse_complement

GLOBINS = list(SeqIO.parse(DATA / "globins.fa", "fasta"))


@pytest.mark.parametrize(
    ("job", "command"),
    [
        (
            api.Global(api.Scoring(matrix="pam250", gap=4.5), free_ends="both"),
            "global --matrix PAM250 --gap 4.5 --free-ends both",
        ),
        (api.Local(threads=2), "local"),
        (api.EditDistance(replace=2, max_distance=40), "editdist --replace 2 --max-distance 40"),
        (api.Lcs(substring=True), "lcs --substring"),
    ],
)
def test_pairs_equal_the_command_line(job, command):
    measure = "distance" if "editdist" in command else "score"
    rows = table(command, DATA / "globins.fa", columns=f"query,target,{measure},cigar")
    found = job.align_many(GLOBINS)
    assert [
        [each.query.name, each.target.name, str(each.score), each.cigar] for each in found
    ] == rows


def test_biopython_shows_the_same_rows():
    random = Random(1)
    for job in api.Global(strand="both"), api.Local(strand="both"), api.Lcs():
        for flip in str, reverse_complement:
            target = random_sequence(random, 90)
            found = job.align(Seq(flip(mutate(random, target[20:]))), target)
            converted = found.to_biopython()
            assert (converted[0], converted[1]) == (found.target_row, found.query_row)
            assert converted.score == found.score


def test_hits_convert_with_their_coordinates():
    primers = SeqIO.parse(DATA / "primers.fa", "fasta")
    hits = api.Occurrences(1).find(primers, DATA / "16s.fa")
    rows = table("search -k 1", DATA / "primers.fa", DATA / "16s.fa", columns="tstart,qaln,taln")
    converted = [hit.to_biopython() for hit in hits]
    assert [[str(each.coordinates[0, 0] + 1), each[1], each[0]] for each in converted] == rows


def test_search_and_msa_equal_the_command_line():
    hits = api.Search(max_hits=2).find(GLOBINS, GLOBINS)
    rows = table("search --max-hits 2", *[DATA / "globins.fa"] * 2, columns="target,evalue")
    assert [(hit.target.name, pytest.approx(hit.evalue, 0.01)) for hit in hits] == [
        (name, float(evalue)) for name, evalue in rows
    ]
    converted = api.Msa(method="fast").align(GLOBINS).to_biopython()
    rows = aligncli("msa --method fast -f tsv --no-header", DATA / "globins.fa").rows
    assert [
        [record.id, row] for record, row in zip(converted.sequences, converted, strict=True)
    ] == rows


@pytest.mark.parametrize(
    ("call", "error"),
    [
        (lambda: api.Scoring(gap=-1), api.UsageError),
        (lambda: api.Scoring(match=float("nan")), api.UsageError),
        (lambda: api.Global(strand="up"), api.UsageError),
        (lambda: api.Global(free_ends="all").align("A", "C"), api.UsageError),
        (lambda: api.Msa(method="best").align(["A"]), api.UsageError),
        (lambda: api.Occurrences(1.5), api.UsageError),
        (lambda: api.Global("BLOSUM62"), api.UsageError),
        (lambda: api.Search().find("ACGT", str(DATA / "16s.fa")), api.UsageError),
        (lambda: api.Msa(api.Scoring(gap_log=(1, 2))).align(["AC", "A"]), api.UsageError),
        (lambda: api.Msa().align([]), api.DataError),
        (lambda: api.Local(alphabet="dna").align("AC?", "A"), api.DataError),
        (lambda: api.Lcs().align(b"AC", "A"), TypeError),
        (lambda: api.EditDistance(max_distance=1).align("AAA", "C"), LookupError),
    ],
)
def test_faults(call, error):
    with pytest.raises(error):
        call()


def test_a_dict_gives_names_and_sequences():
    [found] = api.EditDistance().align_many({"x": "ACGT", "y": "ACT"})
    assert (found.query.name, found.target.name, found.score) == ("x", "y", 1)


def test_what_select_left_out_is_never_zero():
    [first, *_] = api.Global().run(GLOBINS[:2]).select("score")
    assert first.score == api.Global().align(*GLOBINS[:2]).score
    with pytest.raises(api.UsageError, match="select"):
        _ = first.identity


def test_search_results_can_be_read_twice():
    hits = api.Search().find(GLOBINS[0], DATA / "globins.fa")
    first, second = ([hit.target.name for hit in hits] for _ in "12")
    assert len(first) == len(GLOBINS)
    assert first == second


def test_a_series_keeps_its_names():
    series = pd.Series({"one": "ACGTACGT", "two": "ACGTTCGT"})
    assert api.Msa().align(series).names == ["one", "two"]


def test_the_name_of_a_database_is_not_searched_as_a_peptide():
    with pytest.raises(api.UsageError, match="Path"):
        list(api.Search().find(GLOBINS[0], "swissprot"))


def test_view_takes_what_to_biopython_gives():
    aligned = api.Msa().align(GLOBINS[:4])
    viewed = api.View().run(aligned.to_biopython()).alignment
    assert (viewed.names, viewed.rows) == (aligned.names, aligned.rows)


def test_a_hit_across_an_origin_goes_to_biopython():
    circle = random_sequence(Random(1), 900)
    [hit] = api.Search(circular=True, evalue=1e-9).find(circle[-25:] + circle[:35], circle)
    assert list(hit.to_biopython()) == [circle[-25:] + circle[:35]] * 2


def test_a_primer_that_is_rich_in_one_base_finds_its_strand():
    primer, flank = "GTTCAAGAAGCTAAAAAAGA", random_sequence(Random(1), 500)
    found = api.Local().align(primer, flank + reverse_complement(primer) + flank[::-1])
    assert (found.strand, found.score) == ("-", 40)


def test_the_qualities_of_seqrecords_count():
    reads, plasmid = DATA / "clone1.fq.gz", DATA / "plasmid.gb"
    with gzip.open(reads, "rt") as file:
        [found] = api.Compare(reference=plasmid).run(SeqIO.parse(file, "fastq"))
    [expected] = api.Compare(reference=plasmid).run(reads)
    assert (found.result, found.depth) == ("identical", expected.depth)


@pytest.mark.parametrize("options", ["evalue", "count", "distance"])
def test_one_alignment_invents_no_column(options):
    with pytest.raises(api.UsageError, match="no column"):
        api.Global().align("GATTACA", "GATCA").text(columns=options)


def test_the_text_of_an_alignment_writes_no_file(tmp_path):
    with pytest.raises(api.UsageError, match="write files"):
        api.Msa().align(["GATTACA", "GATTCA"]).text(tree_out=tmp_path / "tree.nwk")


def test_a_copy_of_a_multiple_alignment_equals_it():
    found = api.Msa().align(["GATTACA", "GATTCA"])
    assert pickle.loads(pickle.dumps(found)) == found


def test_an_alignment_of_alignio_is_realigned():
    rows = AlignIO.read(io.StringIO(">a\nGATTACA--\n>b\n--GATTC-A\n"), "fasta")
    assert api.Msa().run(rows).to_pandas("row")["row"].tolist() == ["GATTACA", "GATT-CA"]
