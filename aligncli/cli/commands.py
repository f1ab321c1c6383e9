"""The commands. Each is a function from its job and its arguments to the results.

A job is imported only when its command is built, so that the others cost no time at the start.
"""

import os
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import click

import aligncli
from aligncli.cli.help import Command, examples_text
from aligncli.cli.options import build, flags_of
from aligncli.cli.signals import report_lost_pages
from aligncli.core.errors import DataError, UsageError, note
from aligncli.core.options import TypedPath, conflicting, lacking
from aligncli.formats.output import Output
from aligncli.formats.readers.streams import refuse_blast_database
from aligncli.jobs.inputs import Letters
from aligncli.jobs.results import Results

_PATH = click.Path(readable=False)
_LITERAL = click.Option(
    ["-l", "--literal"], is_flag=True, help="The arguments are the sequences themselves."
)
_LITERAL_QUERY = click.Option(
    ["-L", "--literal-query"], is_flag=True, help="Only QUERY is the sequence itself."
)
_QUERY = click.Argument(["query"], type=_PATH)
_PAIR = _QUERY, click.Argument(["target"], type=_PATH, required=False), _LITERAL
_DATABASE = click.Argument(["database"], type=_PATH)
_ALIGNMENT = click.Argument(["alignment"], type=_PATH)
_PAIRING = (
    "With two files, every query meets every target; with one, each record meets every later one. "
    "'-' is standard input."
)
_PAIRWISE_JOBS = {
    "global": ("Global", "Align whole sequences (Needleman-Wunsch, Gotoh)."),
    "local": ("Local", "Align the best-matching parts (Smith-Waterman)."),
    "editdist": (
        "EditDistance",
        "Count the edits that turn a query into a target (Levenshtein). "
        "The transcript reads M for match, R replace, I insert and D delete.",
    ),
    "lcs": (
        "Lcs",
        "Find a longest common subsequence. The column score is its length, and lcs its letters.",
    ),
}
# The options that a command's help lists first.
_EVERYDAY = {
    **dict.fromkeys(
        _PAIRWISE_JOBS,
        "free_ends splice top min_score max_distance hamming substring strand "
        "literal path format columns",
    ),
    "compare": "reference annotation circular samples summary path format columns",
    "msa": "path format codon each add reference keep_length tree_out",
    "view": "path format regions range max_gaps core variable consensus snps_out tree_out "
    "bootstrap",
    "search": "edits splice literal_query evalue max_hits path format columns",
    "pcr": "forward reverse probe primers mismatches max_size misses path format columns",
    "cluster": "identity min_cover members_out path",
    "score": "reference path format columns",
    "dotplot": "path format word_size global_path local_path",
}
# Each command's help ends with its own.
_EXAMPLES = (
    "global a.fa b.fa",
    "global genes.fa --columns query,target,score,identity",
    "global cdna.fa gene.fa --splice --columns query,identity,exons",
    "local a.fa b.fa",
    "local gene.fa genome.fa.gz -o hit.html",
    "local domain.fa protein.fa --top 5 --min-score 50",
    "editdist -l kitten sitting --steps",
    "editdist barcodes.fa --max-distance 2 -f tsv",
    "editdist a.fa b.fa --zip --columns query,distance,transcript",
    "lcs -l ATCTGATG TGCATAC --all",
    "lcs genome1.fa genome2.fa --substring --strand both",
    "lcs genes.fa --columns query,target,score",
    "compare -r plasmid.gb clone1.ab1 clone2.ab1 -o clones.html",
    "compare -r plasmid.gb barcode*.fastq.gz --summary --consensus-out clones.fa",
    "compare -r virus.fa --annotation virus.gff3 genomes.fa --summary -f tsv",
    "msa globins.fa",
    "msa genes.fa -o genes.html --tree-out genes.nwk",
    "msa genomes.fa --reference reference.fa --keep-length -o aligned.fa",
    "view families/*.fa --max-gaps 50 --partitions-out genes.txt -o joined.phy",
    "view genomes.fa --core 95 --variable --bootstrap 100 --tree-out tree.pdf -o sites.fa",
    "view family.aln --range 1-120 -o figure.pdf",
    "search proteins.fa uniprot.fa.gz --method fast --evalue 1e-5 --max-hits 10",
    "search --splice proteins.fa genome.fa -o genes.gff3",
    "search -k 2 primers.fa genome.fa -f bed",
    "index genome.fa.gz -o genome.idx",
    "index --similarity-only proteins.fa -o proteins.idx",
    "index --check genome.idx",
    "pcr -F GTGYCAGCMGCCGCGGTAA -R GGACTACNVGGGTWTCTAAT genome.fa",
    "pcr -F GTAAAACGACGGCCAGT -R CAGGAAACAGCTATGAC plasmid.gb -o products.fa",
    "pcr --primers assays.csv genomes/*.fa --misses -f tsv",
    "cluster proteins.fa --identity 90 -o representatives.fa",
    "cluster amplicons.fa --identity 97 --sizes --members-out members.tsv -o otus.fa",
    "cluster genes/*.fa --identity 100 --min-cover 100 --members-out genes.clstr",
    "score family.aln",
    "score pair.fa --matrix PAM250 --gap-open 10 --gap-extend 0.5 --columns score",
    "score family.aln --reference curated.sto",
    "dotplot genome1.fa genome2.fa -o genomes.png",
    "dotplot cdna.fa gene.fa --word-size 12 --path -o gene.svg",
    "dotplot -l GATTACAGATTACA --word-size 3",
    "textbook tourist grid.txt",
    "textbook tourist grid.txt -o path.txt",
    "textbook suffixes BANANA",
    "textbook suffixes BANANA --tree",
    "textbook bwt BANANA",
    "textbook bwt --inverse 'ANNB$AA'",
)
_Run = Callable[..., Results]
_COMMANDS: dict[str, tuple[list[str], tuple[click.Parameter, ...], _Run]] = {}


