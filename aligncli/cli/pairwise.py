"""`aligncli global`, `local`, `editdist` and `lcs`."""

from typing import Any

import click

from aligncli.cli.arguments import PATH, literal_option, query_and_target
from aligncli.cli.options import TABLE_OUTPUT, build, job_options
from aligncli.core.errors import UsageError
from aligncli.formats.output import Output
from aligncli.jobs.pairwise import EditDistance, Global, Lcs, Local, PairwiseJob

_PAIRING = (
    "With two files, every query meets every target; with one, each record meets every later one. "
    "'-' is standard input."
)
_EXAMPLES = {
    "global": """
  aligncli global a.fa b.fa
  aligncli global genes.fa --columns query,target,score,identity
  aligncli global reads.fa amplicon.fa --free-ends target --strand both
  aligncli global -l HEAGAWGHEE PAWHEAE --matrix BLOSUM50 --gap 8 --all
  aligncli global cdna.fa gene.fa --gap-log 12,2 --free-ends target""",
    "local": """
  aligncli local a.fa b.fa
  aligncli local queries.fa proteins.fa --columns query,target,score
  aligncli local gene.fa genome.fa.gz --strand both -o hit.aln
  aligncli local domain.fa protein.fa --top 5 --min-score 50
  aligncli local -l GCATTC GTCATTC --match 3 --mismatch -2 --gap 2 --table""",
    "editdist": """
  aligncli editdist -l kitten sitting --steps
  aligncli editdist barcodes.fa --max-distance 2 -f tsv
  aligncli editdist a.fa b.fa --zip --columns query,distance,transcript
  aligncli editdist -l ATATATA TATATAT --hamming""",
    "lcs": """
  aligncli lcs -l ATCTGATG TGCATAC --all
  aligncli lcs genome1.fa genome2.fa --substring --strand both
  aligncli lcs genes.fa --columns query,target,score""",
}


def _command(name: str, job: type[PairwiseJob], summary: str, *output: str) -> click.Command:
    @click.command(name, help=f"{summary}\n\n{_PAIRING}", epilog=f"\b\nExamples:{_EXAMPLES[name]}")
    @click.argument("query", type=PATH)
    @click.argument("target", type=PATH, required=False)
    @literal_option
    @job_options(job, output=(*TABLE_OUTPUT, *output))
    def command(query: str, target: str | None, literal: bool, **values: Any) -> None:
        if literal and target is None:
            raise UsageError("--literal needs two sequences")
        results = build(job, values).run(*query_and_target(query, target, literal))
        results.write(build(Output, values))

    return command


global_command = _command("global", Global, "Align whole sequences (Needleman-Wunsch, Gotoh).")
local_command = _command("local", Local, "Align the best-matching parts (Smith-Waterman).")
editdist_command = _command(
    "editdist",
    EditDistance,
    "Count the edits that turn a query into a target (Levenshtein). "
    "The transcript reads M for match, R replace, I insert and D delete.",
    "steps",
)
lcs_command = _command(
    "lcs",
    Lcs,
    "Find a longest common subsequence. The column score is its length, and lcs its letters.",
)
