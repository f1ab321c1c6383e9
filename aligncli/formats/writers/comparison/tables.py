"""Comparisons as TSV and JSON Lines."""

from collections.abc import Iterable, Iterator
from functools import partial

from aligncli.core.comparisons import Comparison
from aligncli.formats.writers.comparison import Setting
from aligncli.formats.writers.comparison.columns import cells_of
from aligncli.formats.writers.tsv import QUOTES, table_text


def _table(chosen: str, comparisons: Iterable[Comparison], setting: Setting) -> Iterator[str]:
    names, quote = setting.style.columns, QUOTES[chosen]
    parts = (cells_of(each, names, setting.is_summary, quote) for each in comparisons)
    return table_text(chosen, setting.style, parts)


tsv, jsonl = partial(_table, "tsv"), partial(_table, "jsonl")
