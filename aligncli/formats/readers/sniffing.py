"""Tell the format of a text by its content, and refuse one that holds no sequences."""

import io
import re
from collections.abc import Callable, Iterator
from itertools import chain, islice
from typing import NamedTuple

from aligncli.core.errors import DataError, note
from aligncli.core.records import Record
from aligncli.formats.readers.chunks import Chunk, Parsed, Text, excerpt
from aligncli.formats.readers.clustal import CLUSTAL_OPENING, parse_clustal
from aligncli.formats.readers.fasta import parse_fasta
from aligncli.formats.readers.fastq import parse_fastq
from aligncli.formats.readers.flat_files import EMBL, GENBANK, UNIPROT
from aligncli.formats.readers.msf import MSF_OPENING, parse_msf
from aligncli.formats.readers.nexus import NEXUS_OPENING, parse_nexus
from aligncli.formats.readers.phylip import PHYLIP_OPENING, parse_phylip
from aligncli.formats.readers.pir import is_pir, parse_pir
from aligncli.formats.readers.prose import (
    is_surely_sequence,
    looks_like_letters,
    may_be_bare_sequence,
)
from aligncli.formats.readers.stockholm import STOCKHOLM_OPENING, parse_stockholm

_MOST_TITLE_LINES = 30
_FIELDS = re.compile(r"\t|\S[,;]\S")
# The formats that are mistaken for sequence files, so that a refusal can name them.
_FOREIGN_OPENINGS = {
    "SAM": r"@(HD|SQ|RG|PG)\t[A-Z]{2}:|@CO\t|\S+\t\d+\t\S+\t\d+\t\d+\t[\d*]\S*\t\S+\t\d+\t",
    "VCF": r"##fileformat=VCF|#CHROM\tPOS",
    "GFF or GTF": r"[^\t]+\t[^\t]+\t[^\t]+\t\d+\t\d+\t[^\t]+\t[-+.?]\t",
    "MAF": r"##maf\b",
    "GFA": r"H\tVN:Z:",
    "MEGA": r"(?i:#mega\s*$)",
    "HTML or XML": r"\s*<(\?xml|!|/?[A-Za-z]\w*(\s.*)?/?>)",
    "JSON": r"""\s*(\{\s*("|$)|\[\s*([{"]|$))""",
    "a BLAST report": r"(# )?(T|PSI|RPS)?BLAST[NPX]? \d+\.\d+",
    "a HMMER profile": r"HMMER\d[/.]",
    "a HMMER report": r"# (hmm(search|scan)|[pn]hmmer|jackhmmer) ::",
    "an Infernal model": r"INFERNAL\d/",
    "a Newick tree": r"\s*(\[&[RU]\]\s*)?\(\s*($|\(|[^\s,()]*[,:]|'[^']*'[,:])",
    "an EMBOSS report": r"# Program: \w+\s*$",
    "a PDB or mmCIF structure": r"HEADER {4}|ATOM {2}[ \d]{5} |_entry\.id\s",
    "a Git LFS pointer": r"version \S+git-lfs",
}
# The others hold no sequences to convert.
_CONVERSIONS = {
    "SAM": "samtools fastq converts it",
    "VCF": "bcftools consensus applies it to its reference",
    "GFF or GTF": "give the FASTA file that it describes",
    "MAF": "convert it to FASTA",
    "GFA": "gfatools gfa2fa converts it",
    "MEGA": "export it from MEGA as FASTA",
    "a HMMER profile": "give the alignment that it was built from, or the consensus of hmmemit -c",
    "an Infernal model": "give the alignment that it was built from, or the consensus of cmemit -c",
    "a PDB or mmCIF structure": "give the FASTA file of its chains",
    "a Git LFS pointer": "git lfs pull fetches the file",
}
_TELLING_CHARACTERS = 1000


class _Format(NamedTuple):
    """How a format's first record begins, and what reads it."""

    opening: re.Pattern[str]
    parse: Callable[[Text], Iterator[Chunk]]
    holds_alignments: bool = False


def _parse_fasta_or_pir(text: Text) -> Iterator[Chunk]:
    start = "".join(islice(text.blocks, 1))
    parser = parse_pir if is_pir(start) else parse_fasta
    return parser(text._replace(blocks=chain([start], text.blocks)))


