"""What `global` and `local` share."""

from functools import partial

from aligncli.cli.output_options import OutputOptions
from aligncli.cli.pairs import PairCommand, PairOptions
from aligncli.io.sequences import choose_alphabet
from aligncli.io.writers.base import Job
from aligncli.io.writers.columns import columns_with
from aligncli.pairwise.scored import ScoredAligner
from aligncli.scoring.scheme import ScoringOptions

COLUMNS = columns_with("score")
_DEFAULT_COLUMNS = [
    *("query", "target", "score", "identity", "length", "mismatches", "gaps"),
    *("strand", "qstart", "qend", "tstart", "tend", "cigar"),
]


def align(
    inputs: PairOptions, scoring: ScoringOptions, output: OutputOptions, mode: str, method: str
) -> None:
    implied = scoring.implied_alphabet
    run = PairCommand.start(inputs, output, COLUMNS, _DEFAULT_COLUMNS)
    scheme = scoring.scheme(choose_alphabet(run.sources, inputs.alphabet, implied))
    job = Job(method, scheme.alphabet, "score", str(scheme), scheme.pairs)
    run.finish(job, partial(ScoredAligner, scheme, mode))
