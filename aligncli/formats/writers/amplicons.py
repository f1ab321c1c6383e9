"""The products of PCRs: as tables, BED and FASTA."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from operator import attrgetter
from typing import Any, NamedTuple

from aligncli.core.amplicons import Amplicon
from aligncli.core.circles import split_span
from aligncli.formats.columns import NO_VALUE
from aligncli.formats.writers.base import Style, text_table, without_spaces
from aligncli.formats.writers.fasta import RangeNames, fasta_record
from aligncli.formats.writers.tsv import QUOTES, table_text

Batches = Iterable[Sequence[Amplicon]]


class AmpliconColumn(NamedTuple):
    """A column of `pcr`, whose values are the attribute of the same name."""

    meaning: str
    kind: type = int


AMPLICON_COLUMNS = {
    "assay": AmpliconColumn("The name of the assay. That of -F and -R is pcr.", str),
    "target": AmpliconColumn("The ID of the target.", str),
    "start": AmpliconColumn("The product's first position, counted from 1 on the plus strand."),
    "end": AmpliconColumn(
        "Its last position, which is above the target's length if it crosses a circle's origin."
    ),
    "strand": AmpliconColumn(
        "The strand that reads from the forward primer. It is + for one primer with itself.", str
    ),
    "size": AmpliconColumn("The length of the product, with its primers."),
    "forward_mismatches": AmpliconColumn(
        "The mismatches of the forward primer, or of the left site of one primer with itself."
    ),
    "reverse_mismatches": AmpliconColumn(
        "The mismatches of the reverse primer, or of the right site of one primer with itself."
    ),
    "probe_mismatches": AmpliconColumn(
        "The fewest mismatches of any probe, on either strand of the product."
    ),
    "primers": AmpliconColumn("F/R, or F/F or R/R for a product of one primer with itself.", str),
    "file": AmpliconColumn("The file that holds the target.", str),
    "letters": AmpliconColumn("The product's letters, as -f fasta has them.", str),
    "reason": AmpliconColumn("With --misses, why the target has no product.", str),
}


def values_of(amplicons: Iterable[Amplicon], name: str) -> list[Any]:
    """One column, with None where a row has no value."""
    return [None if value == "" else value for value in map(attrgetter(name), amplicons)]


def _cells(batch: Sequence[Amplicon], name: str, quote: Callable[[str], str] | None) -> list[str]:
    blank = "null" if quote else NO_VALUE
    spell: Callable[[Any], str] = quote if quote and AMPLICON_COLUMNS[name].kind is str else str
    return [blank if value is None else spell(value) for value in values_of(batch, name)]


def _table(chosen: str, batches: Batches, style: Style) -> Iterator[str]:
    parts = ([_cells(batch, name, QUOTES[chosen]) for name in style.columns] for batch in batches)
    return table_text(chosen, style, parts)


def _plain(batches: Batches, style: Style) -> Iterator[str]:
    """A table for each batch, as the widths of later ones are not known."""
    flush_left = [name for name, column in AMPLICON_COLUMNS.items() if column.kind is str]
    for batch in batches:
        table = text_table({name: _cells(batch, name, None) for name in style.columns}, flush_left)
        yield table[:-1] if style.header else table[table.index("\n") + 1 : -1]


def _bed(batches: Batches, style: Style) -> Iterator[str]:
    """The score is the mismatches of both primers. Across an origin, each side has a row."""
    for batch in batches:
        yield "".join(
            f"{without_spaces(each.target)}\t{start}\t{end}\t{without_spaces(each.assay)}\t"
            f"{(each.forward_mismatches or 0) + (each.reverse_mismatches or 0)}\t{each.strand}\n"
            for each in batch
            for start, end in split_span(*each.span, each.target_length)
        )


def _fasta(batches: Batches, style: Style) -> Iterator[str]:
    names = RangeNames()

    def record(amplicon: Amplicon) -> str:
        name = names.of(amplicon.target, amplicon.span, amplicon.strand == "-")
        title = f"{name} {without_spaces(amplicon.assay)} {amplicon.primers}"
        return fasta_record(title, amplicon.letters, style.width)

    return ("".join(map(record, batch)) for batch in batches)


AMPLICON_WRITERS: dict[str, Callable[[Batches, Style], Iterator[str]]] = {
    "plain": _plain,
    "tsv": partial(_table, "tsv"),
    "jsonl": partial(_table, "jsonl"),
    "bed": _bed,
    "fasta": _fasta,
}
