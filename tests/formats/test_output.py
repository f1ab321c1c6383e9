import gzip
import os
from random import Random

import pysam
import pytest
from command_line import DATA, aligncli, write_fasta

from aligncli.formats.files import all_or_none, open_output

JOB = "editdist -l ACGT AGT"


@pytest.mark.parametrize(
    ("name", "start"), [("a.tsv", "query\t"), ("a.ALN", "CLUSTAL"), ("a.fa", ">"), ("a", "Query:")]
)
def test_the_extension_picks_the_format(name, start, tmp_path):
    assert aligncli(JOB, "-o", tmp_path / name) == (0, "", "")
    assert (tmp_path / name).read_text().startswith(start)
    assert len(list(tmp_path.iterdir())) == 1


@pytest.mark.parametrize("name", ["a.tsv.gz", "a.tsv.bgz", "a.TSV.BGZF"])
def test_compressed_output(name, tmp_path):
    assert aligncli(JOB, "-o", tmp_path / name) == (0, "", "")
    text = gzip.decompress((tmp_path / name).read_bytes()).decode()
    assert text == aligncli(JOB, "-f tsv").out


@pytest.mark.parametrize("size", [0, 1, 0xFF00, 0xFF01, 200_000])
def test_bgzf_holds_bytes_that_do_not_shrink(size, tmp_path, capfd):
    data, path = Random(size).randbytes(size), tmp_path / "a.gz"
    with all_or_none(), open_output(str(path)) as stream:
        stream.write(data[:7])
        stream.write(data[7:])
    assert gzip.decompress(path.read_bytes()) == data
    with pysam.BGZFile(str(path)) as blocks:
        assert blocks.read() == data
    assert capfd.readouterr().err == ""  # htslib warns of a missing last block


@pytest.mark.parametrize("name", ["a.vcf.gz", "a.vcf.bgz"])
def test_htslib_indexes_compressed_vcf(name, tmp_path):
    genomes = DATA / "vdv1_simulated.fa.gz", DATA / "vdv1_reference.fa.gz"
    assert aligncli("compare", genomes[0], "-r", genomes[1], "-o", tmp_path / name).status == 0
    pysam.tabix_index(str(tmp_path / name), preset="vcf", index=str(tmp_path / f"{name}.tbi"))
    with pysam.VariantFile(tmp_path / name) as variants:
        assert [each.pos for each in variants.fetch("NC_006494.1", 2000, 3000)] == [2155, 2574]


def test_htslib_indexes_compressed_fasta(tmp_path):
    genome = DATA / "lambda.fa.gz"
    [name, *letters] = gzip.decompress(genome.read_bytes()).decode().splitlines()
    copy = write_fasta(tmp_path / "copy.fa", {"copy": "".join(letters)})
    assert aligncli("global", genome, copy, "-o", tmp_path / "a.fa.gz").status == 0
    with pysam.FastaFile(str(tmp_path / "a.fa.gz")) as rows:
        assert rows.references == [name[1:].split()[0], "copy"]
        assert rows.fetch("copy", 40_000, 40_100) == "".join(letters)[40_000:40_100]


@pytest.mark.parametrize(
    "name",
    ["a.nex", "a.a3m", "a.msf", "a.gff3", "a.bcf", "a.NEXUS.gz", "a.nwk", "a.sto", "a.tsv.zip"],
)
def test_the_name_of_another_format_is_refused(name, tmp_path):
    outcome = aligncli(JOB, "-o", tmp_path / name)
    assert (outcome.status, list(tmp_path.iterdir())) == (2, [])
    assert f"{name}: this output cannot be written as" in outcome.err
    assert "or add -f plain" in outcome.err
    assert aligncli(JOB, "-f tsv -o", tmp_path / name).err == ""


@pytest.mark.parametrize(
    ("flag", "wrong", "right"),
    [("--tree-out", "a.nex", "a.tree"), ("--distances-out", "a.phy", "a.dist")],
)
def test_a_misnamed_extra_file_is_noted(flag, wrong, right, tmp_path):
    job = f"msa -l ACGT AGT ACT {flag}"
    assert f"{wrong} will hold" in aligncli(job, tmp_path / wrong).err
    assert aligncli(job, tmp_path / right).err == ""


def test_a_failed_run_leaves_no_file(tmp_path):
    assert aligncli(JOB, "--hamming -o", tmp_path / "a.tsv").status == 1
    assert list(tmp_path.iterdir()) == []


def test_a_missing_folder_is_named(tmp_path):
    outcome = aligncli(JOB, "-o", tmp_path / "missing" / "a.tsv")
    assert outcome.status == 1
    assert "missing/a.tsv: No such file" in outcome.err


def test_an_input_is_not_overwritten(tmp_path):
    path = write_fasta(tmp_path / "a.fa", ["AC", "AG"])
    before = path.read_text()
    assert aligncli("global", path, "-o", path).status == 2
    assert path.read_text() == before


def test_a_symlink_is_followed(tmp_path):
    (tmp_path / "link.tsv").symlink_to("real")
    aligncli(JOB, "-o", tmp_path / "link.tsv")
    assert (tmp_path / "link.tsv").is_symlink()
    assert (tmp_path / "real").read_text() == aligncli(JOB, "-f tsv").out


def test_a_fifo_and_standard_output(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    reader = os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK)
    aligncli(JOB, "-o", tmp_path / "pipe")
    assert os.read(reader, 5000).decode() == aligncli(JOB, "-o /dev/stdout").out != ""
    os.close(reader)


def test_a_matrix_is_an_input_too(tmp_path):
    (tmp_path / "matrix").write_text("A\nA 1\n")
    assert (
        aligncli("global -l A A --matrix", tmp_path / "matrix", "-o", tmp_path / "matrix").status
        == 2
    )


@pytest.mark.parametrize(
    ("option", "unaffected", "affected"),
    [
        ("--color always", "clustal", "plain"),
        *(("--width 5", name, "fasta") for name in ("stockholm", "phylip", "nexus", "a3m")),
    ],
)
def test_a_style_that_the_format_lacks_is_noted(option, unaffected, affected):
    command = "msa -l GATTACAGATTACA GATACAGATTA -f"
    status, out, err = aligncli(command, unaffected, option)
    assert (status, out, "") == aligncli(command, unaffected)
    assert option.split()[0] in err
    assert "no effect" in err
    assert aligncli(command, affected, option).err == ""
