"""Tell the format of a text by its content, and refuse one that holds no sequences."""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain

from aligncli.core.errors import DataError, note
from aligncli.core.records import Record
from aligncli.formats.readers.chunks import Chunk, Text, excerpt
from aligncli.formats.readers.clustal import CLUSTAL_OPENING, parse_clustal
from aligncli.formats.readers.fasta import parse_fasta
from aligncli.formats.readers.fastq import parse_fastq
from aligncli.formats.readers.flat_files import EMBL, GENBANK, UNIPROT
from aligncli.formats.readers.msf import MSF_OPENING, parse_msf
from aligncli.formats.readers.nexus import NEXUS_OPENING, parse_nexus
from aligncli.formats.readers.phylip import PHYLIP_OPENING, parse_phylip
from aligncli.formats.readers.pir import is_pir, parse_pir
from aligncli.formats.readers.prose import looks_like_letters, may_be_bare_sequence
from aligncli.formats.readers.stockholm import STOCKHOLM_OPENING, parse_stockholm

_MOST_TITLE_LINES = 30
_NO_HEADER = "sequence letters stand above the first header; give them a header line such as >name"
_FIELDS = re.compile(r"\t|\S[,;]\S")
# The formats that are mistaken for sequence files, and what converts those that hold sequences.
_FOREIGN_OPENINGS = {
    r"@(HD|SQ|RG|PG)\t[A-Z]{2}:|@CO\t|\S+\t\d+\t\S+\t\d+\t\d+\t[\d*]\S*\t\S+\t\d+\t": (
        "SAM; samtools fastq converts it"
    ),
    r"##fileformat=VCF|#CHROM\tPOS": "VCF; bcftools consensus applies it to its reference",
    r"([^\t]+\t){3}\d+\t\d+\t[^\t]+\t[-+.?]\t": "GFF or GTF; give its FASTA file",
    r"(?i:#mega\s*$)": "in MEGA's format; export it as FASTA",
    r"HMMER\d[/.]": "a HMMER profile; give its alignment, or the consensus of hmmemit -c",
    r"\s*<(\?xml|!|/?[A-Za-z]\w*(\s.*)?/?>)": "HTML or XML, not a sequence file",
    r"""\s*(\{\s*("|$)|\[\s*([{"]|$))""": "JSON, not a sequence file",
    r"(# )?(T|PSI|RPS)?BLAST[NPX]? \d+\.\d+|# \w*hmm\w+ ::|# Program: \w+\s*$": (
        "a report of BLAST, HMMER or EMBOSS, not a sequence file"
    ),
    r"\s*(\[&[RU]\]\s*)?\(\s*($|\(|[^\s,()]*[,:]|'[^']*'[,:])": "a Newick tree, not sequences",
}
_TELLING_CHARACTERS = 1000


# How the first record of each format begins, and what reads it.
_PARSERS: dict[re.Pattern[str], Callable[[Text], Iterator[Chunk]]] = {
    re.compile(r"\s*>"): parse_fasta,
    re.compile(r"\s*@"): parse_fastq,
    **{each.opening: each.parse for each in (GENBANK, UNIPROT, EMBL)},
    STOCKHOLM_OPENING: parse_stockholm,
    NEXUS_OPENING: parse_nexus,
    MSF_OPENING: parse_msf,
    CLUSTAL_OPENING: parse_clustal,
    PHYLIP_OPENING: parse_phylip,
}


def parse_text(text: Text, default_id: str) -> Iterable[Chunk]:
    """Parses from the first record on, which comments and a title may stand above."""
    lines = text.lines_of(next(text.blocks, ""))
    title: list[tuple[int, str]] = []
    for number, line in enumerate(lines, 1):
        if not text.options.is_free_text and line[0] != ">":
            if line.startswith("##gff-version"):
                return parse_fasta(_fasta_section(_from(1, lines, text)))
            for opening, kind in _FOREIGN_OPENINGS.items():
                if re.match(opening, line[:_TELLING_CHARACTERS]):
                    raise text.error(number, f"this is {kind}")
        if parse := next((_PARSERS[each] for each in _PARSERS if each.match(line)), None):
            _check_title(title, text)
            if is_pir("".join(lines[number - 1 :])):
                parse = parse_pir
            return parse(_from(number, lines, text))
        if len(title) == _MOST_TITLE_LINES:
            break
        if text.has_content(number, line):
            title.append((number, line))
    if not (letters := _bare_letters(_from(1, lines, text))):
        return []
    note(f"{text.name} has no header line, so it is read as one record named {default_id}")
    return [Chunk([Record(default_id, letters)])]


def _from(number: int, first_lines: list[str], text: Text) -> Text:
    """The text from this line of its first block on."""
    blocks = chain(["".join(first_lines[number - 1 :])], text.blocks)
    return text._replace(blocks=blocks, first_line=number)


def _fasta_section(text: Text) -> Text:
    """The sequences that a GFF3 file may carry after its features."""
    number = 1
    for block in text.blocks:
        features, *sequences = re.split(r"(?m)^##FASTA\b.*", block, maxsplit=1)
        number += features.count("\n")
        if sequences:
            note(f"{text.name} is GFF, so only the sequences below its ##FASTA line are read")
            return text._replace(blocks=chain(sequences, text.blocks), first_line=number)
        text.meter.release()
    raise DataError(f"{text.name}: this is GFF with no sequences in it; give the FASTA file")


def _check_title(title: list[tuple[int, str]], text: Text) -> None:
    for number, line in title:
        if looks_like_letters(line.partition(">")[0]):
            raise text.error(number, _NO_HEADER)
        if re.match(r"\s*\S*>\S", line):
            raise text.error(number, "a header must start its line with '>'")


def _bare_letters(text: Text) -> str:
    pieces: list[str] = []
    for number, line in text.numbered_lines():
        if not text.has_content(number, line):
            continue
        line = line.strip()
        if not text.options.is_free_text and not may_be_bare_sequence(line):
            if pieces and ">" in line:
                raise text.error(1, _NO_HEADER)
            cause = "is neither a sequence nor the start of a record in FASTA or another format"
            if _FIELDS.search(line):
                cause = "looks like a row of a table; convert the table to FASTA"
            raise text.error(number, f"{excerpt(line)} {cause}")
        pieces.append(line)
    return "".join(pieces)
