"""Lays out `--help`: the everyday options first, the rest by topic, and then examples."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import click

from aligncli.cli.other_tools import refuse_foreign_options
from aligncli.core.errors import UsageError
from aligncli.formats.files import write_text

# The names of the options under each heading, in order. Those in none are a command's own.
_OWN = "More options"
_TOPICS = {
    _OWN: "",
    "Which hits to report": "evalue min_score min_identity min_query_cover min_target_cover "
    "max_hits max_targets top reciprocal best_per_locus self_hits misses database_size",
    "Patterns": "edits hamming best all_ends ambiguous_text",
    "Profiles": "profile iterations inclusion_evalue alignment_out",
    "Input": "literal literal_query zipped strand query_regions target_regions regions alphabet "
    "circular translate genetic_code whole_header",
    "Scoring": "match mismatch transition matrix list_matrices gap_open gap_extend gap gap_log "
    "gap_table preset insert delete replace costs ambiguous",
    "Output": "path format columns header width color order table steps tree_out guide_tree_out "
    "distances_out identities_out confidence_out snps_out insertions_out hits_out logo_out "
    "constant_out partitions_out targets_out",
    "Threads, memory and clusters": "threads max_memory shard cluster",
}
_FEWEST_FOR_TOPICS = 8
_KEYWORD = re.compile(r"`(\w+)(?:='(\w+)')?`")  # as messages name an option, with any value


class Flag(click.Option):
    """An option whose help leaves its range to the error message, and that drops no value."""

    def add_to_parser(self, parser: Any, ctx: click.Context) -> None:
        """Keeps every value that is given, where click would keep only the last."""
        parser.add_option(obj=self, opts=self.opts, dest=self.name, action="append", nargs=1)

    def consume_value(self, ctx: click.Context, opts: Mapping[str, Any]) -> tuple[Any, Any]:
        """The value, which may be repeated but not changed."""
        if not self.multiple and isinstance(given := opts.get(self.name or ""), list):
            if len(set(given)) > 1:
                values = " and ".join(map(str, list(dict.fromkeys(given))[:2]))
                raise click.UsageError(
                    f"{self.opts[-1]} takes one value, and was given {values}", ctx
                )
            opts = {self.name or "": given[0]}
        return super().consume_value(ctx, opts)

    def get_help_extra(self, ctx: click.Context) -> "click.types.OptionHelpExtra":
        """What click adds to the help in brackets."""
        extra = super().get_help_extra(ctx)
        extra.pop("range", None)
        return extra


def printing_flag(flag: str, lines: Callable[[], Sequence[str]], meaning: str) -> click.Option:
    """A flag that prints some lines and exits, as --help does."""

    def show(context: click.Context, _: click.Parameter, wanted: bool) -> None:
        if wanted and not context.resilient_parsing:
            write_text(None, ["".join(f"{line}\n" for line in lines())])
            context.exit()

    return click.Option(
        [flag], is_flag=True, is_eager=True, expose_value=False, callback=show, help=meaning
    )


class Command(click.Command):
    """A command that groups its options."""

    def __init__(
        self, *arguments: Any, examples: Sequence[str], everyday: str = "", **settings: Any
    ) -> None:
        """`everyday` names the options that come first. Examples are what follows `aligncli`."""
        super().__init__(*arguments, **settings)
        self.examples, self._everyday = examples, everyday
        self.epilog = examples_text(examples)

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """Looks out for the options of other programs first."""
        if not ctx.resilient_parsing:
            refuse_foreign_options(args, ctx)
        return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        """Runs the command. Where an error names keywords, it names their flags instead."""
        flags = {each.name: each.opts[0] for each in self.params}

        def as_flag(found: re.Match[str]) -> str:
            return f"{flags[found[1]]} {found[2] or ''}".strip() if found[1] in flags else found[0]

        try:
            return super().invoke(ctx)
        except UsageError as error:
            raise UsageError(_KEYWORD.sub(as_flag, str(error))) from error

    def topics(self, context: click.Context) -> dict[str, list[click.Parameter]]:
        """The options under each heading."""
        params = self.get_params(context)
        left = {each.name: each for each in params if isinstance(each, click.Option)}
        if len(left) < _FEWEST_FOR_TOPICS:
            return {"Options": list(left.values())}
        topics: dict[str, list[click.Parameter]] = {
            heading: [left.pop(name) for name in names.split() if name in left]
            for heading, names in {"Everyday options": self._everyday, **_TOPICS}.items()
        }
        topics[_OWN] = list(left.values())
        return {heading: options for heading, options in topics.items() if options}

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """Writes each topic as a section."""
        for heading, options in self.topics(ctx).items():
            with formatter.section(heading):
                formatter.write_dl([row for each in options if (row := each.get_help_record(ctx))])


def examples_text(examples: Sequence[str]) -> str:
    """Command lines as the end of a help, which click must not wrap."""
    return "\b\nExamples:\n" + "\n".join(f"  aligncli {example}" for example in examples)
