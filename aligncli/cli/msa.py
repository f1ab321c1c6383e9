"""`aligncli msa`"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain

import click

from aligncli.jobs.multiple import METHODS, TREE_METHODS, Msa
from aligncli.cli.options import (
    alphabet_option,
    bundle,
    check_paths,
    literal_option,
    memory_option,
    region_option,
    threads_option,
    whole_header_option,
)
from aligncli.cli.output_options import OutputOptions, output_options
from aligncli.cli.scoring_options import affine_scoring_options
from aligncli.core.errors import UsageError
from aligncli.formats.readers.alignments import read_alignment
from aligncli.formats.newick import newick, read_tree
from aligncli.formats.files import write_files
from aligncli.formats.readers.regions import Region
from aligncli.core.sources import (
    Source,
    file_sources,
    literal_source,
    refuse_sequences_as_paths,
)
from aligncli.formats.writers.multiple import MULTIPLE_WRITERS
from aligncli.formats.writers.multiple.standard import check_names
from aligncli.formats.writers.names import without_tabs
from aligncli.runtime.memory import Memory
from aligncli.engines.msa.methods import MultipleAligner, adjust_direction
from aligncli.core.multiple_alignments import MultipleAlignment
from aligncli.core.records import Record
from aligncli.core.alphabets import Alphabet
from aligncli.scoring.scheme import ScoringOptions

_EXAMPLES = """\b
Examples:
  aligncli msa globins.fa
  aligncli msa genes.fa --adjust-direction -o genes.html --tree-out genes.nwk
  aligncli msa family.aln --add new.fa -o larger.aln
  aligncli msa -l GATTACA GATCA GTTACA --method exact
"""
_PATH = click.Path(readable=False)


@dataclass(frozen=True)
class _Inputs:
    sequences: tuple[str, ...]
    literal: bool
    alphabet: Alphabet | None
    add: str | None
    adjust_direction: bool
    regions: Sequence[Region]
    whole_header: bool


@dataclass(frozen=True)
class _Trees:
    tree: str | None = None
    tree_in: str | None = None
    tree_out: str | None = None
    distances_out: str | None = None
    order: str = "input"


@click.command("msa", epilog=_EXAMPLES)
@bundle(
    "inputs",
    _Inputs,
    click.argument("sequences", nargs=-1, required=True, type=_PATH),
    literal_option,
    region_option("--region", "SEQUENCES"),
    whole_header_option,
    alphabet_option,
    click.option(
        "--add",
        type=_PATH,
        metavar="FILE",
        help="Join these new sequences, or this second alignment, to the alignment SEQUENCES.",
    ),
    click.option("--adjust-direction", is_flag=True, help="Flip dna that is on the other strand."),
)
@click.option(
    "--method",
    type=click.Choice(METHODS, case_sensitive=False),
    default="auto",
    help="auto is accurate where that is affordable, and fast above it or with scoring options. "
    "exact is optimal, for a few short sequences.  [default: auto]",
)
@bundle(
    "trees",
    _Trees,
    click.option(
        "--tree",
        type=click.Choice(TREE_METHODS, case_sensitive=False),
        help="How to build the guide tree.  [default: the method's own]",
    ),
    click.option("--tree-in", type=_PATH, metavar="FILE", help="Use this Newick guide tree."),
    click.option("--tree-out", type=_PATH, metavar="FILE", help="Write the guide tree as Newick."),
    click.option(
        "--distances-out", type=_PATH, metavar="FILE", help="Write the distance matrix as TSV."
    ),
    click.option(
        "--order",
        type=click.Choice(["input", "tree"], case_sensitive=False),
        default="input",
        help="The order of the rows.  [default: input]",
    ),
)
@threads_option
@memory_option
@affine_scoring_options
@output_options(MULTIPLE_WRITERS, default="clustal")
def command(
    inputs: _Inputs,
    method: str,
    trees: _Trees,
    threads: int,
    memory: Memory,
    scoring: ScoringOptions,
    output: OutputOptions,
) -> None:
    """Align the protein, dna or RNA sequences of one or more files.

    The scoring options apply to the fast and exact methods. The defaults shown are those of exact;
    fast has tuned ones of its own.
    """
    chosen, style = output.choose_format(MULTIPLE_WRITERS, "clustal"), output.style()
    _check_options(inputs, method, trees)
    paths = [] if inputs.literal else list(inputs.sequences)
    refuse_sequences_as_paths(paths)
    check_paths(
        [output.path, *filter(None, (trees.tree_out, trees.distances_out))],
        [*paths, *filter(None, (inputs.add, trees.tree_in))],
    )

    alphabet = inputs.alphabet.name if inputs.alphabet else "auto"
    job = Msa(
        scoring,
        method=method,
        tree=trees.tree,
        alphabet=alphabet,
        threads=threads,
        max_memory=memory.limit,
    )
    if inputs.add is not None:
        alignment = _add(inputs, inputs.add, job, chosen)
        write_files([(output.path, MULTIPLE_WRITERS[chosen](alignment, style))])
        return

    if inputs.literal:
        numbered = enumerate(inputs.sequences, start=1)
        sources = [literal_source(f"seq{number}", letters) for number, letters in numbered]
    else:
        sources = file_sources(paths, inputs.alphabet, whole_header=inputs.whole_header)
    if inputs.regions:
        chunks = chain.from_iterable(source.unchecked() for source in sources)
        sources = [
            Source(" or ".join(source.name for source in sources), chunks).selected(inputs.regions)
        ]
    aligner = job._aligner(sources)
    records = [_with_range(each) for source in sources for each in source.records(aligner.alphabet)]
    names = [record.name for record in records]
    check_names(names, chosen)
    if inputs.adjust_direction:
        records = adjust_direction(records, aligner.alphabet)
    given_tree = read_tree(trees.tree_in, names) if trees.tree_in else None
    alignment, tree = aligner.align(records, given_tree)
    if trees.order == "tree":
        alignment = alignment.in_order(tree.leaves())
    files = [(output.path, MULTIPLE_WRITERS[chosen](alignment, style))]
    if trees.tree_out:
        files.insert(0, (trees.tree_out, newick(tree, names)))
    if trees.distances_out:
        files.insert(0, (trees.distances_out, _distance_table(records, aligner)))
    write_files(files)


def _with_range(record: Record) -> Record:
    """A row has no coordinates of its own, so a region's go in its name."""
    if not (record.before or record.after):
        return record
    end = record.before + len(record.letters)
    return replace(record, name=f"{record.name}:{record.before + 1}-{end}")