_FORMATS = [
    _Format(re.compile(r"\s*>"), _parse_fasta_or_pir),
    _Format(re.compile(r"\s*@"), parse_fastq),
    *(_Format(each.opening, each.parse) for each in (GENBANK, UNIPROT, EMBL)),
    _Format(STOCKHOLM_OPENING, parse_stockholm, holds_alignments=True),
    _Format(NEXUS_OPENING, parse_nexus, holds_alignments=True),
    _Format(MSF_OPENING, parse_msf, holds_alignments=True),
    _Format(CLUSTAL_OPENING, parse_clustal, holds_alignments=True),
    _Format(PHYLIP_OPENING, parse_phylip, holds_alignments=True),
]


def parse_text(text: Text, default_id: str) -> Parsed:
    """Parses from the first record on, below any comments and title."""
    title: list[tuple[int, str]] = []
    for number, line, rest_of_block in _lines_in_blocks(text):
        if line.startswith("##gff-version") and not text.is_free_text:
            return Parsed(parse_fasta(_fasta_section(_from(number, line, rest_of_block, text))))
        if not text.is_free_text and line[0] != ">" and (foreign := _foreign_format(line)):
            remedy = f"; {_CONVERSIONS[foreign]}" if foreign in _CONVERSIONS else ""
            raise text.error(number, f"this is {foreign}, not a sequence file{remedy}")
        if found := next((each for each in _FORMATS if each.opening.match(line)), None):
            _refuse_sequence_in(title, text)
            _note_letters_in(title, text)
            chunks = found.parse(_from(number, line, rest_of_block, text))
            return Parsed(chunks, found.holds_alignments)
        if len(title) == _MOST_TITLE_LINES:
            text = _from(number, line, rest_of_block, text)
            break
        if text.has_content(number, line):
            title.append((number, line))
    if not title:
        return Parsed([])
    # No title is this long, or all of a file, so these lines can only be letters.
    letters = _bare_letters(title, text)
    note(f"{text.name} has no header line, so it is read as one record named {default_id}")
    return Parsed([Chunk([Record(default_id, letters)])])


def _lines_in_blocks(text: Text) -> Iterator[tuple[int, str, io.StringIO]]:
    """Each line with its number, and the rest of its block."""
    number = text.first_line
    for block in map(io.StringIO, text.blocks):
        for line in block:
            yield number, line, block
            number += 1


def _from(number: int, line: str, rest_of_block: io.StringIO, text: Text) -> Text:
    """The text from this line on."""
    blocks = chain([line + rest_of_block.read()], text.blocks)
    return text._replace(blocks=blocks, first_line=number)


def _fasta_section(text: Text) -> Text:
    """The sequences that a GFF3 file may carry after its features."""
    for number, line, rest_of_block in _lines_in_blocks(text):
        if line.strip() == "##FASTA":
            note(f"{text.name} is GFF, so only the sequences below its ##FASTA line are read")
            return _from(number, "\n", rest_of_block, text)
        text.meter.release()
    raise DataError(f"{text.name}: this is GFF with no sequences in it; give the FASTA file")


def _refuse_sequence_in(title: list[tuple[int, str]], text: Text) -> None:
    for number, line in title:
        if is_surely_sequence(line.partition(">")[0]):
            raise text.error(
                number,
                "sequence letters stand above the first header; give them a header line such as "
                ">name",
            )
        if re.match(r"\s*\S*>\S", line):
            raise text.error(number, "a header must start its line with '>'")


def _note_letters_in(title: list[tuple[int, str]], text: Text) -> None:
    for number, line in title:
        if looks_like_letters(line.strip()):
            text.note_once("title", f"line {number}, {excerpt(line)}, is skipped as a title")


def _bare_letters(first_lines: list[tuple[int, str]], text: Text) -> str:
    pieces = []
    for number, line in chain(first_lines, text.numbered_lines()):
        if not text.has_content(number, line):
            continue
        line = line.strip()
        if not text.is_free_text and not may_be_bare_sequence(line):
            if ">" in line:
                _refuse_sequence_in(first_lines, text)
            cause = "is neither a sequence nor the start of a record in FASTA or another format"
            if _FIELDS.search(line):
                cause = "looks like a row of a table; convert the table to FASTA"
            raise text.error(number, f"{excerpt(line)} {cause}")
        pieces.append(line)
    return "".join(pieces)


def _foreign_format(line: str) -> str | None:
    """The format that this line belongs to, if it is one that cannot be read."""
    start = line[:_TELLING_CHARACTERS]
    return next((name for name, each in _FOREIGN_OPENINGS.items() if re.match(each, start)), None)
