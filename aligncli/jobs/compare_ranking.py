"""`compare` with several references: every sample meets each, and the summary ranks them."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain
from typing import Any, Generic, NamedTuple, Protocol, TypeVar

from aligncli.core.comparisons import Comparison
from aligncli.core.display import Frame, data_frame
from aligncli.core.errors import UsageError
from aligncli.engines.comparison.samples import Sample
from aligncli.formats.files import write_text
from aligncli.formats.output import Output
from aligncli.formats.writers.base import VISIBLE, Style, text_table
from aligncli.formats.writers.comparison.columns import SUMMARY_COLUMNS, cells_of
from aligncli.formats.writers.tsv import QUOTES, table_text
from aligncli.jobs.results import Results

_COLUMNS = "sample", "reference", "identity", "covered", "sample_covered", "result", "reason"
_FORMATS = "plain", "tsv", "jsonl"
_Kept = TypeVar("_Kept")


class _Run(Protocol):
    """The results for one reference, which `Comparisons` describes."""

    def __iter__(self) -> Iterator[Comparison]: ...

    def to_pandas(self, *columns: str) -> Frame: ...

    def pieces(self, output: Output, chosen: str) -> Iterator[str]: ...

    def of_files(
        self, whole: set[str], only: set[str] | None
    ) -> Iterator[tuple[Sample, Comparison]]: ...


class _Pair(NamedTuple, Generic[_Kept]):
    """What is kept of one sample's comparison with one reference."""

    sample: str
    identity: float
    sample_covered: float
    kept: _Kept


@dataclass(eq=False, repr=False)
class Rankings(Results):
    """The comparisons with each reference. One reference is in memory at a time."""

    is_summary: bool
    starts: Sequence[Callable[[], _Run]]  # each opens one reference

    def __iter__(self) -> Iterator[Comparison]:
        if self.is_summary:
            return iter(self._ranked(lambda comparison: comparison))
        return chain.from_iterable(start() for start in self.starts)

    def to_pandas(self, *columns: str) -> Frame:
        """The table that the command gives, with these columns or else with its usual ones."""
        if self.is_summary:
            names = self._style(Output(columns=columns)).columns
            kinds = {name: SUMMARY_COLUMNS[name].kind for name in names}
            cells: dict[str, Any] = dict(zip(names, self._cells(names, None), strict=True))
            return data_frame({name: list(map(kinds[name], cells[name])) for name in kinds}, kinds)
        frames = [start().to_pandas(*columns) for start in self.starts]
        cells = {name: [cell for each in frames for cell in each[name]] for name in frames[0]}
        return data_frame(cells, dict(frames[0].dtypes))

    def _style(self, output: Output) -> Style:
        return output.style(SUMMARY_COLUMNS, _COLUMNS)

    def _write(self, output: Output, chosen: str) -> None:
        if chosen not in _FORMATS:
            raise UsageError(f"`format={chosen!r}` is for one reference; give each its own run")
        for name in output.given.keys() & {"alignment_out", "consensus_out"}:
            raise UsageError(f"`{name}` is for one reference; give each its own run")
        if not self.is_summary:
            headers = [output, *[replace(output, header=False)] * len(self.starts)]
            runs = zip(self.starts, headers, strict=False)
            texts = (start().pieces(own, chosen) for start, own in runs)
            write_text(output.file, chain.from_iterable(texts))
            return
        style = self._style(output)
        if chosen == "plain":
            cells = self._cells(style.columns, lambda text: text.translate(VISIBLE))
            words = [name for name in style.columns if SUMMARY_COLUMNS[name].kind is str]
            table = text_table(dict(zip(style.columns, cells, strict=True)), flush_left=words)
            write_text(output.file, [table if style.header else table.partition("\n")[2]])
        else:
            write_text(
                output.file, table_text(chosen, style, [self._cells(style.columns, QUOTES[chosen])])
            )

    def _cells(self, names: Sequence[str], quote: Callable[[str], str] | None) -> list[list[str]]:
        rows = self._ranked(partial(cells_of, names=names, is_summary=True, quote=quote))
        return [[row[column][0] for row in rows] for column in range(len(names))]

    def _ranked(self, keep: Callable[[Comparison], _Kept]) -> list[_Kept]:
        """Each sample's references that hold much of it by their identity, and then the others."""
        of_sample = defaultdict[tuple[str, str], list[_Pair[_Kept]]](list)
        found = self._pairs(keep)
        for file in dict.fromkeys(chain(*found)):
            for pair in (pair for of_file in found for pair in of_file.get(file, ())):
                of_sample[file, pair.sample].append(pair)
        ranked = []
        for pairs in of_sample.values():
            enough = max(each.sample_covered for each in pairs) / 2
            pairs.sort(
                key=lambda each: (min(each.sample_covered, enough), each.identity), reverse=True
            )
            ranked += [each.kept for each in pairs]
        return ranked

    def _pairs(self, keep: Callable[[Comparison], _Kept]) -> list[dict[str, list[_Pair[_Kept]]]]:
        """For each reference, the pairs of each file.

        Only a related reference shows that records are contigs, so some files are compared again.
        """
        whole, split = set[str](), list[set[str]]()

        def pairs(
            start: Callable[[], _Run], only: set[str] | None
        ) -> dict[str, list[_Pair[_Kept]]]:
            of_file = defaultdict[str, list[_Pair[_Kept]]](list)
            for sample, each in start().of_files(whole, only):
                if each.result == "unrelated":  # what aligns is then RNA genes, or mobile DNA
                    each.identity = 0
                whole.update([sample.file] * sample.is_whole_file)
                of_file[sample.file].append(
                    _Pair(each.sample, each.identity, each.sample_covered, keep(each))
                )
            return of_file

        found = []
        for start in self.starts:
            found.append(pairs(start, None))
            split.append(found[-1].keys() - whole)
        for start, of_file, files in zip(self.starts, found, split, strict=True):
            if again := files & whole:
                of_file.update(pairs(start, again))
        return found