def _files(metavar: str) -> click.Argument:
    return click.Argument(["files"], metavar=metavar, nargs=-1, required=True, type=_PATH)


def _command(name: str, jobs: str, *arguments: click.Parameter) -> Callable[[_Run], _Run]:
    """Enters a function as a command, with the names of its jobs. Its docstring is the help."""

    def enter(run: _Run) -> _Run:
        _COMMANDS[name] = jobs.split(), arguments, run
        return run

    return enter


def command_named(name: str) -> click.Command:
    """Builds a command, such as `msa` or `textbook bwt`."""
    examples = [each for each in _EXAMPLES if each.startswith(f"{name} ")]
    if name == "textbook":
        commands = [command_named(each) for each in _COMMANDS if each.startswith("textbook ")]
        commands[0].short_help = "The heaviest path through a grid."
        summary = "Work through classroom algorithms."
        return click.Group(name, commands, help=summary, epilog=examples_text(examples[::2]))
    job_names, arguments, run = _COMMANDS[name]
    jobs = [getattr(aligncli, each) for each in job_names]

    def callback(**values: Any) -> None:
        inputs = [values.pop(each.name or "") for each in arguments]
        given = {key: value for key, value in values.items() if value not in (None, ())}
        output = build(Output, given)
        kind = _kind_of_search(given, output) if name == "search" else jobs[0]
        run(build(kind, given), *inputs).write(output)

    is_pairwise = name in _PAIRWISE_JOBS
    return (_PairwiseCommand if is_pairwise else Command)(
        name.split()[-1],
        callback=callback,
        params=[*arguments, *flags_of(*jobs)],
        help=f"{_PAIRWISE_JOBS[name][1]}\n\n{_PAIRING}" if is_pairwise else run.__doc__,
        examples=examples,
        everyday=_EVERYDAY.get(name, ""),
    )


class _PairwiseCommand(Command):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """Answers -f vcf, which click would only call invalid."""
        from aligncli.jobs.pairwise import refuse_vcf

        if not ctx.resilient_parsing:
            with suppress(click.UsageError):
                given, _, _ = self.make_parser(ctx).parse_args(list(args))
                if "vcf" in map(str.lower, given.get("format") or ()):
                    files = () if given.get("literal") is True else ("query", "target")
                    refuse_vcf(*(given[name] for name in files if isinstance(given[name], str)))
        return super().parse_args(ctx, args)


def _pairs(job: "aligncli.Global", query: str, target: str | None, literal: bool) -> Results:
    if literal and target is None:
        raise UsageError("--literal needs two sequences")
    return job.run(*_query_and_target(query, target, literal))


_COMMANDS |= {name: ([job], _PAIR, _pairs) for name, (job, _) in _PAIRWISE_JOBS.items()}


@_command("compare", "Compare", _files("SAMPLE..."))
def _compare(job: "aligncli.Compare", files: tuple[str, ...]) -> Results:
    """Say how each sample differs from a reference, what that does to its genes, and which parts
    were not checked.

    A SAMPLE file holds DNA: genomes, contigs, segments, or reads as .ab1 or FASTQ. They may be on
    either strand, and start anywhere.
    """
    return job.run(*map(TypedPath, files))


@_command("msa", "Msa", click.Argument(["sequences"], True, nargs=-1, type=_PATH), _LITERAL)
def _msa(job: "aligncli.Msa", sequences: tuple[str, ...], literal: bool) -> Results:
    """Align the protein, DNA or RNA sequences of one or more files.

    Every method takes the scoring options. The defaults of exact are those of global.
    """
    inputs = [_as_input(each, f"seq{number}", literal) for number, each in enumerate(sequences, 1)]
    return job.run(*inputs)


@_command("view", "View", click.Argument(["alignment"], True, nargs=-1, type=_PATH))
def _view(job: "aligncli.View", alignments: tuple[str, ...]) -> Results:
    """Convert, trim or draw an alignment, or take its consensus, SNP counts or tree. It is never
    realigned. Several are joined side by side by ID.

    Rows are chosen first, then the range, and then columns by what they hold. The tree and the
    tables are made before --variable drops any column.
    """
    return job.run(*map(TypedPath, alignments))


