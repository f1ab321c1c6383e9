"""Each input format gives the right records, and is refused where it is broken."""

import re

import pytest
from command_line import aligncli, table, write_fasta
from sample_files import (
    A3M,
    ALIGNMENTS,
    EMBL,
    FASTQ,
    GENBANK,
    MSF,
    PIR,
    UNIPROT,
    read_records,
    snapgene,
    trace,
)

from aligncli import Note
from aligncli.core.alphabets import PROTEIN
from aligncli.core.records import Record
from aligncli.formats.readers.alignments import read_alignments
from aligncli.formats.readers.records import ReadingOptions
from aligncli.formats.readers.regions import Region
from aligncli.formats.writers.base import Style
from aligncli.formats.writers.multiple.standard import stockholm
from aligncli.jobs.inputs import open_alignments

NEXUS = ALIGNMENTS["nexus"]
PATENT = (
    "ID   DI1       STANDARD;      PRT;     3 AA.\nAC   DI1;\nDE   a peptide\n"
    "SQ   SEQUENCE     3 AA;   1E900F8 CRC32;\n     GAT        3\n//\n"
)
ROWS = {"alpha": "MKVLAAGIVG", "beta": "MKVLAAGIV-"}
pytestmark = pytest.mark.filterwarnings("error::aligncli.Note")


@pytest.fixture
def saved(tmp_path):
    def save(content):
        path = tmp_path / "in"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return str(path)

    return save


def nexus(settings, row):
    """A matrix of this row, and one of as many A."""
    columns = len(re.sub(r"[{(].*?[})]", "N", row))
    return (
        f"#NEXUS\nbegin data;\ndimensions ntax=2 nchar={columns};\nformat {settings};\n"
        f"matrix\n'a (CT)' {row}\nb {'A' * columns}\n;\nend;\n"
    )


def rows_of(path):
    alignments = [each.alignment(PROTEIN) for each in read_alignments(path, ReadingOptions())]
    return [dict(zip(each.names, each.rows, strict=True)) for each in alignments]


@pytest.mark.parametrize(
    ("content", "records"),
    [
        (GENBANK, [Record("pDemo", "ACGT" * 5 + "GGCC")]),
        (GENBANK.replace("SION   .", "SION   unknown"), [Record("pDemo", "ACGT" * 5 + "GGCC")]),
        (EMBL, [Record("X1.2", "ACGT" * 3, "a gene")]),
        (UNIPROT, [Record("P00001", "MKWVTFISLLFL", "RecName: Full=Demo;")]),
        pytest.param(
            UNIPROT.replace("AC  ", "CC  "),
            [Record("DEMO_HUMAN", "MKWVTFISLLFL", "RecName: Full=Demo;")],
            id="EMBOSS seqret",
        ),
        (PIR, [Record("a", "MKWVTFISLL", "alpha chain"), Record("b", "MKWL")]),
        (">P1;a\nALPHA\nMKWL*\n", [Record("a", "MKWL", "ALPHA")]),
        pytest.param(">N1;size=5\nACGT\nAC\n", [Record("N1;size=5", "ACGTAC")], id="VSEARCH"),
        (
            FASTQ,
            [Record("a", "ACGT", "one", qualities="@I5!"), Record("b", "GGT", qualities="II~")],
        ),
        (
            trace("ACGTN", [0, 20, 40, 93, 99], "well 1"),
            [Record("well_1", "ACGTN", qualities="!5I~~")],
        ),
        (trace("ACGTN", [40] * 5, ""), [Record("in", "ACGTN", qualities="IIIII")]),
        (trace("ABIF", [40] * 4, "one") + bytes(3), [Record("one", "ABIF", qualities="IIII")]),
        (snapgene("ACgtN"), [Record("in", "ACgtN")]),
        pytest.param(
            EMBL.replace("linear; DNA; STD; UNC", "standard; DNA; HUM"),
            [Record("X1.2", "ACGT" * 3, "a gene")],
            id="IMGT",
        ),
        pytest.param(
            EMBL.replace("SQ  ", "CO   join(A1.1:1..12)\nXX\nSQ  "),
            [Record("X1.2", "ACGT" * 3, "a gene")],
            id="ENA's expanded contigs",
        ),
        pytest.param(PATENT, [Record("DI1", "GAT", "a peptide")], id="KIPO's patents"),
        (PATENT.replace("STANDARD", "standard"), [Record("DI1", "GAT", "a peptide")]),
        (
            "# STOCKHOLM 1.0\n#=GS a DE one\n#=GS a DE two\na MK\n//\n",
            [Record("a", "MK", "one two")],
        ),
        pytest.param(
            ">a\nMK\n\0>b\nMKW\n\0", [Record("a", "MK"), Record("b", "MKW")], id="MMseqs2"
        ),
    ],
)
def test_records(content, records, saved):
    assert read_records(saved(content)) == records


