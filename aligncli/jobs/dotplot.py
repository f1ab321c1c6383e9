"""The dot plot job. NumPy and matplotlib are imported only when it runs."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

from aligncli.core.errors import UsageError, missing_extra, note
from aligncli.core.options import option
from aligncli.engines.pairwise.aligner import GLOBAL_MODE, LOCAL_MODE, Request
from aligncli.engines.pairwise.scored import ScoredAligner
from aligncli.formats.files import format_suffix, open_output, write_files
from aligncli.formats.output import Output
from aligncli.jobs.base import SIGNS, Job, Reading, Regions, Scored, signs_of
from aligncli.jobs.inputs import Input, paths_among
from aligncli.jobs.results import Results, check_picture_output
from aligncli.jobs.scoring import DEFAULT_SCORING

if TYPE_CHECKING:
    from aligncli.engines.dotplot import Plot

_SUFFIXES = {".png": "png", ".svg": "svg", ".pdf": "pdf", ".txt": "plain", "": "plain"}
_PICTURE_BYTES = 130_000_000


@dataclass
class DotplotResults(Results):
    """A dot plot, which is computed at the resolution of its format."""

    longest_side: int
    compute: "Callable[[int, int], Plot]"  # from the cells of a side, and the bytes to draw them

    def _format(self, output: Output) -> str:
        chosen = output.format or _SUFFIXES.get(format_suffix(output.file), "")
        if chosen not in Dotplot.formats:
            raise UsageError(
                f"{output.file} names no format; end it in .png, .svg, .pdf or .txt, "
                "or give `format`"
            )
        return chosen

    def _write(self, output: Output, chosen: str) -> None:
        path = output.file
        if chosen == "plain":
            from aligncli.formats.writers.dotplot.text import LONGEST, text_lines

            if self.longest_side > LONGEST:
                raise UsageError(
                    f"text shows up to {LONGEST} letters a side; let `path` name plot.png"
                )
            write_files([(path, text_lines(self.compute(LONGEST, 0)))])
            return
        check_picture_output(output, chosen, "plot")
        with missing_extra("plot", "matplotlib", "a picture"):
            from aligncli.formats.writers.dotplot.picture import CELLS, picture
        content = picture(self.compute(CELLS, _PICTURE_BYTES), chosen)
        with open_output(path) as stream:
            stream.write(content)


@dataclass(frozen=True, kw_only=True)
class Dotplot(Scored, Regions, Reading, Job):
    """Puts a dot wherever the query and the target share a k-mer."""

    formats: ClassVar = ("plain", "png", "svg", "pdf")
    outputs: ClassVar = "path", "format"

    strand: str | None = option(None, "The strands of a DNA query.  [default: both]", choices=SIGNS)
    word_size: int | None = option(
        None, "The length of the k-mers.  [default: by the lengths]", "W", least=1
    )
    global_path: bool = option(False, "Also draw the best global alignment.", flags=("--path",))
    local_path: bool = option(False, "Also draw the best local alignment.")

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.global_path and self.local_path:
            note("a plot has one path, so --path has no effect beside --local-path")

    def run(self, query: Input, target: "Input | None" = None) -> DotplotResults:
        """The records of an input lie end to end. One input is set against itself."""
        from aligncli.engines import dotplot

        paths = paths_among([query, target], self.paths)
        sources = self._open(query, target, self._reading)
        scheme = self.scoring.scheme(self._choose_alphabet(sources))
        alphabet, memory = scheme.alphabet, self._memory
        has_path = self.global_path or self.local_path
        if not has_path and str(scheme) != str(DEFAULT_SCORING.scheme(alphabet)):
            raise UsageError("the scoring options are for the alignment's path; add `global_path`")
        signs = signs_of(self.strand, alphabet)
        axes = [dotplot.Axis.of(source, alphabet) for source in sources]
        down, across = axes[0], axes[-1]

        def compute(cells: int, drawing_bytes: int) -> "Plot":
            needed = dotplot.BYTES_PER_LETTER * (down.length + across.length) + drawing_bytes
            memory.require(needed, f"plotting {down.name} against {across.name}")
            size, corners = self.word_size or dotplot.default_size(down, across, alphabet), []
            if has_path:
                if len(down.records) > 1 or len(across.records) > 1:
                    name = "local_path" if self.local_path else "global_path"
                    raise UsageError(
                        f"`{name}` needs one record on each axis; "
                        "choose them with `query_regions` and `target_regions`"
                    )
                mode = LOCAL_MODE if self.local_path else GLOBAL_MODE
                aligner = ScoredAligner(scheme, mode, Request(signs, True, memory))
                corners = dotplot.path_corners(down, across, aligner)
            grids = dotplot.shared_kmers(down, across, alphabet, size, signs, cells)
            return dotplot.Plot(down, across, size, grids, corners)

        return DotplotResults(paths, self, max(down.length, across.length), compute)