@_command("search", "Search Occurrences", _QUERY, _DATABASE, _LITERAL, _LITERAL_QUERY)
def _search(
    job: "aligncli.Search", query: str, database: str, literal: bool, literal_query: bool
) -> Results:
    """Find the sequences that are like each query, best first. With -k, find every place where
    the whole query occurs within K edits.

    DATABASE is a sequence file of any size, or what `aligncli index` made of one. DNA against
    protein is translated in six frames.
    """
    queries = _as_input(query, "query", literal or literal_query, "-L")
    report_lost_pages(database)
    return job.run(queries, _as_input(database, "target", literal))


def _kind_of_search(given: dict[str, Any], output: Output) -> type:
    """-k chooses the job, which refuses the options and formats of the other."""
    kind = aligncli.Occurrences if "edits" in given else aligncli.Search
    own = {flag.name for flag in flags_of(kind)}
    for name in (name for name in given if name not in own):
        raise conflicting(name, "edits") if "edits" in given else lacking(name, "edits")
    if (named_format := output.named_format(aligncli.Search.formats)) not in (None, *kind.formats):
        raise conflicting(f"format={named_format}", "edits")
    return kind


@_command("index", "Index", click.Argument(["reference"], type=_PATH))
def _index(job: "aligncli.Index", reference: str) -> Results:
    """Build an index of a sequence file, which `aligncli search` takes as its database.

    It holds the names and the sequences too, and gives the same results as the file.
    """
    report_lost_pages(reference)
    return job.run(TypedPath(reference))


@_command("pcr", "Pcr", _files("TARGET..."))
def _pcr(job: "aligncli.Pcr", files: tuple[str, ...]) -> Results:
    """List every product of two primers, on either strand and across the origin of a circle.

    Primers are written from 5' to 3', and may hold IUPAC codes and I for inosine. A product of one
    primer with itself counts too.
    """
    return job.run(*map(TypedPath, files))


@_command("cluster", "Cluster", _files("FILE..."))
def _cluster(job: "aligncli.Cluster", files: tuple[str, ...]) -> Results:
    """Print representatives as FASTA, so that every record is alike one of them.

    They are chosen longest first, or by abundance where headers have ;size=N. Identity is that of
    `aligncli global --free-ends both`.
    """
    return job.run(*map(TypedPath, files))


@_command("score", "Score", _ALIGNMENT)
def _score(job: "aligncli.Score", alignment: str) -> Results:
    """Give the sum-of-pairs score of a pairwise or multiple alignment, in aligned FASTA, a3m,
    CLUSTAL, Stockholm, PHYLIP, MSF or NEXUS format."""
    return job.run(TypedPath(alignment))


@_command("dotplot", "Dotplot", *_PAIR)
def _dotplot(job: "aligncli.Dotplot", query: str, target: str | None, literal: bool) -> Results:
    """Put a dot wherever the query and the target share a k-mer. One input is set against itself.

    The records of a file lie end to end. The pictures need the plot extra.
    """
    return job.run(*_query_and_target(query, target, literal))


@_command("textbook tourist", "Tourist", click.Argument(["grid"], type=_PATH))
def _tourist(job: "aligncli.Tourist", grid: str) -> Results:
    """Find the heaviest path through a Manhattan grid. Prints its weight, then its moves.

    GRID has Rosalind's layout: a line 'n m', n lines of m+1 down weights, a line '-', and n+1 lines
    of m right weights. A second '-' and n lines of m diagonal weights may follow.
    """
    return job.run(grid)


@_command("textbook suffixes", "Suffixes", click.Argument(["text"]), _LITERAL)
def _suffixes(job: "aligncli.Suffixes", text: str, literal: bool) -> Results:
    """Print the suffix array and LCP array. TEXT is the text itself, or a file with one record."""
    return job.run(_text_or_path(text, literal))


@_command("textbook bwt", "Bwt", click.Argument(["text"]), _LITERAL)
def _bwt(job: "aligncli.Bwt", text: str, literal: bool) -> Results:
    """Print the Burrows-Wheeler transform. TEXT is the text itself, or a file with one record."""
    return job.run(_text_or_path(text, literal))


def _text_or_path(given: str, literal: bool) -> Letters | TypedPath:
    looks_like_path = given == "-" or os.path.exists(given) or {".", os.sep} & set(given)
    return TypedPath(given) if looks_like_path and not literal else Letters(given)


def _as_input(argument: str, name: str, is_literal: bool, flag: str = "-l") -> Letters | TypedPath:
    """Looks out for a sequence given as a path, and for a path given as a sequence."""
    if not is_literal:
        if argument.isalpha() and not os.path.exists(argument):
            refuse_blast_database(argument)
            raise DataError(f"{argument}: no such file; if this is the sequence itself, add {flag}")
        return TypedPath(argument)
    if not argument.isalpha() and os.path.isfile(argument):
        note(f"{argument} is a file, but with --literal its name is taken as the {name} sequence")
    return Letters(argument)


def _query_and_target(
    query: str, target: str | None, is_literal: bool
) -> list[Letters | TypedPath]:
    """The one or two inputs of a command."""
    given = {"query": query} if target is None else {"query": query, "target": target}
    return [_as_input(argument, name, is_literal) for name, argument in given.items()]