@pytest.mark.parametrize(
    ("line", "name"),
    [
        (
            "LOCUS       NODE_1_length_24_cov_27.62283124 bp   DNA linear",
            "NODE_1_length_24_cov_27.622831",
        ),
        ("LOCUS       contig_2424 bp   DNA linear", "contig_24"),
        ("LOCUS       Exported File   24 bp ds-DNA", "Exported_File"),
        ("LOCUS       my 100 bp insert   24 bp ds-DNA  circular  1-Jan-2020", "my_100_bp_insert"),
        ("LOCUS pDemo 24 bp DNA", "pDemo"),
        ("LOCUS\tpDemo\t24 bp\tDNA\tcircular", "pDemo"),
        ("LOCUS       pDemo", "pDemo"),
    ],
)
def test_locus_lines_of_prokka_and_plasmid_editors(line, name, saved):
    content = line + GENBANK[GENBANK.index("\n") :]
    assert read_records(saved(content)) == [Record(name, "ACGT" * 5 + "GGCC")]


def test_what_follows_a_trace_gets_a_note(saved):
    with pytest.warns(Note, match="the 8 bytes after"):
        read_records(saved(trace("ACGT", [9] * 4, "well") + b">a\nACGT\n"))


def msf(opening, name_line, rows):
    names = "".join(f" Name: {name} {name_line}\n" for name in rows)
    letters = "".join(f"{name}   {row}\n" for name, row in rows.items())
    return f"{opening}\n\n{names}\n//\n\n    1     7\n{letters}"


GAPPED = {"1": "--KV-LA", "iso-2": "MMKV-L-"}
DOTTED = {name: row.replace("-", ".") for name, row in GAPPED.items()}
WRITTEN_BY = {
    "Clustal W, with dots for gaps": msf(
        "PileUp\n\n   MSF:  7  Type: P    Check:  0   .. ",
        "oo  Len:  7  Check:  0  Weight:  20.5",
        DOTTED,
    ),
    "EMBOSS, with ~ at the ends": msf(
        "!!AA_MULTIPLE_ALIGNMENT 1.0\n\n  a.msf MSF:  7 Type: P 02/01/27 CompCheck:  0 ..",
        " Len: 7  Check: 0 Weight: 1.00",
        {"1": "~~KV.LA", "iso-2": "MMKV.L~"},
    ),
    "Clustal W, with counts": "CLUSTAL 2.1 multiple sequence alignment\n\n\n"
    "1        --KV-LA 4\niso-2    MMKV-L- 5\n           ** * \n",
    "Clustal Omega, with counts after tabs": "CLUSTAL O(1.2.4) multiple sequence alignment\n\n\n"
    "1        --KV-LA\t4\niso-2    MMKV-L-\t5\n           ** * \n",
    "MAFFT": "CLUSTAL format alignment by MAFFT FFT-NS-2 (v7.505)\n\n\n"
    "1        --KV-LA\niso-2    MMKV-L-\n           ** * \n",
    "Clustal W, with a dash in a bare name": "#NEXUS\nBEGIN DATA;\ndimensions ntax=2 nchar=7;\n"
    "format missing=?\ninterleave datatype=PROTEIN gap= -;\n\nmatrix\n"
    "1      --KV-LA\niso-2  MMKV-L-\n;\nend;\n",
    "HMMER, with ~ beyond a fragment": "# STOCKHOLM 1.0\n\n1     ~~KV.LA\niso-2 MMKV.L~\n//\n",
    "HMMER's sequential PHYLIP": " 2 7\n1          --KV\n-LA\niso-2      MMKV\n-L-\n",
}


@pytest.mark.parametrize("program", WRITTEN_BY)
def test_alignments_as_programs_write_them(program, saved):
    assert rows_of(saved(WRITTEN_BY[program])) == [GAPPED]


@pytest.mark.parametrize("markup", ["#=GF CC", "#=GS alpha DE", "#=GC RF", "#=GR beta SS HH"])
@pytest.mark.parametrize("gap", "_~")
def test_stockholm_as_hmmer_reads_it(markup, gap, saved):
    content = ALIGNMENTS["stockholm"].replace("//", f"{markup}\n//").replace("V.", f"V{gap}")
    assert rows_of(saved(content)) == [ROWS]


