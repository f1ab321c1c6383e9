"""The flat files of the databases: GenBank, EMBL and UniProt text."""

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

from aligncli.core.alphabets import PROTEIN
from aligncli.core.errors import note
from aligncli.core.features import biopython_features
from aligncli.core.records import Annotation, Record
from aligncli.formats.readers.adapters import closed_sections, reporting_faults
from aligncli.formats.readers.chunks import Chunk, Text, in_chunks

# The first line up to its last length. A long name in GenBank's may run into that number.
_FIRST_LINE = re.compile(r"\S+(?P<name>.*\D)(?P<length>\d{1,99})[ \t]+(?P<unit>bp|aa)\b", re.I)
_CIRCULAR = re.compile(r"\scircular\b", re.I)
_PARSER_COPIES = 6  # of a record's text in Biopython, measured on one of 9 Mb
_CONTIG_LINES = re.compile(r"^CO .*\n", re.M)
_LONGEST_LINE = 80  # by the format's rules, which many programs ignore
_HUGE_NUMBER = re.compile(r"\d{80,}")
# What editors and converters write where a sequence has no accession.
_NO_ACCESSION = re.compile(r"(\.*|<?unknown.*|none|n/a|XXX)(\.\d+)?", re.I)


@dataclass(frozen=True)
class FlatFile:
    """A format whose records state their length in the first line, and end with `//`."""

    name: str
    biopython_format: str
    opening: re.Pattern[str]
    # Annotation is slow to parse and often malformed, so all that is not wanted is cut out.
    remarks: re.Pattern[str]
    features: re.Pattern[str]

    def parse(self, text: Text) -> Iterator[Chunk]:
        """Reads the records of a file, a chunk at a time."""
        sections = closed_sections(text, self.opening, f"{self.name} record")
        for is_protein, run in groupby(sections, lambda section: _is_protein(section[1][0])):
            records = (self._record(lines, number, text) for number, lines in run)
            # Converters write "bp" for anything, so only "aa" declares an alphabet.
            yield from in_chunks(records, PROTEIN if is_protein else None)

    def _record(self, lines: list[str], number: int, text: Text) -> Record:
        from Bio import SeqIO

        place, stated = f"{text.name}, line {number}", _FIRST_LINE.match(lines[0])
        # Programs lay out a LOCUS line in more ways than Biopython knows, so it is read here.
        is_genbank = self.biopython_format == "genbank"
        after_name = stated.end() if stated and is_genbank else lines[0].find(";")
        is_circle = bool(stated and _CIRCULAR.search(lines[0], after_name))
        first_line = _plain_locus(stated, is_circle) if is_genbank else lines[0]
        content = "".join([first_line, *filter(str.strip, lines[1:]), "//\n"])
        content = self.remarks.sub("", content)
        if not text.options.wants_features:
            content = self.features.sub("", content)
        elif max(map(len, lines)) > _LONGEST_LINE:
            for at, line in enumerate(lines, number):
                if huge := _HUGE_NUMBER.search(line):
                    raise text.error(at, f"a number has {len(huge[0]):,} digits")
        if "\nSQ " in content:  # EMBL gives some contigs both as parts and as letters
            content = _CONTIG_LINES.sub("", content)
        text.meter.hold(_PARSER_COPIES * len(content))
        if self.biopython_format == "swiss" and "\nAC " not in content:
            content = content.replace("\n", "\nAC   none;\n", 1)  # Biopython needs an accession
        with reporting_faults(place, self.name):
            record = SeqIO.read(io.StringIO(content), self.biopython_format)
            letters = str(record.seq) if record.seq.defined else ""
        name, length = record.name, int(stated["length"]) if stated else None
        if is_genbank:
            name, length = _locus(lines[0], len(letters))
        name = name if _NO_ACCESSION.fullmatch(record.id) else record.id
        if not letters and length != 0:
            raise text.error(number, f"record {name} holds no letters; get it with its sequence")
        if length not in (None, len(letters)):
            raise text.error(
                number,
                f"record {name} is cut off or damaged: this line promises {length:,} "
                f"letters, and there are {len(letters):,}",
            )
        description = "" if record.description in (".", name) else record.description
        features = list(biopython_features(record.features, place))
        if lost := len(record.features) - len(features):
            note(f"{place}: {lost} features of {name} have no place on it, and are left out")
        annotation = Annotation(is_circle, features)
        return Record(f"{name} {description}", letters, annotation=annotation)


def _plain_locus(stated: re.Match[str] | None, is_circle: bool) -> str:
    """A LOCUS line that Biopython knows. It needs a circle's length for the features across it."""
    if not (stated and is_circle):
        return "LOCUS       unknown\n"
    return f"LOCUS       unknown {stated['length']:>20} bp    DNA     circular UNK 01-JAN-1980\n"


def _is_protein(first_line: str) -> bool:
    stated = _FIRST_LINE.match(first_line)
    return stated is not None and stated["unit"].lower() == "aa"


def _locus(line: str, letters: int) -> tuple[str, int | None]:
    """The name and the length in a LOCUS line. If they touch, the count of letters parts them."""
    stated = _FIRST_LINE.match(line)
    if not stated:
        return "".join(line.split()[1:2]), None
    name, digits = stated["name"], stated["length"]
    if not name[-1].isspace() and digits.endswith(str(letters)):
        name, digits = name + digits.removesuffix(str(letters)), str(letters)
    return "_".join(name.split()), int(digits)


_REMARK_LINES = re.compile(r"^(?!ID|AC|SV|DE|CO|SQ|FH|FT)[A-Z]{2}\b.*\n", re.M)
_FEATURE_LINES = re.compile(r"^F[HT]\b.*\n", re.M)
GENBANK = FlatFile(
    "GenBank",
    "genbank",
    re.compile(r"LOCUS( {2,}|\s.*\d\s+(bp|aa)\b)"),
    re.compile(r"^(?:KEYWORDS|SOURCE|REFERENCE|COMMENT)\b.*\n(?:[ \t].*\n)*", re.M),
    re.compile(r"^FEATURES\b.*\n(?:[ \t].*\n)*", re.M),
)
# The parser for IMGT reads its first line, and also all that the one for EMBL does.
EMBL = FlatFile("EMBL", "imgt", re.compile(r"ID {3}\S"), _REMARK_LINES, _FEATURE_LINES)
UNIPROT = FlatFile(
    "UniProt",
    "swiss",
    # EMBL's patent proteins are STANDARD too, but their names have no species.
    re.compile(r"ID {3}(\S+ +(Reviewed|Unreviewed|PRELIMINARY)|\S+_\S+ +STANDARD);.* AA\."),
    _REMARK_LINES,
    _FEATURE_LINES,
)
