"""What `global` and `local` share."""

from aligncli.cli.output_options import OutputOptions
from aligncli.cli.pairs import PairCommand, PairOptions
from aligncli.io.sequences import choose_alphabet
from aligncli.io.writers.base import Job
from aligncli.io.writers.columns import columns_with
from aligncli.pairwise.answers import Extras
from aligncli.scoring.scheme import Scheme, ScoringOptions

COLUMNS = columns_with("score", "count")
_DEFAULT_COLUMNS = [
    *("query", "target", "score", "identity", "length", "mismatches", "gaps"),
    *("strand", "qstart", "qend", "tstart", "tend", "cigar"),
]


def start(
    inputs: PairOptions, scoring: ScoringOptions, extras: Extras, output: OutputOptions, method: str
) -> tuple[PairCommand, Scheme, Job]:
    implied = scoring.implied_alphabet
    run = PairCommand.start(inputs, extras, output, (COLUMNS, _DEFAULT_COLUMNS), implied)
    scheme = scoring.scheme(choose_alphabet(run.sources, inputs.alphabet, implied))
    return run, scheme, Job(method, scheme.alphabet, "score", str(scheme), scheme.pairs)