@pytest.mark.parametrize(
    ("settings", "row", "meant", "alphabet"),
    [
        ("datatype=dna missing=X", "ACXx", "ACNN", "dna"),
        ("datatype=DNA", "RYXS", "RYNS", "dna"),
        ("missing=X", "ACXT", "ACNT", "dna"),
        ("datatype = rna gap = '_' missing = 0", "AU_0", "AU-N", "dna"),
        ("datatype=dna missing=-", "AC-T", "ACNT", "dna"),
        ("datatype=dna missing=- gap=-", "AC-T", "AC-T", "dna"),
        pytest.param(
            "datatype=dna", "{AG}(C,T){a c g}{RC}{A-}", "RYvVN", "dna", id="sets, for MrBayes"
        ),
        pytest.param(
            "datatype=mixed(dna:1-2, RNA:3-4) interleave=yes",
            "AC{AU}T",
            "ACWT",
            "dna",
            id="partitions, for MrBayes",
        ),
        ("datatype=protein", "GA?C", "GAXC", "protein"),
        ("datatype=protein missing=N", "GANC", "GAXC", "protein"),
        ("datatype=protein", "{DN}(IL){AG}C", "BJXC", "protein"),
    ],
)
def test_the_type_and_symbols_that_nexus_declares(settings, row, meant, alphabet, saved):
    path = [saved(nexus(settings, row))]
    for command in "global", "global --query-region b --target-region b", "score":
        assert ("BLOSUM62" in aligncli(command, path).out) == (alphabet == "protein")
    added = aligncli("msa -f tsv --no-header --keep-length --add", path, path)
    assert added.rows[0] == ["a_(CT)", meant]


def test_a_peptide_that_its_file_declares_is_not_taken_for_dna(saved, tmp_path):
    gene = write_fasta(tmp_path / "gene.fa", ["CCGGTGCTACTCC"])
    found = table("search -k 0", [saved(PATENT)], gene, columns="tstart,tend")
    assert found == [["3", "11"]]


@pytest.mark.parametrize("name", ALIGNMENTS)
def test_alignments(name, saved):
    assert rows_of(saved(ALIGNMENTS[name])) == [ROWS]


@pytest.mark.parametrize("name", sorted(set(ALIGNMENTS) - {"msf"}))
def test_several_alignments_in_one_file(name, saved):
    assert rows_of(saved(ALIGNMENTS[name] + "\n" + ALIGNMENTS[name])) == [ROWS, ROWS]


def test_the_name_of_a_stockholm_alignment_is_read_and_written(saved):
    unnamed = ALIGNMENTS["stockholm"]
    named = unnamed.replace("#=GS", "#=GF ID   KinA\n#=GF AC PF1\n#=GS")
    first, second = read_alignments(saved(named + unnamed), ReadingOptions())
    assert (first.name, second.name) == ("KinA", "")
    [again] = open_alignments(first.alignment(PROTEIN).in_order([1, 0]), ReadingOptions())
    texts = ["".join(stockholm(each.alignment(PROTEIN), Style([]))) for each in (again, second)]
    assert texts[0].startswith("# STOCKHOLM 1.0\n#=GF ID KinA\n")
    assert "#=GF" not in texts[1]


@pytest.mark.parametrize(
    "header", ["CLUSTAL W", "CLUSTAL O(1.2.4) multiple sequence alignment", "CLUSTALW (1.8)"]
)
def test_clustal_headers(header, saved):
    assert rows_of(saved(ALIGNMENTS["clustal"].replace("CLUSTAL", header))) == [ROWS]


def test_nexus_blocks_of_other_programs_are_skipped(saved):
    extra = "begin mrbayes;\nlset nst=6;\nend;\nbegin trees;\ntree t = (x,(y;\nend;\n"
    assert rows_of(saved(NEXUS + extra)) == [ROWS]


@pytest.mark.parametrize(
    "content",
    [
        " 2 6\nHomo sapieMKVLAA\nPan_troglo MKV LA-\n",
        " 2 6\nHomo sapieMKV\nPan_trogloMKV\n\nLAA\nLA-\n",
        " 2 6\nHomo sapieMKV\nLAA\nPan_trogloMKV\nLA-\n",
    ],
)
def test_strict_phylip(content, saved):
    assert rows_of(saved(content)) == [{"Homo_sapie": "MKVLAA", "Pan_troglo": "MKVLA-"}]


