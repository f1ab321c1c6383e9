"""The results of `msa`, with a class for each of its four jobs."""

import os
from abc import abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial
from itertools import chain
from typing import NamedTuple

from aligncli.core.multiple_alignments import MultipleAlignment, PlacedRow
from aligncli.core.options import FilePath
from aligncli.core.records import Record
from aligncli.core.sources import Source
from aligncli.core.trees import GuideTree
from aligncli.engines.msa.fast import threads_within
from aligncli.engines.msa.fixed_columns import Placer, with_aligned_insertions
from aligncli.engines.msa.methods import MultipleAligner
from aligncli.formats.files import write_in_step
from aligncli.formats.newick import newick, read_tree
from aligncli.formats.output import Output
from aligncli.formats.readers.alignments import GappedRecords
from aligncli.formats.writers.multiple import MULTIPLE_WRITERS, ROW_FORMATS
from aligncli.formats.writers.multiple.standard import check_names, insertion_table, square_table
from aligncli.formats.writers.multiple.views import check_page_size
from aligncli.jobs.advice import advising
from aligncli.jobs.base import Job, Workers
from aligncli.jobs.msa_notes import note_parted_relatives, note_unrelated, noting_unrelated
from aligncli.jobs.msa_preparation import Preparation, records_of
from aligncli.jobs.row_results import File, RowResults
from aligncli.runtime.memory import Memory
from aligncli.runtime.threads import Cluster
from aligncli.scoring.scheme import Scheme

_BYTES_PER_CELL = 4  # a row, its record, and what a writer makes of them


class Setting(NamedTuple):
    """What all four jobs start from."""

    input_paths: Sequence[str]
    job: Job
    scheme: Scheme
    memory: Memory
    aligner: MultipleAligner
    preparation: Preparation
    sources: Sequence[Source]  # of the records that have no columns yet


class MsaResults(RowResults):
    """A multiple alignment that has yet to be computed."""

    records: Sequence[Record]  # which are checked before the work, unless they are streamed

    def __init__(self, setting: Setting, old: GappedRecords | None = None) -> None:
        """The columns of `old` stay."""
        super().__init__(setting.input_paths, setting.job, setting.scheme, setting.memory)
        self.aligner, self.preparation = setting.aligner, setting.preparation
        alphabet = self.preparation.alphabet
        if old:
            self.given = old.alignment(alphabet)
            self.fixed = self.preparation.alignment(self.given, old.source.name)
        self._new = partial(records_of, setting.sources, alphabet, self.given.names if old else ())

    @cached_property
    @advising()
    def alignment(self) -> MultipleAlignment:
        """The aligned rows."""
        return self._align()

    @abstractmethod
    def _align(self) -> MultipleAlignment:
        """The rows, in the letters of the inputs."""

    def _placed(
        self, records: Iterable[Record], threads: int, cluster: Cluster | None = None
    ) -> Iterator[PlacedRow]:
        """Aligns each record by itself to the fixed rows."""
        workers = cluster or threads_within(self.memory, [bytes(self.fixed.length)], threads)
        return noting_unrelated(
            Placer(self.fixed.rows, self.aligner.scores).place(records, workers)
        )

    def _write(self, output: Output, chosen: str) -> None:
        check_names([record.name for record in self.records], chosen)
        self._check_room(output, len(self.records))
        if chosen == "html":
            check_page_size(len(self.records), sum(len(each.letters) for each in self.records))
        self._write_rows(output, chosen)


class AlongTree(MsaResults):
    """All records together, along a guide tree."""

    def __init__(self, setting: Setting, tree_in: FilePath | None, in_tree_order: bool) -> None:
        super().__init__(setting)
        self.records = self.preparation.records(list(self._new()))
        self._names = [record.name for record in self.records]
        self._tree_in, self._in_tree_order = tree_in, in_tree_order

    @cached_property
    def _with_tree(self) -> tuple[MultipleAlignment, GuideTree]:
        given = read_tree(os.fspath(self._tree_in), self._names) if self._tree_in else None
        return self.aligner.align(self.records, given)

    def _align(self) -> MultipleAlignment:
        alignment, tree = self._with_tree
        if alignment.method == "exact":
            note_parted_relatives(alignment)
        note_unrelated(alignment.with_unrelated, len(alignment.with_unrelated))
        order = tree.leaves() if self._in_tree_order else range(len(self.records))
        return self.preparation.restored(alignment.in_order(order))

    def _other_files(self, output: Output) -> Iterator[File]:
        if output.distances_out:
            yield (
                output.distances_out,
                square_table(self._names, self.aligner.distances(self.records)),
            )
        if output.guide_tree_out:
            yield output.guide_tree_out, newick(self._with_tree[1], self._names)
        yield from super()._other_files(output)


