"""What the four pairwise commands share: their inputs, and the run from there to the output."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice

import click

from aligncli.alignment import Alignment
from aligncli.cli.options import (
    alphabet_option,
    bundle,
    check_paths,
    literal_option,
    memory_option,
    region_option,
    strand_option,
    threads_option,
)
from aligncli.cli.output_options import OutputOptions
from aligncli.errors import UsageError
from aligncli.io.output import write_text
from aligncli.io.regions import Region
from aligncli.io.sequences import (
    Source,
    choose_alphabet,
    file_sources,
    literal_source,
    refuse_sequences_as_paths,
    text_only,
)
from aligncli.io.writers import WRITERS
from aligncli.io.writers.base import Job, Style, references_of
from aligncli.memory import Memory
from aligncli.pairwise.aligner import Aligner, Request
from aligncli.pairwise.answers import Extras, Solver
from aligncli.pairwise.pairing import pair_up, threads_within
from aligncli.running import Progress, run_in_order
from aligncli.scoring.alphabets import PROTEIN, TEXT, Alphabet

_BRIEF_CELLS = 50_000_000  # for the fast kernels, whose budgets are larger
_LISTED_AT_A_TIME = 32
PAIRING_HELP = (
    "With two files, every query meets every target; with one, each record meets every later one. "
    "'-' is standard input."
)


@dataclass(frozen=True)
class PairOptions:
    query: str
    target: str | None
    literal: bool
    alphabet: Alphabet | None
    strand: str
    memory: Memory
    query_regions: Sequence[Region]
    target_regions: Sequence[Region]
    threads: int = 1
    zipped: bool = False

    def open(
        self, output_path: str | None, implied: Alphabet | None, allows_one_literal: bool = False
    ) -> list[Source]:
        paths = [self.query] if self.target is None else [self.query, self.target]
        if self.literal:
            if self.target is None and not allows_one_literal:
                raise UsageError("--literal needs two sequences")
            check_paths([output_path], [])
            return self._selected(list(map(literal_source, ("query", "target"), paths)))
        refuse_sequences_as_paths(paths)
        check_paths([output_path], paths)
        return self._selected(file_sources(paths, self.alphabet or text_only(implied)))

    def _selected(self, sources: list[Source]) -> list[Source]:
        if len(sources) == 1 and self.target_regions:  # the one input is both sides
            [source] = sources
            chunks = list(source.unchecked())
            sources = [Source(source.name, chunks, source.is_literal) for _ in range(2)]
        return list(map(Source.selected, sources, (self.query_regions, self.target_regions)))


pair_options = bundle(
    "inputs",
    PairOptions,
    click.argument("query", type=click.Path(readable=False)),
    click.argument("target", type=click.Path(readable=False), required=False),
    literal_option,
    region_option("--query-region", "QUERY"),
    region_option("--target-region", "TARGET"),
    click.option("--zip", "zipped", is_flag=True, help="Pair record i with record i."),
    alphabet_option,
    strand_option("plus", "The strand of a dna query; both takes the better.  [default: plus]"),
    threads_option,
    memory_option,
)


extra_options = bundle(
    "extras",
    Extras,
    click.option("--all", "lists_all", is_flag=True, help="List every optimal answer."),
    click.option("--limit", type=click.IntRange(1), metavar="N", help="At most N for each pair."),
    click.option("--table", "shows_table", is_flag=True, help="Print the DP table with its path."),
)


@dataclass(frozen=True)
class PairCommand:
    """A pairwise command whose options are checked and whose inputs are open."""

    inputs: PairOptions
    sources: Sequence[Source]
    path: str | None
    format: str
    style: Style
    request: Request
    extras: Extras

    @classmethod
    def start(
        cls,
        inputs: PairOptions,
        extras: Extras,
        output: OutputOptions,
        columns: tuple[Sequence[str], Sequence[str]],
        implied: Alphabet | None = None,
    ) -> "PairCommand":
        """`columns` holds those that the command has, and those that it prints by default."""
        available, default = columns
        if inputs.strand != "plus" and "strand" not in default:
            default = [*default, "strand"]
        chosen, style = output.choose_format(WRITERS), output.style(available, default)
        if chosen != "plain" and (extras.shows_table or style.steps):
            raise UsageError(
                f"--table and --steps are for plain output, not {chosen}; add -f plain"
            )
        counts = "count" in style.columns or (extras.lists_all and chosen == "plain")
        return cls(
            inputs,
            inputs.open(output.path, implied),
            output.path,
            chosen,
            style,
            Request(
                inputs.strand, output.needs_path(chosen, default), inputs.memory, inputs.threads
            ),
            replace(extras, counts=counts),
        )

    def unscored_alphabet(self) -> Alphabet:
        """Where no matrix is at stake, lower-case literals are words rather than peptides."""
        alphabet = choose_alphabet(self.sources, self.inputs.alphabet)
        are_words = self.inputs.literal and f"{self.inputs.query}{self.inputs.target}".islower()
        return TEXT if are_words and alphabet is PROTEIN and not self.inputs.alphabet else alphabet

    def finish(self, job: Job, aligner: Aligner) -> None:
        self.write(job, self.extras.added_to(aligner))

    def write(self, job: Job, solver: Solver) -> None:
        writer = WRITERS[self.format](job, self.style)
        pairing = pair_up(
            self.sources, job.alphabet, solver.budget, self.inputs.zipped, writer.needs_references
        )
        threads = threads_within(
            self.request, self.sources[0].sample, pairing.targets or self.sources[-1].sample
        )
        found = run_in_order(
            solver.align,
            pairing.batches,
            threads,
            Progress(pairing.cells),
            _BRIEF_CELLS if solver.budget.cells > _BRIEF_CELLS else 0,
        )
        references = references_of(pairing.targets, bool(self.inputs.target_regions))
        try:
            write_text(self.path, writer.text(_in_lists(found), references))
        finally:
            found.close()


def _in_lists(batches: Iterable[Iterable[Alignment]]) -> Iterator[list[Alignment]]:
    for batch in batches:
        if isinstance(batch, list):
            yield batch
        else:
            waiting = iter(batch)
            while part := list(islice(waiting, _LISTED_AT_A_TIME)):
                yield part
