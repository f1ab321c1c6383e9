"""Notes on rows that do not share the columns that a user might expect."""

from collections.abc import Iterable, Iterator, Sequence

from aligncli.core.errors import note
from aligncli.core.multiple_alignments import MultipleAlignment, PlacedRow
from aligncli.engines.msa.methods import MultipleAligner
from aligncli.engines.msa.relatives import following_relatives
from aligncli.engines.msa.rows import encode_row
from aligncli.engines.msa.unrelated_rows import unrelated_rows

MOST_NAMES = 5


def listed(names: Sequence[str], count: int) -> str:
    """The first names of so many, for a note."""
    shown = names[:MOST_NAMES]
    return ", ".join(shown) + f" and {count - len(shown):,} more" * (count > len(shown))


def note_parted_relatives(alignment: MultipleAlignment) -> None:
    """The exact method has the best score, which is not always what relatives would suggest."""
    rows = [encode_row(row, alignment.alphabet) for row in alignment.rows]
    if following_relatives(rows, alignment.alphabet) != rows:
        note(
            "the best score, in which end gaps cost as much as others, puts gaps between "
            "nearly identical sequences here; the default method keeps them together"
        )


def note_unrelated(names: Sequence[str], count: int) -> None:
    """Names the rows with a stretch that is not homologous to the others in its place."""
    if count:
        note(
            f"a stretch of {listed(names, count)} fits its place no better than chance, as in an "
            "inversion, so it is set apart as an insertion; aligncli compare names such changes"
        )


def note_unrelated_rows(alignment: MultipleAlignment, aligner: MultipleAligner) -> None:
    """Names the rows that are no members of the family, unless the other note has."""
    names = [alignment.records[number].name for number in unrelated_rows(alignment.rows, aligner)]
    if names := [name for name in names if name not in alignment.with_unrelated]:
        verb, pronoun = ("seems", "its") if len(names) == 1 else ("seem", "their")
        note(
            f"{listed(names, len(names))} {verb} unrelated to the other sequences, "
            f"so {pronoun} place in the columns means little"
        )


def noting_unrelated(rows: Iterable[PlacedRow]) -> Iterator[PlacedRow]:
    """The same rows, with that note after the last."""
    names, count = list[str](), 0
    for placed in rows:
        if placed.has_unrelated:
            count += 1
            names += [placed.record.name] * (count <= MOST_NAMES)
        yield placed
    note_unrelated(names, count)