class ToReference(MsaResults):
    """Each record to one reference, with columns for the insertions too."""

    def __init__(self, setting: Setting, reference: GappedRecords, threads: int) -> None:
        super().__init__(setting, reference)
        self._others, self._threads = (
            list(self.preparation.stream(self._new(), self.given)),
            threads,
        )
        self.records = [*self.given.records, *self._others]

    def _align(self) -> MultipleAlignment:
        [reference] = map(PlacedRow, self.fixed.records, self.fixed.rows)
        rows = [reference, *self._placed(self._others, self._threads)]
        return self.preparation.restored(
            with_aligned_insertions(rows, self.aligner.scores, self.memory)
        )


class Joined(MsaResults):
    """New records, or a second alignment, joined to an alignment."""

    def __init__(self, setting: Setting, old: GappedRecords, second: GappedRecords | None) -> None:
        super().__init__(setting, old)
        preparation, new = self.preparation, list(self._new())
        if second:
            added = preparation.oriented(second.alignment(preparation.alphabet), self.given.records)
            self._parts = [preparation.alignment(added, second.source.name)]
        else:
            new, alphabet = preparation.records(new, self.given.records), self.aligner.alphabet
            self._parts = [MultipleAlignment([one], [one.letters], alphabet) for one in new]
        self.records = [*self.given.records, *new]

    def _align(self) -> MultipleAlignment:
        alignment = self.aligner.join(self.fixed, self._parts)
        note_unrelated(alignment.with_unrelated, len(alignment.with_unrelated))
        return self.preparation.restored(alignment.with_markup_of(self.fixed))


class PlacedRows(MsaResults):
    """Each record by itself, in the columns of a reference or an alignment. The rows can stream."""

    def __init__(self, setting: Setting, old: GappedRecords, workers: Workers) -> None:
        super().__init__(setting, old)
        self._workers, self._shard = workers, workers.part
        self._is_first_part = not self._shard or self._shard.number == 1

    def _align(self) -> MultipleAlignment:
        """The records of its rows still have the letters that were dropped."""
        return replace(self._joined(self._held), name=self.given.name, markup=self.given.markup)

    def _rows(self) -> Iterator[PlacedRow]:
        new = self._shard.of_queries(self._new()) if self._shard else self._new()
        fixed = map(PlacedRow, self.fixed.records, self.fixed.rows) if self._is_first_part else ()
        with self._workers.connected() as cluster:
            records = self.preparation.stream(new, self.given)
            placed = self._placed(records, self._workers.threads, cluster)
            yield from map(self.preparation.restored_row, chain(fixed, placed))

    @cached_property
    def _held(self) -> list[PlacedRow]:
        held = []
        for each in self._rows():
            held.append(each)
            needed = _BYTES_PER_CELL * len(each.row) * len(held)
            self.memory.require(needed, f"holding {len(held):,} rows", "row memory")
        return held

    def _joined(self, rows: Sequence[PlacedRow]) -> MultipleAlignment:
        records = [each.record for each in rows]
        return MultipleAlignment(records, [each.row for each in rows], self.scheme.alphabet, "fast")

    def _write(self, output: Output, chosen: str) -> None:
        if chosen in ROW_FORMATS and not (output.identities_out or output.tree_out):
            insertions = [os.fspath(output.insertions_out)] if output.insertions_out else []
            write_in_step([output.file, *insertions], self._pieces(output, chosen))
        else:
            self.records = self.alignment.records
            super()._write(output, chosen)

    def _other_files(self, output: Output) -> Iterator[File]:
        if output.insertions_out:
            yield output.insertions_out, insertion_table(self._held, output.header)
        yield from super()._other_files(output)

    def _pieces(self, output: Output, chosen: str) -> Iterator[tuple[str, str]]:
        """The text of each row, and that of its insertions. Only the first part has headers."""
        style = replace(output.style(), header=output.header and self._is_first_part)
        for rows in chain([[]], ([each] for each in self._rows())):
            text = MULTIPLE_WRITERS[chosen](self._joined(rows), style)
            yield "".join(text), "".join(insertion_table(rows, style.header))
            style = replace(style, header=False)
