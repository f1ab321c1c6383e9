"""`Job`, and the groups of options that a job may add to it. A group has no base class.

These classes get no `__init__`, `__repr__` or `__eq__`: each job makes its own, and making them
twice would slow every start.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from functools import partial
from typing import ClassVar

from aligncli.core.alphabets import ALPHABETS, Alphabet
from aligncli.core.detection import choose_alphabet
from aligncli.core.errors import UsageError
from aligncli.core.options import Options, option
from aligncli.core.sources import Source
from aligncli.core.translation import parse_genetic_code
from aligncli.engines.pairwise.aligner import GLOBAL_MODES
from aligncli.formats.readers.records import ReadingOptions
from aligncli.formats.readers.regions import in_regions
from aligncli.jobs.inputs import Input, open_source
from aligncli.jobs.scoring import DEFAULT_SCORING, Scoring
from aligncli.runtime.memory import Memory, parse_size
from aligncli.runtime.shards import Shard
from aligncli.runtime.threads import Machines, usable_cores
from aligncli.scoring.matrices import Matrix

SIGNS = {"plus": "+", "minus": "-", "both": "+-"}  # for each value of the option `strand`
regions_option = partial(option, (), metavar="REGION", repeats=True)
REGION = "or a part such as chr1:100-200. Can be repeated."
TABLE_OUTPUT = "path", "format", "columns", "header", "width", "color"  # the usual `Job.outputs`
whole_header_option = partial(
    option, False, "A record's ID is its whole header, not the first word."
)
max_memory_option = partial(
    option,
    None,
    "Work more leanly, or refuse, above a size such as 500M.  [default: 80% of the machine's]",
    "SIZE",
    parse=parse_size,
)
free_ends_option = partial(
    option,
    None,
    "Whose overhanging ends cost nothing. target fits the query into the target.  "
    "[default: none; both with --preset emboss, and target with --splice]",
    choices=GLOBAL_MODES,
)
genetic_code_option = partial(
    option,
    1,
    "NCBI's table for translating, such as 11 for bacteria.",
    "N",
    parse=parse_genetic_code,
)
GENOME_COMES_SECOND = (
    "`splice` takes the cDNAs or the proteins first, and the genomic DNA second; the second input "
    "here is protein"
)
shard_option = partial(
    option,
    None,
    "Do part I of N, counted from 1. The parts, joined in order, are the whole output.",
    "I/N",
    parse=Shard.parse,
)
threads_option = partial(
    option,
    1,
    "Threads to use.  [default: all usable cores]",
    "N",
    flags=("-j", "--threads"),
    least=1,
    most=1024,
    shell_default=usable_cores,
)
cluster_option = partial(
    option,
    None,
    "Send the work to this Dask scheduler, which you must trust. Needs the cluster extra.",
    "ADDRESS",
)


class Job(Options):
    """What one command does. Its `run` opens the inputs, and gives `Results`."""

    formats: ClassVar[Collection[str]] = ()  # the first is the default
    columns: ClassVar[Sequence[str]] = ()
    outputs: ClassVar[Collection[str]] = ("path",)  # the options of `Output` that it takes


@dataclass(frozen=True, kw_only=True, init=False, repr=False, eq=False)
class Reading:
    """What the letters of the inputs are, and how much memory the work on them may take."""

    whole_header: bool = whole_header_option()
    alphabet: str = option(
        "auto",
        "What the letters are. text compares any characters exactly.",
        choices=("auto", *ALPHABETS),
    )
    max_memory: int | None = max_memory_option()

    @property
    def _memory(self) -> Memory:
        return Memory() if self.max_memory is None else Memory(self.max_memory)

    @property
    def _matrix(self) -> Matrix | None:
        """The user's matrix, which decides for the alphabet that it was made for. See `Scored`."""
        return None

    @property
    def _named_and_implied(self) -> tuple[Alphabet | None, Alphabet | None]:
        return ALPHABETS.get(self.alphabet), self._matrix.alphabet if self._matrix else None

    @property
    def _reading(self) -> ReadingOptions:
        """A matrix over other letters than residues settles the alphabet before a file is read."""
        named, implied = self._named_and_implied
        known = named or (implied if implied and implied.is_text else None)
        return ReadingOptions(known, self.whole_header, max_memory=self.max_memory)

    def _choose_alphabet(self, sources: Sequence[Source]) -> Alphabet:
        return choose_alphabet(sources, *self._named_and_implied)


def _checked_scoring(given: object) -> Scoring:
    if not isinstance(given, Scoring):
        raise ValueError("this must be a Scoring, such as Scoring(matrix='BLOSUM62')")
    return given


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Scored:
    """Scores and gap costs, as a job's first argument."""

    # For the command line: the options of `Scoring` that the job takes, if not all, and in words
    # the defaults that it has its own values for.
    scoring_options: ClassVar[Collection[str] | None] = None
    scoring_defaults: ClassVar[Mapping[str, str]] = {}

    scoring: Scoring = option(DEFAULT_SCORING, "The scores.", parse=_checked_scoring)

    @property
    def _matrix(self) -> Matrix | None:
        return self.scoring.given_matrix


@dataclass(frozen=True, kw_only=True, init=False, repr=False, eq=False)
class Regions:
    """The parts of the queries and of the targets to take."""

    query_regions: Sequence[str] = regions_option(
        f"Take only this record of the queries, {REGION}", flags=("--query-region",)
    )
    target_regions: Sequence[str] = regions_option(
        f"Take only this record of the targets, {REGION}", flags=("--target-region",)
    )

    def _open(
        self, queries: Input, targets: "Input | None", reading: ReadingOptions
    ) -> list[Source]:
        """With no targets there is one source, unless regions make two sides of it."""
        sources = [open_source(queries, "query", reading)]
        if targets is not None:
            sources.append(open_source(targets, "target", reading))
        elif self.target_regions:
            [source] = sources
            chunks = list(source.unchecked())
            sources = [
                Source(source.name, chunks, source.is_literal, source.declared) for _ in range(2)
            ]
        return list(map(in_regions, sources, (self.query_regions, self.target_regions)))


@dataclass(frozen=True, kw_only=True, init=False, repr=False, eq=False)
class Workers:
    """The cores and the machines that share the work."""

    threads: int = threads_option()
    shard: Shard | str | None = shard_option(excludes="format=html,vcf")
    cluster: str | None = cluster_option()

    @property
    def part(self) -> Shard | None:
        """The shard, if one was named."""
        return None if self.shard is None else Shard.parse(self.shard)

    @property
    def is_first_part(self) -> bool:
        """Whether the output has the headers, which the later shards leave out."""
        return not self.part or self.part.number == 1

    @contextmanager
    def connected(self) -> Iterator[Machines | None]:
        """The cluster, if one was named, for as long as the work lasts."""
        if self.cluster is None:
            yield None
            return
        from aligncli.runtime.cluster import DaskCluster

        with closing(DaskCluster(self.cluster)) as cluster:
            yield cluster


def signs_of(strand: str | None, alphabet: Alphabet, default: str = "both") -> str:
    """The strands to align. With no choice made, they are all that the alphabet has."""
    if alphabet.has_strands:
        return SIGNS[strand or "both"]
    if strand not in (None, "plus", default):
        raise UsageError(f"`strand={strand!r}` is for dna, and this input is {alphabet.name}")
    return "+"
