"""Writes the reference of options and of columns from the code. `make docs` runs it."""

import inspect
import re
from collections.abc import Iterator
from pathlib import Path

import click

from aligncli.cli.help import Command
from aligncli.cli.main import aligncli
from aligncli.formats.columns import COLUMNS
from aligncli.formats.writers.amplicons import AMPLICON_COLUMNS
from aligncli.formats.writers.comparison.columns import DIFFERENCE_COLUMNS, SUMMARY_COLUMNS
from aligncli.jobs.occurrences import Occurrences
from aligncli.jobs.pairwise import EditDistance, Lcs
from aligncli.jobs.score import SCORE_COLUMNS
from aligncli.jobs.scored_pairs import Global, Local
from aligncli.jobs.search import Search

FOLDER = Path(__file__).parent / "reference"
NOTICE = "<!-- `make docs` writes this page from the code, so change the code instead. -->"
JOBS = {
    "global": Global,
    "local": Local,
    "editdist": EditDistance,
    "lcs": Lcs,
    "search": Search,
    "search -k": Occurrences,
}


def as_markdown(text: str) -> str:
    """Help text with its flags as code, and with nothing that Markdown would act on."""
    text = re.sub(r"([*|<\[\]])", r"\\\1", " ".join(text.split()))
    return re.sub(r"(?<![\w`-])(--[a-z][\w-]*|-[A-Za-z]\b)", r"`\1`", text)


def table(heading: tuple[str, ...], rows: list[tuple[str, ...]]) -> str:
    """A Markdown table."""
    return "\n".join(f"| {' | '.join(row)} |" for row in [heading, ("---",) * len(heading), *rows])


def option_row(option: click.Parameter, context: click.Context) -> tuple[str, str]:
    """The flags of an option, and what it means."""
    flags, meaning = option.get_help_record(context)
    # A bar would end the cell.
    flags = re.sub(r"\[(.*)\]", r"{\1}", flags).replace("NAME|FILE", "NAME or FILE")
    return f"`{flags.replace('|', ',')}`", as_markdown(meaning)


def sections(parent: click.Context) -> Iterator[str]:
    """The paragraphs for each command of a group."""
    group, depth = parent.command, len(parent.command_path.split())
    for name in group.list_commands(parent):
        command = group.get_command(parent, name)
        context = click.Context(command, parent, name)
        yield f"{'#' * (depth + 1)} {context.command_path}"
        yield from map(as_markdown, inspect.cleandoc(command.help).split("\n\n"))
        if not isinstance(command, Command):
            yield from sections(context)
            continue
        usage = " ".join([context.command_path, *command.collect_usage_pieces(context)])
        examples = "".join(f"aligncli {example}\n" for example in command.examples)
        yield f"```sh\n{usage}\n\n{examples}```"
        for heading, options in command.topics(context).items():
            yield table((heading, "meaning"), [option_row(each, context) for each in options])


def options_page() -> Iterator[str]:
    """Every command with all its options."""
    yield "# Options"
    yield (
        "`aligncli COMMAND --help` prints the same text as this page. `aligncli --version` shows "
        "the version and the kernel set in use."
    )
    yield from sections(click.Context(aligncli, None, "aligncli", **aligncli.context_settings))


def columns_page() -> Iterator[str]:
    """Every column, with the commands that have it."""
    yield "# Columns"
    yield "`--columns a,b,c` picks these for a [table](output.md#tables)."
    yield "## Pairs and searches"
    rows = []
    for name, column in COLUMNS.items():
        commands = [f"`{command}`" for command, job in JOBS.items() if name in job.columns]
        where = "all" if len(commands) == len(JOBS) else ", ".join(commands)
        rows.append((f"`{name}`", as_markdown(column.meaning), where))
    yield table(("column", "meaning", "commands"), rows)
    quick = ", ".join(
        f"`{name}`" for name, each in COLUMNS.items() if not (each.needs_path or each.needs_count)
    )
    yield f"These columns need no alignment, so a table of only these is quicker: {quick}."
    for heading, columns in ("compare", DIFFERENCE_COLUMNS), ("compare --summary", SUMMARY_COLUMNS):
        yield f"## aligncli {heading}"
        rows = [
            (f"`{name}`", as_markdown(each.meaning), "yes" if each.is_default else "no")
            for name, each in columns.items()
        ]
        yield table(("column", "meaning", "by default"), rows)
    yield "## aligncli pcr"
    rows = [(f"`{name}`", as_markdown(each.meaning)) for name, each in AMPLICON_COLUMNS.items()]
    yield table(("column", "meaning"), rows)
    yield "## aligncli score"
    rows = [(f"`{name}`", as_markdown(meaning)) for name, meaning in SCORE_COLUMNS.items()]
    yield table(("column", "meaning"), rows)


def pages() -> dict[Path, str]:
    """The text that each generated page should have."""
    return {
        FOLDER / name: "\n\n".join([NOTICE, *paragraphs]) + "\n"
        for name, paragraphs in [("options.md", options_page()), ("columns.md", columns_page())]
    }


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8")