def test_phylip_that_fits_both_layouts_needs_its_header_to_choose(saved):
    body = "\nAAAAAAAAAAMK\nCCCCCCCCCCVL\nDDDDDDDDDDMK\nEEEEEEEEEEVL\n"
    assert "add I or S" in aligncli("score", [saved("2 14" + body)]).err
    assert list(rows_of(saved("2 14 I" + body))[0]) == ["A" * 10, "C" * 10]
    assert list(rows_of(saved("2 14 S" + body))[0]) == ["A" * 10, "D" * 10]


@pytest.mark.parametrize("content", [A3M, A3M.rstrip("\0")])
def test_a3m_of_hh_suite_and_mmseqs2(content, saved):
    assert rows_of(saved(content)) == [{"101": "MKWV--TFISLLFL", "h1": "MKWVaaTFIS-LFL"}]
    with pytest.warns(Note, match="gaps are dropped"):
        records = read_records(saved(content))
    assert records == [Record("101", "MKWVTFISLLFL"), Record("h1", "MKWVaaTFISLFL")]


def test_qualities_stay_with_their_letters(saved):
    with pytest.warns(Note, match="gaps are dropped|'.' is read as N"):
        [read] = read_records(saved("@r\nA-CG.T\n+\n123456\n"))
    assert (read.letters, read.qualities) == ("ACGNT", "13456")
    part = Region.parse("r:2-3").of(read, "in")
    assert (part.letters, part.qualities) == ("CG", "34")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (GENBANK.removesuffix("//\n"), "line 1: this GenBank record is cut off"),
        (GENBANK.removesuffix("//\n") + GENBANK, "line 1: this GenBank record is cut off"),
        (GENBANK.replace(" ggcc", ""), "promises 24 letters, and there are 20"),
        (GENBANK + GENBANK.replace("LOCUS", "LOCUT"), "line 10: 'LOCUT"),
        (GENBANK.partition("ORIGIN")[0] + "CONTIG      join(A1:1..24)\n//\n", "holds no letters"),
        (GENBANK.replace("pDemo" + " " * 21, "cov_1.5").replace(" ggcc", ""), "there are 20"),
        (snapgene("ACGT")[:-1], "cut off"),
        (snapgene("ACGT")[:19], "holds no DNA"),
        (trace("AC", [9, 9], "a") + trace("GG", [9, 9], "b"), "several files are joined"),
        (snapgene("ACGT") + snapgene("GG"), "several files are joined"),
        (MSF.replace("MSF: 10", "MSF: 11"), "promises 11 columns"),
        ("# STOCKHOLM 1.0\na MKV\na MK-\n//\n", "the ID a is repeated"),
        (nexus("datatype=mixed(dna:1-2,protein:3-4)", "ACMK"), "must be all DNA or RNA"),
        (nexus('datatype=dna equate="R=C"', "RCGT"), "defines symbols with equate"),
        (nexus("datatype=standard", "0101"), "must be all DNA or RNA"),
        (nexus("datatype=dna transpose", "AC"), "transposed"),
        (nexus("datatype=dna", "ACGE"), "'E' is not in the dna alphabet"),
        (EMBL.replace("ac gt ", "ac g  "), "promises 12 letters"),
        (UNIPROT.replace(" FL\n", "\n"), "promises 12 letters"),
        (">P1;a\nalpha chain\nMKWVT\n", "PIR record is cut off"),
        (" 2 100\na  ACGTACGT\nb  ACGTACGA\n", "promises 2 rows of 100 columns"),
        (" 3 4\na  ACGT\nb  ACGT\n", "promises 3 rows"),
        (" 1 4\na  ACGT\nb  ACGT\n", "promises 1 rows"),
        (ALIGNMENTS["stockholm"].removesuffix("//\n"), "cut off before its closing //"),
        (MSF.removesuffix("beta   AGIV.\n"), "MSF: End of file"),
        (MSF.replace("beta   AGIV", "bet    AGIV"), "line 16"),
        (NEXUS.removesuffix("End;\n"), "cut off"),
        (NEXUS.replace("MKVLA", ".KVLA"), "the first row holds the match character"),
        (">a\nMKWVTFISLLFL\n>b\nMKWVaaTFIS\n>c\nMK\n", "not an alignment"),
    ],
)
def test_broken_files_are_refused(content, cause, saved):
    outcome = aligncli("score", [saved(content)])
    assert (outcome.status, outcome.out) == (1, "")
    assert cause in outcome.err
