"""The formats that other programs read."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache

from aligncli.core.errors import DataError, note
from aligncli.core.multiple_alignments import MultipleAlignment, PlacedRow
from aligncli.formats.writers.base import Style, without_spaces, without_tabs
from aligncli.formats.writers.clustal import clustal_alignment
from aligncli.formats.writers.fasta import fasta_record
from aligncli.formats.writers.jsonl import json_line, json_text

# MrBayes refuses these in a name, and it refuses quotes around them too.
_REMEMBERED_NUMBERS = 1 << 16
_NOT_IN_NEXUS = re.compile(r"[^\w.-]|^[.-]", re.ASCII)


def check_names(names: Sequence[str], file_format: str) -> None:
    """Refuses, before any work is done, the IDs that a format's readers would get wrong."""
    if file_format not in ("stockholm", "phylip", "nexus"):
        return
    given_as: dict[str, str] = {}
    for given in names:
        name = _nexus_name(given) if file_format == "nexus" else without_spaces(given)
        if name in given_as:
            other = given_as[name]
            clash = (
                f"{given} is repeated" if other == given else f"{other} and {given} become {name}"
            )
            raise DataError(f"{file_format} needs unique IDs, but {clash}")
        given_as[name] = given
        if file_format == "stockholm" and name.startswith(("#", "//")):
            raise DataError(f"stockholm would read the ID {name} as markup; rename it")


def _nexus_name(name: str) -> str:
    return _NOT_IN_NEXUS.sub("_", name)


def _check(alignment: MultipleAlignment, file_format: str) -> None:
    """Refuses what no program could read back."""
    check_names(alignment.names, file_format)
    if not alignment.length:
        raise DataError(f"{file_format} cannot hold records that are all empty; use -f fasta")


def clustal(alignment: MultipleAlignment, style: Style) -> Iterator[str]:
    """The alignment in CLUSTAL format."""
    _check(alignment, "clustal")
    names = list(map(without_spaces, alignment.names))
    return clustal_alignment(names, alignment.rows, alignment.alphabet, style.width)


def fasta(alignment: MultipleAlignment, style: Style) -> Iterator[str]:
    """The alignment as FASTA with gaps."""
    for record, row in zip(alignment.records, alignment.rows, strict=True):
        yield fasta_record(f"{record.name} {record.description}".rstrip(), row, style.width)


def tsv(alignment: MultipleAlignment, style: Style) -> Iterator[str]:
    """The alignment as a table of IDs and rows."""
    if style.header:
        yield "id\trow\n"
    for name, row in zip(alignment.names, alignment.rows, strict=True):
        yield f"{without_tabs(name)}\t{row}\n"


def jsonl(alignment: MultipleAlignment, style: Style) -> Iterator[str]:
    """The alignment as one JSON object for each row."""
    for name, row in zip(alignment.names, alignment.rows, strict=True):
        yield json_line({"id": json_text(name), "row": json_text(row)})


def stockholm(alignment: MultipleAlignment, style: Style) -> Iterator[str]:
    """The alignment in Stockholm format, with its name, the descriptions and any markup."""
    _check(alignment, "stockholm")
    texts, tracks = alignment.markup
    names = list(map(without_spaces, alignment.names))
    yield "# STOCKHOLM 1.0\n"
    if alignment.name:
        yield f"#=GF ID {without_spaces(alignment.name)}\n"
    for row, tag, text in texts:
        if not row and tag != "ID":
            yield f"#=GF {tag} {len(names) if tag == 'SQ' else text}\n"
    for name, record in zip(names, alignment.records, strict=True):
        if record.description:
            yield f"#=GS {name} DE {record.description}\n"
    present = set(names)
    yield from (f"#=GS {row} {tag} {text}\n" for row, tag, text in texts if row in present)
    tracks_of = defaultdict(list)
    for row, tag, marks in tracks:
        tracks_of[row].append((f"#=GR {row} {tag}" if row else f"#=GC {tag}", marks))
    lines = zip(names, alignment.rows, strict=True)
    yield from _unwrapped(
        [*(each for line in lines for each in (line, *tracks_of[line[0]])), *tracks_of[""]]
    )
    yield "//\n"


