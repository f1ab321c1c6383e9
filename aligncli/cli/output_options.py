"""The options that choose an output file, its format and its look."""

import os
from collections.abc import Collection, Sequence
from itertools import chain
from typing import NamedTuple

import click

from aligncli.cli.options import Decorator, bundle
from aligncli.core.errors import UsageError, note
from aligncli.formats.files import format_suffix, is_terminal
from aligncli.formats.writers.base import Style
from aligncli.formats.columns import COLUMNS

_SUFFIXES = {
    "plain": [".txt"],
    "tsv": [".tsv", ".tab"],
    "clustal": [".aln", ".clustal", ".clw"],
    "fasta": [".fa", ".fasta", ".afa", ".fas", ".fna", ".faa", ".mfa"],
    "sam": [".sam"],
    "paf": [".paf"],
    "jsonl": [".jsonl", ".ndjson"],
    "blast6": [".blast6", ".m8"],
    "bed": [".bed"],
    "stockholm": [".sto", ".stk", ".stockholm"],
    "phylip": [".phy", ".phylip"],
    "html": [".html", ".htm"],
}
_TELLING_SUFFIXES = {
    *chain(*_SUFFIXES.values()),
    ".bam",
    ".cram",
    ".csv",
    ".json",
    ".pdf",
    ".png",
    ".svg",
    ".xlsx",
} - {".txt"}
_FORMATS_WITH_COLUMNS = ("tsv", "jsonl")


class OutputOptions(NamedTuple):
    path: str | None
    format: str | None
    no_header: bool
    width: int = 60
    color: str = "never"
    columns: str | None = None

    def choose_format(self, formats: Collection[str], default: str = "plain") -> str:
        suffix = format_suffix(self.path)
        by_suffix = next((name for name in formats if suffix in _SUFFIXES[name]), None)
        if self.columns is not None:
            if self.format not in (None, *_FORMATS_WITH_COLUMNS):
                raise UsageError(
                    f"-f {self.format} has no columns to pick; leave out -f or --columns"
                )
            by_suffix, default = by_suffix if by_suffix in _FORMATS_WITH_COLUMNS else None, "tsv"
        if not (self.format or by_suffix) and suffix in _TELLING_SUFFIXES:
            note(f"{self.path} will hold {default} output, despite its name; -f chooses the format")
        return self.format or by_suffix or default

    @property
    def named_columns(self) -> list[str]:
        names = [] if self.columns is None else self.columns.split(",")
        return [name.strip().lower() for name in names]

    def needs_path(self, chosen: str, default_columns: Sequence[str] = ("cigar",)) -> bool:
        """Whether the format and its columns show anything that takes a traceback."""
        names = self.named_columns or default_columns
        return chosen not in _FORMATS_WITH_COLUMNS or any(
            name in COLUMNS and COLUMNS[name].needs_path for name in names
        )

    def style(self, available: Sequence[str] = (), default: Sequence[str] = ()) -> Style:
        """Takes the columns that the command has, and those it prints unless told otherwise."""
        columns = self.named_columns or default
        for name in columns:
            if name not in available:
                raise UsageError(
                    f"there is no column {name!r} here; pick from {','.join(available)}"
                )
        suits_colour = (
            is_terminal(self.path)
            and not os.environ.get("NO_COLOR")
            and os.environ.get("TERM") != "dumb"
        )
        colour = self.color == "always" or (self.color == "auto" and suits_colour)
        return Style(columns, not self.no_header, self.width, colour)


output_file_option = click.option(
    "-o",
    "--output",
    "path",
    type=click.Path(readable=False),
    metavar="FILE",
    help="Write here. The file appears only when it is complete.",
)
_ROW_OPTIONS = [
    click.option(
        "--width",
        type=click.IntRange(min=1),
        default=60,
        metavar="N",
        help="Alignment columns in a line.  [default: 60]",
    ),
    click.option(
        "--color",
        type=click.Choice(["auto", "always", "never"]),
        default="auto",
        help="auto colours plain output on a terminal, unless NO_COLOR is set.",
    ),
]


def output_options(
    formats: Collection[str],
    columns: Sequence[str] = (),
    default: str = "plain",
    shows_rows: bool = True,
) -> Decorator:
    columns_option = click.option(
        "--columns",
        metavar="A,B,C",
        help=f"Print TSV, or JSON Lines, with these columns: {', '.join(columns)}.",
    )
    return bundle(
        "output",
        OutputOptions,
        output_file_option,
        click.option(
            "-f",
            "--format",
            type=click.Choice(list(formats), case_sensitive=False),
            metavar="NAME",
            help=f"One of {', '.join(formats)}.  [default: by the extension of -o, else {default}]",
        ),
        *([columns_option] if columns else []),
        click.option("--no-header", is_flag=True, help="Leave out the header."),
        *(_ROW_OPTIONS if shows_rows else []),
    )
