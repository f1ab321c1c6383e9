"""`aligncli textbook`"""

import os

import click

from aligncli.cli.options import check_paths, literal_option, whole_header_option
from aligncli.cli.output_options import output_file_option
from aligncli.core.errors import DataError
from aligncli.formats.files import write_files
from aligncli.core.sources import file_sources
from aligncli.formats.readers.streams import display_name, read_lines
from aligncli.formats.writers.tsv import ESCAPES
from aligncli.core.alphabets import TEXT
from aligncli.scoring.numbers import format_number
from aligncli.engines.textbook import bwt, suffixes, tourist

_LONGEST_TEXT, _LONGEST_TREE = 1_000_000, 10_000
_EXAMPLES = """\b
Examples:
  aligncli textbook tourist grid.txt
  aligncli textbook suffixes BANANA --tree
  aligncli textbook bwt BANANA
  aligncli textbook bwt --inverse 'ANNB$AA'
"""
_TEXT_HELP = "TEXT is the text itself, or a file with one record."


@click.group("textbook", epilog=_EXAMPLES)
def command() -> None:
    """Work through classroom algorithms."""


@command.command("tourist", short_help="The heaviest path through a grid.", epilog=_EXAMPLES)
@click.argument("grid", type=click.Path(readable=False))
@output_file_option
def tourist_command(grid: str, path: str | None) -> None:
    """Find the heaviest path through a Manhattan grid. Prints its weight, then its moves.

    GRID has Rosalind's layout: a line 'n m', n lines of m+1 down weights, a line '-', and n+1 lines
    of m right weights. A second '-' and n lines of m diagonal weights may follow.
    """
    check_paths([path], [grid])
    weight, moves = tourist.heaviest_path(tourist.parse_grid(read_lines(grid), display_name(grid)))
    write_files([(path, [f"{format_number(weight)}\n{' '.join(moves)}\n"])])


@command.command("suffixes", help=f"Print the suffix array and LCP. {_TEXT_HELP}", epilog=_EXAMPLES)
@click.argument("text")
@literal_option
@whole_header_option
@click.option("--tree", is_flag=True, help="Draw the suffix tree instead.")
@output_file_option
def suffixes_command(
    text: str, literal: bool, whole_header: bool, tree: bool, path: str | None
) -> None:
    longest = _LONGEST_TREE if tree else _LONGEST_TEXT
    text = suffixes.terminated(_text(text, literal, whole_header, path, longest))
    if tree:
        lines = [line.translate(ESCAPES) for line in suffixes.tree_lines(text)]
    else:
        starts = suffixes.suffix_array(text)
        lines = ["start\tlcp\tsuffix"] + [
            f"{start + 1}\t{shared}\t"
            + suffixes.shortened(text, start, len(text)).translate(ESCAPES)
            for start, shared in zip(starts, suffixes.lcp_array(text, starts), strict=True)
        ]
    write_files([(path, (f"{line}\n" for line in lines))])


@command.command("bwt", help=f"Print the Burrows-Wheeler transform. {_TEXT_HELP}", epilog=_EXAMPLES)
@click.argument("text")
@literal_option
@whole_header_option
@click.option("--inverse", is_flag=True, help="TEXT is a transform; print the original.")
@output_file_option
def bwt_command(
    text: str, literal: bool, whole_header: bool, inverse: bool, path: str | None
) -> None:
    convert = bwt.invert if inverse else bwt.transform
    write_files([(path, [convert(_text(text, literal, whole_header, path, _LONGEST_TEXT)), "\n"])])


def _text(given: str, literal: bool, whole_header: bool, output: str | None, longest: int) -> str:
    if not literal and (given == "-" or os.path.exists(given) or {".", os.sep} & set(given)):
        check_paths([output], [given])
        [source] = file_sources([given], TEXT, whole_header=whole_header)
        if len(source.sample) > 1:
            raise DataError(f"{source.name} holds several records; give one")
        given = source.sample[0].letters
    if len(given) > longest:
        raise DataError(f"this takes up to {longest:,} letters, and the text has {len(given):,}")
    return given
