"""What the multiple alignment job returns: a whole alignment, or a stream of rows."""

import os
from abc import abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain

from aligncli.core.errors import DataError, UsageError, note
from aligncli.core.multiple_alignments import MultipleAlignment, PlacedRow
from aligncli.core.records import Record
from aligncli.core.trees import GuideTree
from aligncli.engines.msa.clustering import MOST_FOR_NEIGHBOUR_JOINING
from aligncli.formats.files import write_files, write_in_step
from aligncli.formats.newick import newick, unrooted_newick
from aligncli.formats.output import Output
from aligncli.formats.writers.base import counted
from aligncli.formats.writers.multiple import MULTIPLE_WRITERS, ROW_FORMATS
from aligncli.formats.writers.multiple.standard import check_names, insertion_table, square_table
from aligncli.formats.writers.multiple.views import check_page_size
from aligncli.jobs.advice import advising
from aligncli.jobs.msa_preparation import Preparation
from aligncli.jobs.results import Results
from aligncli.runtime.memory import Memory
from aligncli.runtime.shards import Shard
from aligncli.scoring.scheme import Scheme

NO_TREE = "--add and --reference use the fast method and no guide tree; leave out those options"
_BYTES_PER_PAIR = 10
_BYTES_PER_CELL = 4  # a row, its record, and what a writer makes of them

File = tuple[str | None, Iterable[str]]


def identities_file(
    output: Output, alignment: MultipleAlignment, scheme: Scheme, memory: Memory
) -> list[File]:
    """The table of identities, if the output asks for it."""
    if not output.identities_out:
        return []
    from aligncli.engines.msa.identities import identity_rows

    table = square_table(alignment.names, identity_rows(alignment, scheme, memory))
    return [(os.fspath(output.identities_out), table)]


def tree_file(
    output: Output, rows: MultipleAlignment, memory: Memory, in_snps: bool = False
) -> list[File]:
    """The neighbour-joining tree, if the output asks for it."""
    if not output.tree_out:
        return []
    from aligncli.engines.msa.columns import ColumnMatrix
    from aligncli.engines.msa.phylogeny import FARTHEST, neighbour_joining

    check_outputs_of(output, len(rows.rows), memory)
    tree, saturated, disjoint = neighbour_joining(rows, ColumnMatrix(rows), in_snps)
    if in_snps:
        note("this alignment has only variable columns, so the tree's lengths are in SNPs")
    if saturated:
        note(
            f"{counted(saturated, 'pair')} of rows differ too much for a distance, and get "
            f"{FARTHEST:g} changes for each site; the tree is unsure there"
        )
    if disjoint:
        note(
            f"{counted(disjoint, 'pair')} of rows share no column of known letters, and "
            "are put far apart, which distorts the tree; leave out such fragments"
        )
    return [(os.fspath(output.tree_out), unrooted_newick(tree, rows.names))]


def check_outputs_of(output: Output, count: int, memory: Memory) -> None:
    """Refuses, before any work is done, a tree or a table of SNPs for so many rows."""
    if output.tree_out or output.snps_out:
        memory.require(_BYTES_PER_PAIR * count**2, f"comparing {count:,} rows")
    if output.tree_out and count > MOST_FOR_NEIGHBOUR_JOINING:
        raise DataError(
            f"a tree takes at most {MOST_FOR_NEIGHBOUR_JOINING:,} rows, and there are {count:,}"
        )


@dataclass(eq=False, repr=False)
class MsaResults(Results):
    """A multiple alignment that has yet to be computed."""

    scheme: Scheme  # which says what columns are neutral
    memory: Memory
    preparation: Preparation

    @property
    @abstractmethod
    def alignment(self) -> MultipleAlignment:
        """The aligned rows."""

    def _write_whole(self, output: Output, chosen: str, others: list[File]) -> None:
        alignment = self.alignment
        others += identities_file(output, alignment, self.scheme, self.memory)
        others += tree_file(output, alignment, self.memory)
        write_files([*others, (output.file, MULTIPLE_WRITERS[chosen](alignment, output.style()))])


