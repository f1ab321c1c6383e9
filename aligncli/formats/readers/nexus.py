"""The alignments of a NEXUS file. Its trees and the blocks of other programs are passed over."""

import io
import re
import string
from collections.abc import Iterator
from typing import Any

from aligncli.core.alphabets import DNA, PROTEIN, Alphabet
from aligncli.core.errors import DataError
from aligncli.core.records import Record
from aligncli.formats.readers.adapters import reporting_faults
from aligncli.formats.readers.chunks import Chunk, Text, excerpt

NEXUS_OPENING = re.compile(r"\s*#NEXUS", re.I)
_QUOTED_OR_COMMENT = re.compile(r"('[^'\n]*')|\[[^\[\]]*\]")
_BLOCK = re.compile(r"\s*begin\s+(\w+)\s*(?=;).*?;\s*end(?:block)?\s*;", re.I | re.S)
_MATRIX_BLOCKS = ("data", "characters")
_PARSER_COPIES = 9  # of a block's text, measured on a matrix of 9 million letters
_FORMAT = re.compile(r";\s*format\s([^;]*)", re.I)
_SETTING = re.compile(r"""(\w+)(?:\s*=\s*("[^"]*"|'[^']*'|\w+\s*\([^)]*\)|\S+))?""")
_MATRIX = re.compile(r";\s*matrix\s", re.I)
_QUOTED_OR_STATES = re.compile(r"('[^'\n]*')|[{(]([-\w?*, \t]+)[})]")
# MrBayes and IQ-TREE take iso-1 without quotes, where Biopython would end the name at the dash.
_HIDDEN_DASH = "\x7f"
_DATATYPES = {"dna": DNA, "rna": DNA, "nucleotide": DNA, "protein": PROTEIN}


def parse_nexus(text: Text) -> Iterator[Chunk]:
    """Reads a NEXUS file, and gives one chunk for each matrix."""
    content = _without_comments(NEXUS_OPENING.sub("", "".join(text.blocks))).rstrip()
    taxa, position = "", 0
    while position < len(content):
        block = _BLOCK.match(content, position)
        if not block:
            raise DataError(
                f"{text.name}: the NEXUS text from {excerpt(content[position:])} is cut off or "
                "damaged, since it is no block from BEGIN to END"
            )
        position = block.end()
        if block[1].lower() == "taxa":
            taxa = block[0]
        elif block[1].lower() in _MATRIX_BLOCKS:
            text.meter.hold(_PARSER_COPIES * len(block[0]))
            with reporting_faults(text.name, "NEXUS"):
                chunk = _alignment(taxa, block[0], text.options.alphabet)
            yield chunk


def _without_comments(content: str) -> str:
    """Comments can be nested, so the innermost go first."""
    while (shorter := _QUOTED_OR_COMMENT.sub(r"\1", content)) != content:
        content = shorter
    return content


def _alignment(taxa: str, block: str, named: Alphabet | None) -> Chunk:
    """Biopython lays out the matrix. It knows too few types and symbols, so they are read here."""
    settings = {
        key.lower(): value.strip("'\"")
        for key, value in _SETTING.findall(" ".join(_FORMAT.findall(block)))
    }
    if settings.get("transpose", "no").lower() != "no":
        raise ValueError("its matrix is transposed; save it with a row for each taxon")
    if "equate" in settings:
        raise ValueError("it defines symbols with equate; write IUPAC's codes in their place")
    declared = _declared(settings["datatype"]) if "datatype" in settings else None
    alphabet = named if named and not named.is_text else declared
    if matrix := _MATRIX.search(block):
        block = block[: matrix.end()] + _with_codes(block[matrix.end() :], alphabet)
    is_interleaved = settings.get("interleave", "no").lower() != "no"
    names, rows = _matrix(taxa + _FORMAT.sub("", block), is_interleaved)
    if same_as_first := settings.get("matchchar"):
        rows = [_spelt_out(row, rows[0], same_as_first) for row in rows]
    usual = _usual_symbols(settings, alphabet)
    pairs = zip(names, rows, strict=True)
    records = [Record("_".join(name.split()), row.translate(usual)) for name, row in pairs]
    return Chunk(records, alphabet=declared, is_alignment=True)


def _declared(datatype: str) -> Alphabet:
    """MrBayes gives the type of each part, as in mixed(dna:1-4,dna:5-8)."""
    kinds = re.findall(r"(\w+)\s*:", datatype) or [datatype]
    alphabet, *others = {_DATATYPES.get(kind.lower()) for kind in kinds}
    if others or not alphabet:
        raise ValueError(f"its datatype is {datatype}, and must be all DNA or RNA, or all protein")
    return alphabet


def _usual_symbols(settings: dict[str, str], alphabet: Alphabet | None) -> dict[int, str]:
    """Our spelling of each symbol that the file defines."""
    unknown = alphabet.unknown if alphabet else "?"
    usual = {"X": unknown} if alphabet is DNA else {}  # NEXUS itself defines this one
    if settings.get("missing", "?") != "?":
        usual[settings["missing"][:1]] = unknown
    usual[settings.get("gap", "")[:1]] = "-"
    if "respectcase" not in settings:
        usual = {symbol.swapcase(): meaning for symbol, meaning in usual.items()} | usual
    return {ord(symbol): meaning for symbol, meaning in usual.items() if len(symbol) == 1}


def _with_codes(matrix: str, alphabet: Alphabet | None) -> str:
    """The text with an ambiguity code for each set of states, such as R for {AG} or (A,G)."""
    return _QUOTED_OR_STATES.sub(lambda found: found[1] or _code(found[2], alphabet or DNA), matrix)


def _code(states: str, alphabet: Alphabet) -> str:
    meanings = {letter: letter for letter in alphabet.letters} | dict(alphabet.ambiguity_codes)
    given = alphabet.fold(re.sub(r"[,\s]", "", states))
    residues = {residue for letter in given for residue in meanings.get(letter, letter)}
    codes = (code for code, meaning in meanings.items() if set(meaning) == residues)
    code = next(codes, alphabet.unknown)
    return code.lower() if states.islower() else code


def _matrix(blocks: str, is_interleaved: bool) -> tuple[list[str], list[str]]:
    """The names and the rows."""
    from Bio.Nexus.Nexus import Nexus

    nexus: Any = Nexus()
    nexus.interleave, nexus.valid_characters = is_interleaved, string.printable + _HIDDEN_DASH
    nexus.read(io.StringIO(blocks.replace("-", _HIDDEN_DASH)))
    if not nexus.matrix:
        raise ValueError("a block of data holds no matrix")
    names = [name.replace(_HIDDEN_DASH, "-") for name in nexus.unaltered_taxlabels]
    return names, [str(nexus.matrix[key]).replace(_HIDDEN_DASH, "-") for key in nexus.taxlabels]


def _spelt_out(row: str, first_row: str, same_as_first: str) -> str:
    if same_as_first in first_row:
        raise ValueError(f"the first row holds the match character {same_as_first!r}")
    pairs = zip(row, first_row, strict=True)
    return "".join(above if letter == same_as_first else letter for letter, above in pairs)
