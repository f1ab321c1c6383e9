"""The figures that `score` gives for each alignment."""

from collections.abc import Iterable, Iterator

from aligncli.formats.writers.base import Style
from aligncli.formats.writers.plain import summary
from aligncli.formats.writers.tsv import table_text
from aligncli.scoring.numbers import format_number
from aligncli.scoring.scheme import Scheme

SCORE_FORMATS = ("plain", "tsv", "jsonl")
LABELS = {"sequences": "Sequences", "length": "Columns", "score": "Score", "q": "Q", "tc": "TC"}


def score_text(
    alignments: Iterable[dict[str, float]], chosen: str, style: Style, scheme: Scheme
) -> Iterator[str]:
    """The output in the chosen format, from each alignment's figures by column."""
    rows = ({name: format_number(each[name]) for name in style.columns} for each in alignments)
    if chosen != "plain":
        return table_text(chosen, style, ([[row[name]] for name in style.columns] for row in rows))
    scoring = {"Scoring": str(scheme)}
    return (summary(scoring | {LABELS[name]: row[name] for name in row}) for row in rows)