def phylip(alignment: MultipleAlignment, style: Style) -> Iterator[str]:
    """The alignment in relaxed PHYLIP format.

    With each row on one line, sequential and interleaved readers agree.
    """
    check_names(alignment.names, "phylip")
    yield f" {len(alignment.rows)} {alignment.length}\n"
    yield from _unwrapped(
        list(zip(map(without_spaces, alignment.names), alignment.rows, strict=True))
    )


_NEXUS_LETTERS = {"protein": ("UOJuoj", "XXXxxx"), "rna": ("Tt", "Uu"), "dna": ("Uu", "Tt")}


def nexus(alignment: MultipleAlignment, style: Style) -> Iterator[str]:
    """The alignment as the data block of a NEXUS file."""
    _check(alignment, "nexus")
    kind = "protein" if alignment.alphabet.is_protein else "rna" if alignment.is_rna else "dna"
    table = str.maketrans(*_NEXUS_LETTERS[kind])
    if kind == "protein" and any(row.translate(table) != row for row in alignment.rows):
        note("tree programs take no U, O or J in NEXUS, so those are written X")
    yield f"#NEXUS\nbegin data;\ndimensions ntax={len(alignment.rows)} nchar={alignment.length};\n"
    yield f"format datatype={kind} missing=? gap=-;\nmatrix\n"
    names = list(map(_nexus_name, alignment.names))
    for given, name in zip(alignment.names, names, strict=True):
        if name != without_spaces(given):
            note(f"tree programs take few marks in NEXUS names, so {given} is written {name}")
            break
    margin = max(map(len, names)) + 2
    for name, row in zip(names, alignment.rows, strict=True):
        yield f"{name:{margin}}{row.translate(table)}\n"
    yield ";\nend;\n"


def a3m(alignment: MultipleAlignment, style: Style) -> Iterator[str]:
    """The first row's letters make the columns. Other letters are in lower case, without gaps."""
    runs = [(*run.span(), run[0][0] == "-") for run in re.finditer("-+|[^-]+", alignment.rows[0])]
    for record, row in zip(alignment.records, alignment.rows, strict=True):
        pieces = (
            row[start:end].replace("-", "").lower() if is_insertion else row[start:end].upper()
            for start, end, is_insertion in runs
        )
        yield f">{record.title}\n{''.join(pieces)}\n"


def _unwrapped(lines: Sequence[tuple[str, str]]) -> Iterator[str]:
    margin = max(10, max(len(label) for label, _ in lines) + 2)
    return (f"{label:{margin}}{row}\n" for label, row in lines)


def insertion_table(rows: Iterable[PlacedRow], header: bool) -> Iterator[str]:
    """The letters that were left out of the rows, as TSV."""
    if header:
        yield "id\tafter\tstart\tletters\n"
    for record, _, insertions, _ in rows:
        for column, start, letters in insertions:
            yield f"{without_tabs(record.name)}\t{column}\t{start + 1}\t{letters}\n"


def confidence_table(columns: Iterable[int], percents: Iterable[int]) -> Iterator[str]:
    """The confidence of the columns with these numbers, as TSV."""
    yield "column\tconfidence\n"
    yield from map("{}\t{}\n".format, columns, percents)


def square_table(
    names: Sequence[str],
    rows: Iterable[Sequence[float]],
    as_text: Callable[[float], str] = "{:.5g}".format,
) -> Iterator[str]:
    """A number for each pair of records, as TSV."""
    labels = list(map(without_tabs, names))
    yield "\t".join(["id", *labels]) + "\n"
    spelt = lru_cache(_REMEMBERED_NUMBERS)(as_text)  # most numbers recur
    for label, row in zip(labels, rows, strict=True):
        yield "\t".join([label, *map(spelt, row)]) + "\n"


def count_table(names: Sequence[str], rows: Iterable[Sequence[int]]) -> Iterator[str]:
    """The same for whole numbers."""
    return square_table(names, rows, str)
