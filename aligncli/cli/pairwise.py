"""`aligncli global`, `local`, `editdist` and `lcs`."""

from contextlib import suppress
from typing import Any

import click

from aligncli.cli.arguments import PATH, literal_option, query_and_target
from aligncli.cli.help import Command
from aligncli.cli.options import build, job_options
from aligncli.core.errors import UsageError
from aligncli.formats.output import Output
from aligncli.jobs.pairwise import EditDistance, Lcs, PairwiseJob, refuse_vcf
from aligncli.jobs.scored_pairs import Global, Local

_PAIRING = (
    "With two files, every query meets every target; with one, each record meets every later one. "
    "'-' is standard input."
)
_EXAMPLES = {
    "global": (
        "global a.fa b.fa",
        "global genes.fa --columns query,target,score,identity",
        "global cdna.fa gene.fa --splice --columns query,identity,exons",
    ),
    "local": (
        "local a.fa b.fa",
        "local gene.fa genome.fa.gz -o hit.html",
        "local domain.fa protein.fa --top 5 --min-score 50",
    ),
    "editdist": (
        "editdist -l kitten sitting --steps",
        "editdist barcodes.fa --max-distance 2 -f tsv",
        "editdist a.fa b.fa --zip --columns query,distance,transcript",
    ),
    "lcs": (
        "lcs -l ATCTGATG TGCATAC --all",
        "lcs genome1.fa genome2.fa --substring --strand both",
        "lcs genes.fa --columns query,target,score",
    ),
}
# Each command has some of these.
_EVERYDAY = (
    "free_ends splice top min_score max_distance hamming substring strand "
    "literal path format columns"
)


class _PairwiseCommand(Command):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """Answers -f vcf, which click would only call invalid."""
        if not ctx.resilient_parsing:
            with suppress(click.UsageError):
                given, _, _ = self.make_parser(ctx).parse_args(list(args))
                if "vcf" in map(str.lower, given.get("format") or ()):
                    files = () if given.get("literal") is True else ("query", "target")
                    refuse_vcf(*(given[name] for name in files if isinstance(given[name], str)))
        return super().parse_args(ctx, args)


def _command(name: str, job: type[PairwiseJob], summary: str) -> click.Command:
    @click.command(
        name,
        cls=_PairwiseCommand,
        help=f"{summary}\n\n{_PAIRING}",
        examples=_EXAMPLES[name],
        everyday=_EVERYDAY,
    )
    @click.argument("query", type=PATH)
    @click.argument("target", type=PATH, required=False)
    @literal_option
    @job_options(job)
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
)
lcs_command = _command(
    "lcs",
    Lcs,
    "Find a longest common subsequence. The column score is its length, and lcs its letters.",
)
