"""Comparisons as TSV and JSON Lines."""

from collections.abc import Iterable, Iterator

from aligncli.core.comparisons import Comparison
from aligncli.formats.writers.base import tsv_lines
from aligncli.formats.writers.comparison import Setting
from aligncli.formats.writers.comparison.columns import cells_of
from aligncli.formats.writers.jsonl import json_line, json_text


def tsv(comparisons: Iterable[Comparison], setting: Setting) -> Iterator[str]:
    """The header waits for a sample, so a run that fails at once prints nothing."""
    names = setting.style.columns
    header = "\t".join(names) + "\n" if setting.style.header else ""
    for comparison in comparisons:
        yield header + tsv_lines(cells_of(comparison, names, setting.is_summary))
        header = ""
    yield header


def jsonl(comparisons: Iterable[Comparison], setting: Setting) -> Iterator[str]:
    """An object for each row."""
    names = setting.style.columns
    for comparison in comparisons:
        rows = zip(*cells_of(comparison, names, setting.is_summary, json_text), strict=True)
        yield "".join(json_line(dict(zip(names, row, strict=True))) for row in rows)