@dataclass(eq=False, repr=False)
class WholeAlignment(MsaResults):
    """An alignment with columns for every letter. It has distances if it has a guide tree."""

    records: Sequence[Record]
    compute: Callable[[], tuple[MultipleAlignment, GuideTree | None]]
    distances: Callable[[], Iterator[list[float]]] | None = None

    @property
    def alignment(self) -> MultipleAlignment:
        """The aligned rows."""
        return self._computed[0]

    @cached_property
    def _computed(self) -> tuple[MultipleAlignment, GuideTree | None]:
        with advising():
            alignment, tree = self.compute()
        return self.preparation.restored(alignment), tree

    def _write(self, output: Output) -> None:
        chosen = output.choose_format(list(MULTIPLE_WRITERS))
        names = [record.name for record in self.records]
        if (output.guide_tree_out or output.distances_out) and not self.distances:
            raise UsageError(NO_TREE)
        if output.insertions_out:
            raise UsageError("--insertions-out lists what --keep-length drops; add that option")
        check_names(names, chosen)
        check_outputs_of(output, len(names), self.memory)
        if chosen == "html":
            check_page_size(len(names), sum(len(record.letters) for record in self.records))
        files: list[File] = []
        if output.distances_out and self.distances:
            table = square_table(names, self.distances())
            files.append((os.fspath(output.distances_out), table))
        if output.guide_tree_out and (tree := self._computed[1]):
            files.append((os.fspath(output.guide_tree_out), newick(tree, names)))
        self._write_whole(output, chosen, files)


@dataclass(eq=False, repr=False)
class PlacedRows(MsaResults):
    """Rows in the columns of a reference or an alignment, which are computed one by one."""

    rows: Callable[[], Iterator[PlacedRow]]
    shard: Shard | None
    fixed: MultipleAlignment

    @cached_property
    def alignment(self) -> MultipleAlignment:
        """The aligned rows. Their records still have the letters that were dropped."""
        return replace(self._joined(self._held), name=self.fixed.name, markup=self.fixed.markup)

    @property
    def _restored(self) -> Iterator[PlacedRow]:
        return map(self.preparation.restored_row, self.rows())

    @cached_property
    @advising()
    def _held(self) -> list[PlacedRow]:
        held = []
        for each in self._restored:
            held.append(each)
            self.memory.require(
                _BYTES_PER_CELL * len(each.row) * len(held),
                f"holding {len(held):,} rows",
                "row memory",
            )
        return held

    def _joined(self, rows: Sequence[PlacedRow]) -> MultipleAlignment:
        records = [each.record for each in rows]
        return MultipleAlignment(records, [each.row for each in rows], self.scheme.alphabet, "fast")

    def _write(self, output: Output) -> None:
        chosen = output.choose_format(list(MULTIPLE_WRITERS))
        if output.guide_tree_out or output.distances_out:
            raise UsageError(NO_TREE)
        insertions = [os.fspath(output.insertions_out)] if output.insertions_out else []
        if chosen in ROW_FORMATS and not (output.identities_out or output.tree_out):
            write_in_step([output.file, *insertions], self._pieces(output, chosen))
        elif self.shard:
            raise UsageError(
                "the parts of --shard are joined row by row, so it needs -f fasta, tsv or jsonl, "
                "and no --identities-out or --tree-out"
            )
        else:
            check_names(self.alignment.names, chosen)
            table = insertion_table(self._held, output.header)
            self._write_whole(output, chosen, [(path, table) for path in insertions])

    def _pieces(self, output: Output, chosen: str) -> Iterator[tuple[str, str]]:
        """The text of each row, and that of its insertions. Only the first part has headers."""
        style = output.style()
        if self.shard and self.shard.number > 1:
            style = replace(style, header=False)
        for rows in chain([[]], ([each] for each in self._restored)):
            text = MULTIPLE_WRITERS[chosen](self._joined(rows), style)
            yield "".join(text), "".join(insertion_table(rows, style.header))
            style = replace(style, header=False)
