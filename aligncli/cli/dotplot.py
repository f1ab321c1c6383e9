"""`aligncli dotplot`"""

from collections.abc import Callable
from typing import TYPE_CHECKING

import click

from aligncli.cli.inputs import INPUT_OPTIONS, Inputs
from aligncli.cli.options import (
    bundle,
    memory_option,
    strand_option,
)
from aligncli.cli.output_options import output_file_option
from aligncli.cli.scoring_options import scoring_options
from aligncli.core.errors import DataError, UsageError, missing_extra
from aligncli.formats.files import format_suffix, is_terminal, open_output, write_files
from aligncli.core.sources import Source, choose_alphabet
from aligncli.runtime.memory import Memory
from aligncli.engines.pairwise.aligner import SIGNS, Request, every_strand, require_strands
from aligncli.engines.pairwise.batches import side_by_side
from aligncli.engines.pairwise.scored import GLOBAL_MODES, LOCAL_MODE, ScoredAligner
from aligncli.runtime.threads import run_alone
from aligncli.core.alphabets import Alphabet
from aligncli.scoring.scheme import ScoringOptions

if TYPE_CHECKING:
    from aligncli.engines.dotplot.kmers import Axis, Plot

_FORMATS = {".png": "png", ".svg": "svg", ".pdf": "pdf", ".txt": "plain", "": "plain"}
_PICTURE_BYTES = 130_000_000
_EXAMPLES = """\b
Examples:
  aligncli dotplot genome1.fa genome2.fa -o genomes.png
  aligncli dotplot cdna.fa gene.fa --word-size 12 --path -o gene.svg
  aligncli dotplot -l GATTACAGATTACA --word-size 3
"""


@click.command("dotplot", epilog=_EXAMPLES)
@bundle(
    "inputs",
    Inputs,
    click.argument("query", type=click.Path(readable=False)),
    click.argument("target", type=click.Path(readable=False), required=False),
    *INPUT_OPTIONS,
    strand_option(None, "The strands of a dna query.  [default: both]"),
)
@click.option("--word-size", type=click.IntRange(1), metavar="W", help="[default: by the lengths]")
@click.option(
    "--path", "mode", flag_value=GLOBAL_MODES["none"], help="Also draw the best global alignment."
)
@click.option("--local-path", "mode", flag_value=LOCAL_MODE, help="Or the best local one.")
@scoring_options
@memory_option
@output_file_option
@click.option(
    "-f",
    "--format",
    "chosen",
    type=click.Choice(["png", "svg", "pdf", "plain", "text"], case_sensitive=False),
    help="text is another name for plain.  [default: by the extension of -o, else plain]",
)
def command(
    inputs: Inputs,
    word_size: int | None,
    mode: str | None,
    scoring: ScoringOptions,
    memory: Memory,
    path: str | None,
    chosen: str | None,
) -> None:
    """Put a dot wherever the query and the target share a word. One input is set against itself.

    The records of a file lie end to end. Pictures need the plot extra.
    """
    from aligncli.engines.dotplot import dots, text

    chosen = "plain" if chosen == "text" else chosen or _FORMATS.get(format_suffix(path))
    if chosen is None:
        raise UsageError(f"{path} names no format; end it in .png, .svg, .pdf or .txt, or give -f")
    if chosen in ("png", "pdf") and is_terminal(path):
        raise UsageError(f"a terminal cannot show this; add -o plot.{chosen}")
    if not (scoring.is_default or mode):
        raise UsageError("the scoring options are for the alignment's path; add --path")
    draw, cells = (None, text.LONGEST) if chosen == "plain" else _painter()
    sources = inputs.open(path, scoring.implied_alphabet)
    alphabet = scoring.covered(choose_alphabet(sources, inputs.alphabet, scoring.implied_alphabet))
    strand = inputs.strand or every_strand(alphabet)
    require_strands(alphabet, strand)
    axes = [_axis(source, alphabet) for source in sources]
    query, target = axes[0], axes[-1]
    if not draw and max(query.length, target.length) > text.LONGEST:
        raise UsageError(f"text shows up to {text.LONGEST} letters a side; add -o plot.png")

    needed = dots.BYTES_PER_LETTER * (query.length + target.length) + _PICTURE_BYTES * bool(draw)
    memory.require(needed, f"plotting {query.name} against {target.name}")
    size = word_size or dots.default_word_size(query, target, alphabet)
    corners = []
    if mode:
        aligner = ScoredAligner(scoring.scheme(alphabet), mode, Request(strand, True, memory))
        corners = _path(query, target, aligner)
    grids = dots.shared_words(query, target, alphabet, size, SIGNS[strand], cells)
    plot = dots.Plot(query, target, size, grids, corners)
    if draw:
        with open_output(path) as stream:
            stream.write(draw(plot, chosen))
    else:
        write_files([(path, text.text_lines(plot))])


def _painter() -> "tuple[Callable[[Plot, str], bytes], int]":
    with missing_extra("plot", "a picture"):
        from aligncli.formats.writers.dotplot.picture import CELLS, picture
    return picture, CELLS


def _axis(source: Source, alphabet: Alphabet) -> "Axis":
    from aligncli.engines.dotplot.kmers import Axis

    records = list(source.records(alphabet))
    name = records[0].name if len(records) == 1 else f"{source.name} ({len(records)} records)"
    axis = Axis(name, records)
    if not axis.length:
        raise DataError(f"{source.name} has no letters to plot")
    return axis


def _path(query: "Axis", target: "Axis", aligner: ScoredAligner) -> list[tuple[int, int]]:
    if len(query.records) > 1 or len(target.records) > 1:
        raise UsageError("--path needs one record on each axis")
    pair = side_by_side(query.records, target.records)
    [best] = run_alone(lambda monitor: aligner.align(pair, monitor), query.length * target.length)
    corners, row, column = [], best.path.query_start, best.path.target_start
    for count, step in best.path.runs():
        if step in "=X":
            corners += [(row, column), (row + count - 1, column + count - 1)]
        row, column = row + count * (step != "D"), column + count * (step != "I")
    return [(query.length - 1 - row if best.strand == "-" else row, at) for row, at in corners]