def _check_options(inputs: _Inputs, method: str, trees: _Trees) -> None:
    if trees.tree and trees.tree_in:
        raise UsageError("give either --tree or --tree-in")
    if inputs.add is None:
        return
    if inputs.literal or inputs.regions or len(inputs.sequences) > 1:
        raise UsageError("with --add, SEQUENCES is one file that holds an alignment, taken whole")
    if trees != _Trees() or method not in ("auto", "fast"):
        raise UsageError("--add uses the fast method and no tree; leave out those options")


def _add(
    inputs: _Inputs,
    path: str,
    job: Msa,
    chosen: str,
) -> MultipleAlignment:
    old, new = (
        read_alignment(each, inputs.alphabet, inputs.whole_header)
        for each in (inputs.sequences[0], path)
    )
    aligner = job._aligner([old.source, new.source])
    alphabet = aligner.alphabet
    existing, records = old.alignment(alphabet), list(new.source.records(alphabet))
    check_names([*existing.names, *(record.name for record in records)], chosen)
    if new.has_gaps and len(records) > 1:
        if inputs.adjust_direction:
            raise UsageError(f"--adjust-direction cannot flip single rows of the alignment {path}")
        return aligner.join(existing, [new.alignment(alphabet)])
    if inputs.adjust_direction:
        fixed = len(existing.records)
        records = adjust_direction([*existing.records, *records], alphabet, fixed)[fixed:]
    singles = [MultipleAlignment([record], [record.letters], alphabet) for record in records]
    return aligner.join(existing, singles)


def _distance_table(records: Sequence[Record], aligner: MultipleAligner) -> Iterator[str]:
    yield "\t".join(["id", *(without_tabs(record.name) for record in records)]) + "\n"
    for record, row in zip(records, aligner.distances(records), strict=True):
        yield "\t".join([without_tabs(record.name), *map("{:.5g}".format, row)]) + "\n"
