"""For people: a summary, then wrapped blocks with positions and a consensus."""

from collections.abc import Iterator

from aligncli.core.multiple_alignments import MultipleAlignment
from aligncli.formats.writers.base import Style
from aligncli.formats.writers.multiple.residues import RESIDUE_CLASSES, consensus_letter, painter
from aligncli.formats.writers.names import without_tabs
from aligncli.formats.writers.plain import summary

_CONSENSUS = "consensus"


def plain(alignment: MultipleAlignment, style: Style) -> Iterator[str]:
    """The alignment for a person to read, in colour if the style asks for it."""
    consensus = alignment.consensus()
    yield summary(
        {
            "Method": f"{alignment.method}, {alignment.alphabet.name}",
            "Sequences": str(len(alignment.rows)),
            "Columns": str(alignment.length),
            "Identical": f"{sum(share == 1 for _, share in consensus)} columns",
        }
    )
    kinds = RESIDUE_CLASSES[alignment.alphabet.name]
    paint = painter(
        alignment.alphabet, lambda kind, run: f"\x1b[{kinds[kind].terminal}m{run}\x1b[0m"
    )
    margin = max(map(len, [*alignment.names, _CONSENSUS])) + 2
    positions = [record.view.flanks[0] for record in alignment.records]
    for start in range(0, alignment.length, style.width):
        part = slice(start, start + style.width)
        for index, (record, row) in enumerate(zip(alignment.records, alignment.rows, strict=True)):
            letters = row[part]
            positions[index] += len(letters) - letters.count("-")
            shown = paint(letters) if style.colour else letters
            yield f"{without_tabs(record.name):{margin}}{shown} {positions[index]}\n"
        agreed = "".join(consensus_letter(*column) for column in consensus[part])
        yield f"{_CONSENSUS:{margin}}{agreed}\n\n"
