"""`aligncli index`"""

import os

import click

from aligncli.cli.options import alphabet_option, memory_option, whole_header_option
from aligncli.core.errors import UsageError, note
from aligncli.formats.files import check_outputs, format_suffix, is_terminal, open_output
from aligncli.core.sources import choose_alphabet, file_sources
from aligncli.runtime.memory import Memory
from aligncli.core.alphabets import Alphabet
from aligncli.engines.index.building import write_index
from aligncli.engines.index.file import Index, is_index

_EXAMPLES = """\b
Examples:
  aligncli index genome.fa.gz -o genome.idx
  aligncli search -k 3 --best reads.fq genome.idx -o reads.sam
  aligncli index --check genome.idx
"""


@click.command("index", epilog=_EXAMPLES)
@click.argument("reference", type=click.Path(readable=False))
@click.option(
    "-o", "--output", type=click.Path(readable=False), metavar="FILE", help="The index to write."
)
@whole_header_option
@alphabet_option
@memory_option
@click.option("--check", is_flag=True, help="REFERENCE is an index: test all of it for damage.")
def command(
    reference: str,
    output: str | None,
    whole_header: bool,
    alphabet: Alphabet | None,
    memory: Memory,
    check: bool,
) -> None:
    """Build an index of a sequence file, which `aligncli search` takes as its database.

    It holds the names and the sequences too, and gives the same results as the file.
    """
    if check:
        if output or alphabet or whole_header:
            raise UsageError("--check only reads an index, so it takes no other option")
        Index(reference).check()
        note(f"{reference} is intact")
        return
    if not output or is_terminal(output):
        raise UsageError("name the index to write with -o FILE")
    if format_suffix(output) != os.path.splitext(output.lower())[1]:
        raise UsageError(f"an index is read in place, so it cannot be compressed; rename {output}")
    if is_index(reference):
        raise UsageError(f"{reference} is an index already")
    check_outputs([output], [reference])
    (source,) = file_sources([reference], alphabet, whole_header=whole_header)
    alphabet = choose_alphabet([source], alphabet)
    with open_output(output) as stream:
        write_index(source.records(alphabet), alphabet, stream, memory=memory)
