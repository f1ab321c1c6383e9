"""The `aligncli` command: finds the subcommand, and turns every fault into a message."""

import gc
import os
import signal
import sys
import warnings
from contextlib import suppress
from typing import NoReturn

import click

from aligncli.cli.help import printing_flag
from aligncli.cli.other_tools import refuse_foreign_options, unknown_command
from aligncli.cli.quick_import import defer_biopython_formats
from aligncli.cli.signals import SIGNAL_STATUS, stop_on_signals
from aligncli.core.errors import ClosedPipeError, DataError, Note, UsageError
from aligncli.core.version import __version__
from aligncli.native.selection import KernelSetError, kernel_set

# The summaries. `commands.py` is imported only when a command is needed.
_COMMANDS = {
    "global": "Align whole sequences (Needleman-Wunsch, Gotoh).",
    "local": "Align the best-matching parts (Smith-Waterman).",
    "editdist": "Count the edits between sequences (Levenshtein, Hamming).",
    "lcs": "Find a longest common subsequence or substring.",
    "compare": "List how samples differ from a reference, gene by gene.",
    "msa": "Align many sequences.",
    "view": "Convert, trim or draw an alignment; count its SNPs; make a tree.",
    "search": "Find similar sequences, or every occurrence within k edits.",
    "index": "Build an index that speeds up search.",
    "pcr": "List what a pair of primers amplifies.",
    "cluster": "Remove redundancy: keep one of each group of similar sequences.",
    "score": "Score an existing alignment.",
    "dotplot": "Draw the k-mers that sequences share.",
    "textbook": "Work through classroom algorithms.",
}
_EXAMPLES = """\b
Examples:
  aligncli global a.fa b.fa
  aligncli compare -r plasmid.gb clone.ab1
  aligncli editdist -l kitten sitting
"""


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        if args and not ctx.resilient_parsing:
            if args[0].startswith("-"):
                refuse_foreign_options(args[:1], ctx)
            elif args[0] not in _COMMANDS:
                raise unknown_command(args[0], ctx, list(_COMMANDS))
        return super().parse_args(ctx, args)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        from aligncli.cli.commands import command_named

        command = command_named(cmd_name)
        command.short_help = _COMMANDS[cmd_name]
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(_COMMANDS.items()))


def _version() -> list[str]:
    return [f"aligncli {__version__} ({kernel_set()} kernels)"]


@click.group(
    cls=_Commands,
    epilog=_EXAMPLES,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    params=[printing_flag("--version", _version, "Show the version and the kernel set in use.")],
)
def aligncli() -> None:
    """Exact, fast sequence alignment. `aligncli COMMAND --help` shows a command's options."""


def _show_note(message: Warning | str, *_: object, **__: object) -> None:
    click.echo(f"Note: {message}", err=True)


def _fail(message: object, status: int) -> int:
    click.echo(f"Error: {message}", err=True)
    return status


def run(arguments: list[str] | None = None) -> int:
    """Runs one command line and returns its exit status."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            warnings.simplefilter("always", Note)
            warnings.showwarning = _show_note
            return aligncli.main(arguments, "aligncli", standalone_mode=False) or 0
    except click.ClickException as error:
        error.show()
        return error.exit_code
    except (UsageError, KernelSetError) as error:
        return _fail(error, 2)
    except (DataError, OSError) as error:
        return _fail(error, 1)
    except OverflowError as error:
        return _fail(f"{error}; use smaller scores or fewer decimals", 1)
    except MemoryError:
        return _fail("there is not enough memory for this job", 1)
    except ClosedPipeError:
        return SIGNAL_STATUS + signal.SIGPIPE


def main() -> NoReturn:
    """The `aligncli` program. It owns its process, so it alone may change global state."""
    stop_on_signals()
    # Biopython imports NumPy, whose idle BLAS threads would spin on the other cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Pictures need no backend, and matplotlib refuses to load if this names an unknown one.
    os.environ.pop("MPLBACKEND", None)
    # Results hold no cycles, and looking for some among millions of them takes real time.
    gc.set_threshold(200_000)
    if any(each.startswith("--cluster") for each in sys.argv):
        import logging

        logging.disable()  # Dask would log each fault that we report as an error of ours
    defer_biopython_formats()
    status = run()
    if status == 0:
        gc.freeze()  # or the interpreter would go through every object once more on its way out
        sys.exit(0)
    # After a fault, waiting for threads or flushing to a broken stream could only hang or complain.
    with suppress(OSError, AttributeError):
        sys.stderr.flush()
    os._exit(status)
