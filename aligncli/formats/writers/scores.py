"""The figures that `score` gives for each alignment."""

from collections.abc import Iterable, Iterator

from aligncli.formats.writers.base import Style
from aligncli.formats.writers.jsonl import json_line
from aligncli.formats.writers.plain import summary
from aligncli.scoring.numbers import format_number
from aligncli.scoring.scheme import Scheme

SCORE_FORMATS = ("plain", "tsv", "jsonl")
LABELS = {"sequences": "Sequences", "length": "Columns", "score": "Score", "q": "Q", "tc": "TC"}


def score_text(
    alignments: Iterable[dict[str, float]], chosen: str, style: Style, scheme: Scheme
) -> Iterator[str]:
    """The output in the chosen format, from each alignment's figures by column."""
    if chosen == "tsv" and style.header:
        yield "\t".join(style.columns) + "\n"
    for figures in alignments:
        cells = {name: format_number(figures[name]) for name in style.columns}
        if chosen == "tsv":
            yield "\t".join(cells[name] for name in style.columns) + "\n"
        elif chosen == "jsonl":
            yield json_line(cells)
        else:
            yield summary({"Scoring": str(scheme)} | {LABELS[name]: cells[name] for name in cells})
