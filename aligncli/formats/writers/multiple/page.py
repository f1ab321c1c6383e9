"""A self-contained HTML page: coloured rows under a ruler, a consensus and conservation bars."""

from collections.abc import Iterator
from html import escape

from aligncli.core.multiple_alignments import MultipleAlignment
from aligncli.formats.writers.base import Style
from aligncli.formats.writers.multiple.residues import RESIDUE_CLASSES, consensus_letter, painter
from aligncli.formats.writers.pages.frame import asset, page_start

_RULER_STEP = 10


def html(alignment: MultipleAlignment, style: Style) -> Iterator[str]:
    """The alignment as an HTML page."""
    kinds = list(enumerate(RESIDUE_CLASSES[alignment.alphabet.name]))
    paint = painter(alignment.alphabet, lambda kind, run: f'<i class="k{kind}">{run}</i>')
    colours = "".join(f".k{number} {{ background: {kind.page} }}\n" for number, kind in kinds)
    legend = " ".join(f'<i class="k{number}">{kind.name}</i>' for number, kind in kinds)
    title = f"{len(alignment.rows):,} {alignment.alphabet.name} sequences"
    yield page_start(f"Alignment of {title}", asset("multiple.css") + colours)
    yield (
        f"<p>{alignment.length:,} columns, by aligncli's {alignment.method} method. "
        "Conservation is the share of rows that have a column's commonest letter.</p>\n"
        f"<p>{legend}</p></header>\n<main><table>\n<thead>\n"
    )
    consensus = alignment.consensus()
    ticks = range(_RULER_STEP, alignment.length + 1, _RULER_STEP)
    yield _line("column", "".join(f"{tick:>{_RULER_STEP}}" for tick in ticks))
    yield _line("conservation", _bars([share for _, share in consensus]))
    yield _line("consensus", "".join(consensus_letter(*column) for column in consensus))
    yield "</thead>\n<tbody>\n"
    for record, row in zip(alignment.records, alignment.rows, strict=True):
        yield _line(record.name, paint(row), record.description)
    yield "</tbody>\n</table></main>\n</html>\n"


def _line(label: str, markup: str, description: str = "") -> str:
    hint = f' title="{escape(description)}"' if description else ""
    return f'<tr><th scope="row"{hint}><div>{escape(label)}</div></th><td>{markup}</td></tr>\n'


def _bars(shares: list[float]) -> str:
    outline = "".join(f"V{100 - round(100 * share)}h1" for share in shares)
    return (
        f'<svg viewBox="0 0 {len(shares)} 100" preserveAspectRatio="none" role="img" '
        f'aria-label="conservation" style="width:{len(shares)}ch">'
        f'<path d="M0 100{outline}V100z"/></svg>'
    )
