"""Small made-up files in each input format, and ways to compress them."""

import bz2
import gzip
import io
import lzma
import struct
import sys
from pathlib import Path

from Bio import bgzf

from aligncli.formats.readers.records import ReadingOptions
from aligncli.jobs.inputs import open_source

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

GENBANK = """\
LOCUS       pDemo                     24 bp ds-DNA     circular SYN 01-JAN-2020
DEFINITION  .
ACCESSION   .
VERSION     .
FEATURES             Location/Qualifiers
     misc_feature    not a location
ORIGIN
        1 acgtacgtac gtacgtacgt ggcc
//
"""
EMBL = """\
ID   X1; SV 2; linear; DNA; STD; UNC; 12 BP.
XX
AC   X1;
DE   a gene
SQ   Sequence 12 BP;
     acgtacgtac gt      12
//
"""
UNIPROT = """\
ID   DEMO_HUMAN              Reviewed;          12 AA.
AC   P00001; Q00002;
DT   01-JAN-1990, integrated into UniProtKB/Swiss-Prot.
DE   RecName: Full=Demo;
OS   Homo sapiens (Human).
FT   CHAIN           1..12
SQ   SEQUENCE   12 AA;  1498 MW;  91E454DF0CB059D1 CRC64;
     MKWVTFISLL FL
//
"""
PIR = ">P1;a\nalpha chain\nMKWVT\nFISLL*\nC;Date: 1990\n\n>P1;b\n\nMKWL\n*\n"
FASTQ = "@a one\nACGT\n+\n@I5!\n@b\nGGT\n+\nII~\n"
A3M = (
    "#12\t1\n>ss_pred\nCCHHHHHHHHCC\n>ss_conf\n987777777789\n>ss_dssp\nCCHHHHTT-HCC\n"
    ">101\nMKWVTFISLLFL\n>h1\nMKWVaaTFIS-LFL\n\0"
)
MSF = """\
!!AA_MULTIPLE_ALIGNMENT 1.0

 demo.msf  MSF: 10  Type: P  January 1, 2020  Check: 0 ..

 Name: alpha oo  Len: 10  Check: 4069  Weight: 1.0
 Name: beta  oo  Len: 10  Check: 3819  Weight: 1.0

//

       1   5
alpha  MKVLA
beta   MKVLA

       6  10
alpha  AGIVG
beta   AGIV.
"""
# Each holds the rows alpha, MKVLAAGIVG, and beta, MKVLAAGIV-.
ALIGNMENTS = {
    "clustal": "CLUSTAL\n\nalpha   MKVLAAGIVG\nbeta    MKVLAAGIV-\n",
    "stockholm": "# STOCKHOLM 1.0\n#=GS alpha DE one\nalpha MKVLA\nbeta MKVLA\n\n"
    "alpha AGIVG\nbeta AGIV.\n//\n",
    "phylip": " 2 10\nalpha MKVLAAGIVG\nbeta MKVLAAGIV-\n",
    "interleaved": " 2 10\nalpha     MKVLA\nbeta      MKVLA\n\nAGIVG\nAGIV-\n",
    "sequential": " 2 10\nalpha     MKVL\nAAG\nIVG\nbeta      MKVL\nAAG\nIV-\n",
    "paml": "2 10\nalpha\nMKVLAAGIVG\nbeta\nMKVLAAGIV-\n",
    "msf": MSF,
    "nexus": "#NEXUS\n[it's [a] note; end;]\nBegin data;\ndimensions ntax=2 nchar=10;\n"
    "format datatype=protein gap=~ matchchar=. interleave;\nmatrix\nalpha MKVLA\n'beta' ..V..\n\n"
    "alpha AGIVG\nbeta A...~\n;\nEnd;\n",
}


def _peaks(letters, second):
    """The items of a trace with a peak for each called base, and a lower one for each second."""
    shape, places = [0, 1, 3, 6, 9, 10, 9, 6, 3, 1, 0, 0], range(5, 12 * len(letters), 12)
    items = [(b"FWO_", 1, 2, b"GATC"), (b"PLOC", 2, 4, struct.pack(f">{len(places)}h", *places))]
    for number, base in enumerate("GATC", 9):
        heights = (
            60 * (one == base) + 40 * (other == base)
            for one, other in zip(letters, second, strict=True)
        )
        signal = [height * share for height in heights for share in shape]
        items.append((b"DATA", number, 4, struct.pack(f">{len(signal)}h", *signal)))
    return items


def trace(letters, qualities, sample, second=None, edited=None):
    """An .ab1 file with called bases, qualities and a name, and peaks if it has a second allele."""
    items = [
        (b"PBAS", 2, 2, letters.encode()),
        (b"PBAS", 1, 2, (edited or letters).encode()),
        (b"PCON", 2, 2, bytes(qualities)),
        (b"SMPL", 1, 18, bytes([len(sample)]) + sample.encode()),
        *(_peaks(letters, second) if second else ()),
    ]
    header_bytes = 34
    data = directory = b""
    for tag, number, kind, value in items:
        offset = struct.pack(">I", header_bytes + len(data))
        size = 2 if kind == 4 else 1
        directory += struct.pack(
            ">4sI2H2I", tag, number, kind, size, len(value) // size, len(value)
        )
        directory += (offset if len(value) > 4 else value.ljust(4, b"\0")) + bytes(4)
        data += value
    sizes = 28, len(items), len(directory), header_bytes + len(data)
    return struct.pack(">4sH4sI2H4I", b"ABIF", 101, b"tdir", 1, 1023, *sizes, 0) + data + directory


def snapgene(letters, features="<Feat"):
    """A .dna file of a circle. By default its features are not even XML."""
    packets = [(9, b"SnapGene\0\1\0\x0f\0\x14"), (0, b"\1" + letters.encode())]
    packets.append((10, features.encode()))
    return b"".join(struct.pack(">BI", kind, len(data)) + data for kind, data in packets)


def _bgzip(content):
    stream = io.BytesIO()
    stream.close = lambda: None
    with bgzf.BgzfWriter(fileobj=stream) as writer:
        writer.write(content)
    return stream.getvalue()


def _zstd(content):
    return zstd.compress(content, options={zstd.CompressionParameter.checksum_flag: 1})


def _pzstd(content):
    frame = _zstd(content)
    return struct.pack("<3I", 0x184D2A50, 4, len(frame)) + frame


COMPRESSORS = {
    "gzip": lambda content: gzip.compress(content, mtime=0),
    "bgzip": _bgzip,
    "bzip2": bz2.compress,
    "xz": lambda content: lzma.compress(content, preset=0),
    "zstd": _zstd,
    "pzstd": _pzstd,
}


def read_records(path, **options):
    """A file's records, before any check of their alphabet."""
    source = open_source(Path(path), "", ReadingOptions(**options))
    return [record for chunk in source.unchecked() for record in chunk]
