"""What the four pairwise commands share: their inputs, and the run from there to the output."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import click

from aligncli.cli.options import (
    alphabet_option,
    bundle,
    literal_option,
    strand_option,
    threads_option,
)
from aligncli.cli.output_options import OutputOptions
from aligncli.errors import UsageError
from aligncli.io.output import check_outputs, write_text
from aligncli.io.sequences import (
    Source,
    choose_alphabet,
    file_sources,
    literal_source,
    refuse_sequences_as_paths,
)
from aligncli.io.writers import WRITERS
from aligncli.io.writers.base import Job, Style
from aligncli.pairwise.aligner import Aligner
from aligncli.pairwise.pairing import pair_up
from aligncli.running import Progress, run_in_order
from aligncli.scoring.alphabets import PROTEIN, TEXT, Alphabet

_BRIEF_CELLS = 50_000_000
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
    threads: int
    strand: str
    zipped: bool = False

    def open(self, output_path: str | None) -> list[Source]:
        if self.literal:
            if self.target is None:
                raise UsageError("--literal needs two sequences")
            return [literal_source("query", self.query), literal_source("target", self.target)]
        paths = [self.query] if self.target is None else [self.query, self.target]
        refuse_sequences_as_paths(paths)
        check_outputs([output_path], paths)
        return file_sources(paths, self.alphabet)


pair_options = bundle(
    "inputs",
    PairOptions,
    click.argument("query", type=click.Path(readable=False)),
    click.argument("target", type=click.Path(readable=False), required=False),
    literal_option,
    click.option("--zip", "zipped", is_flag=True, help="Pair record i with record i."),
    alphabet_option,
    strand_option("plus", "The strand of a dna query; both takes the better.  [default: plus]"),
    threads_option,
)


@dataclass(frozen=True)
class PairCommand:
    """A pairwise command whose options are checked and whose inputs are open."""

    inputs: PairOptions
    sources: Sequence[Source]
    path: str | None
    format: str
    style: Style
    needs_path: bool

    @classmethod
    def start(
        cls,
        inputs: PairOptions,
        output: OutputOptions,
        columns: Sequence[str],
        default_columns: Sequence[str],
    ) -> "PairCommand":
        if inputs.strand != "plus" and "strand" not in default_columns:
            default_columns = [*default_columns, "strand"]
        chosen, style = output.choose_format(WRITERS), output.style(columns, default_columns)
        return cls(
            inputs,
            inputs.open(output.path),
            output.path,
            chosen,
            style,
            output.needs_path(chosen, default_columns),
        )

    def unscored_alphabet(self) -> Alphabet:
        """Where no matrix is at stake, lower-case literals are words rather than peptides."""
        alphabet = choose_alphabet(self.sources, self.inputs.alphabet)
        are_words = self.inputs.literal and f"{self.inputs.query}{self.inputs.target}".islower()
        return TEXT if are_words and alphabet is PROTEIN and not self.inputs.alphabet else alphabet

    def finish(self, job: Job, make_aligner: Callable[[str, bool], Aligner]) -> None:
        """`make_aligner` is given the strand, and whether the output needs paths."""
        writer = WRITERS[self.format](job, self.style)
        aligner = make_aligner(self.inputs.strand, self.needs_path)
        pairing = pair_up(
            self.sources, job.alphabet, aligner.budget, self.inputs.zipped, writer.needs_references
        )
        found = run_in_order(
            aligner.align,
            pairing.batches,
            self.inputs.threads,
            Progress(pairing.cells),
            _BRIEF_CELLS,
        )
        references = ((target.name, target.full_length) for target in pairing.targets)
        try:
            write_text(self.path, writer.text(found, references))
        finally:
            found.close()
