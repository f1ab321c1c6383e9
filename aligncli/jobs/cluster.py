"""The job that removes redundancy from a set of sequences."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import ClassVar

from aligncli.core.clusters import SequenceCluster
from aligncli.core.display import Frame, data_frame
from aligncli.core.errors import UsageError, note
from aligncli.core.options import option, parse_percentage
from aligncli.core.records import Record
from aligncli.core.sources import Source
from aligncli.engines.clustering.greedy import GreedyClustering
from aligncli.formats.files import format_suffix, write_files
from aligncli.formats.output import Output
from aligncli.formats.writers.clusters import (
    MEMBER_COLUMNS,
    clstr_text,
    member_rows,
    members_table,
    representatives_text,
)
from aligncli.jobs.base import Job, Reading, threads_option
from aligncli.jobs.inputs import Input, open_source, paths_among
from aligncli.jobs.results import Results
from aligncli.jobs.scoring import DEFAULT_SCORING

_DEFAULT_IDENTITY = {"dna": 97, "protein": 90}
_FAR_LONGER = 2


def _parse_threshold(given: str | float) -> float:
    """CD-HIT, VSEARCH and MMseqs2 take fractions of 1, which here would join nearly all."""
    if 0 < (value := parse_percentage(given)) <= 1:
        raise ValueError(f"this is a percentage; for {100 * value:g}%, write {100 * value:g}")
    return value


def _parse_identity(given: str | float) -> float:
    if not (value := _parse_threshold(given)):
        raise ValueError("at 0% all records are alike; write it like 90")
    return value


def _note_short_representatives(clusters: Sequence[SequenceCluster]) -> None:
    """Only abundance can make a piece stand for a whole."""
    for cluster in clusters:
        piece = cluster.representative
        for whole, _, _ in cluster.members:
            if len(whole.letters) > _FAR_LONGER * len(piece.letters):
                note(
                    f"{piece.name} is more abundant than {whole.name} and so stands for it, though "
                    f"it has {len(piece.letters):,} letters and that has {len(whole.letters):,}"
                )
                return


@dataclass(frozen=True)
class Cluster(Reading, Job):
    """Chooses representatives, so that every record is alike one of them."""

    formats: ClassVar = ("fasta",)
    outputs: ClassVar = "path", "format", "header", "width", "members_out"

    identity: float | None = option(
        None,
        "Records are alike if their best overlap, on either strand, has at least this percent "
        "identity.  [DNA: 97, protein: 90]",
        "P",
        parse=_parse_identity,
    )
    _: KW_ONLY
    min_cover: float = option(
        80, "The overlap must span this percent of the shorter record.", "P", parse=_parse_threshold
    )
    sizes: bool = option(
        False, "Put the size of each cluster into its representative's header, as ;size=N."
    )
    threads: int = threads_option()

    def run(self, *sequences: Input) -> "Clusters":
        """The clusters of the records of all the inputs together."""
        if not sequences:
            raise UsageError("there are no sequences to cluster")
        paths = paths_among(sequences, self.paths)
        sources = [
            open_source(each, f"seq{number}" if len(sequences) > 1 else "seq", self._reading)
            for number, each in enumerate(sequences, 1)
        ]
        alphabet = self._choose_alphabet(sources)
        if alphabet.is_text:
            raise UsageError("clusters are of DNA or protein, and this input is text")
        identity = self.identity or _DEFAULT_IDENTITY[alphabet.name]
        engine = GreedyClustering(DEFAULT_SCORING.scheme(alphabet), identity, self.min_cover)
        return Clusters(paths, self, sources, engine)


@dataclass(eq=False, repr=False)
class Clusters(Results):
    """The clusters, in the order in which their representatives were chosen."""

    job: Cluster
    sources: Sequence[Source]
    engine: GreedyClustering

    def __iter__(self) -> Iterator[SequenceCluster]:
        return iter(self._clusters)

    def to_pandas(self) -> Frame:
        """The table of `members_out`."""
        columns = zip(*member_rows(self._clusters), strict=True)
        return data_frame(dict(zip(MEMBER_COLUMNS, columns, strict=True)), MEMBER_COLUMNS)

    @cached_property
    def _clusters(self) -> list[SequenceCluster]:
        records, held = list[Record](), self.job._memory
        for source in self.sources:
            for chunk in source.chunks(self.engine.scheme.alphabet):
                records += chunk
                held = held.holding(chunk)
                held.require(0, f"holding the first {len(records):,} records")
        clusters = self.engine.run(records, self.job._memory, self.job.threads)
        _note_short_representatives(clusters)
        return clusters

    def _write(self, output: Output, chosen: str) -> None:
        output.refuse_mixing()
        clusters, style, files = self._clusters, output.style(), []
        if output.members_out:
            path = os.fspath(output.members_out)
            if format_suffix(path) == ".clstr":
                files.append((path, clstr_text(clusters, self.engine.scheme.alphabet)))
            else:
                files.append((path, members_table(clusters, style.header)))
        representatives = representatives_text(clusters, style.width, self.job.sizes)
        write_files([*files, (output.file, representatives)])
