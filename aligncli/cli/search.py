"""`aligncli search`"""

from collections.abc import Iterable, Sequence

import click

from aligncli.alignment import NO_TARGET, Alignment
from aligncli.cli.occurrence_options import occurrence_options
from aligncli.cli.output_options import OutputOptions, output_options
from aligncli.cli.scoring_options import affine_scoring_options
from aligncli.cli.search_inputs import SearchInputs, search_inputs
from aligncli.cli.similarity_options import similarity_options
from aligncli.errors import UsageError
from aligncli.io.output import write_text
from aligncli.io.writers import SEARCH_WRITERS
from aligncli.io.writers.base import Job, Reference, Writer
from aligncli.io.writers.columns import columns_with
from aligncli.scoring.scheme import ScoringOptions
from aligncli.search.index.file import Index
from aligncli.search.occurrences.options import OccurrenceOptions
from aligncli.search.similarity.options import SimilarityOptions

_PLACE = ["strand", "qstart", "qend", "tstart", "tend"]
_STATISTICS = ["evalue", "bitscore"]
_EXAMPLES = """\b
Examples:
  aligncli search proteins.fa uniprot.fa.gz --evalue 1e-5 --max-hits 10
  aligncli search genes.fa genome.fa -f blast6
  aligncli search -k 2 primers.fa genome.fa -f bed
  aligncli search -k 0 -L GAATTC plasmid.fa --circular
  aligncli search -k 3 --best reads.fq genome.idx -o reads.sam
"""


@click.command(
    "search",
    epilog=_EXAMPLES,
)
@search_inputs
@occurrence_options
@similarity_options
@affine_scoring_options
@output_options(SEARCH_WRITERS, columns_with("score", "distance", *_STATISTICS))
def command(
    inputs: SearchInputs,
    occurrences: OccurrenceOptions,
    similarity: SimilarityOptions,
    scoring: ScoringOptions,
    output: OutputOptions,
) -> None:
    """Find the sequences that are like each query, best first. With -k, find every place where
    the whole query occurs within K edits.

    DATABASE is a sequence file of any size, or what `aligncli index` made of one.
    """
    chosen = output.choose_format(SEARCH_WRITERS)
    if occurrences.edits is None:
        if occurrences != OccurrenceOptions() or chosen == "bed":
            raise UsageError(
                "--hamming, --circular, --all-ends, --best, -f bed and their like are for "
                "occurrences; add -k with the number of edits to allow"
            )
        _find_similar(inputs, similarity, scoring, output, chosen)
    else:
        if (similarity, scoring) != (SimilarityOptions(), ScoringOptions()) or chosen == "blast6":
            raise UsageError(
                "-k counts edits, so it takes no scores, --method, limit on hits or -f blast6; "
                "leave out those, or -k"
            )
        _find_occurrences(inputs, occurrences, output, chosen)


def _find_similar(
    inputs: SearchInputs,
    options: SimilarityOptions,
    scoring: ScoringOptions,
    output: OutputOptions,
    chosen: str,
) -> None:
    from aligncli.search.similarity.search import SimilaritySearch

    source, database = inputs.open(output.path)
    scheme = scoring.scheme(inputs.choose_alphabet(source, database, scoring.implied_alphabet))
    strand, wants_path = inputs.strand_for(scheme.alphabet), output.needs_path(chosen)
    search = SimilaritySearch(scheme, options, strand, wants_path)
    statistics = _STATISTICS if search.has_statistics else []
    if not statistics and (chosen == "blast6" or set(_STATISTICS) & set(output.named_columns)):
        raise UsageError("these scores have no E-values or bit scores; ask for the column score")
    default_columns = ["query", "target", "score", *statistics, "identity", "length", *_PLACE]
    style = output.style(columns_with("score", *statistics), default_columns)
    job = Job(
        search.description, scheme.alphabet, "score", str(scheme), scheme.pairs, search.method_for
    )
    writer = SEARCH_WRITERS[chosen](job, style)

    queries = list(source.records(scheme.alphabet))
    threads = inputs.threads_within(queries, database)
    references: list[Reference] | None = [] if writer.needs_references else None
    found = search.run(queries, inputs.stream(database, scheme.alphabet, references), threads)
    hits = (
        hits or [Alignment(query, NO_TARGET, 0)] for query, hits in zip(queries, found, strict=True)
    )
    _write(output, writer, hits, references)


def _find_occurrences(
    inputs: SearchInputs, options: OccurrenceOptions, output: OutputOptions, chosen: str
) -> None:
    from aligncli.search.occurrences.search import OccurrenceSearch

    if options.circular and inputs.target_regions:
        raise UsageError("a region is no circle; leave out --circular or --target-region")
    default_columns = ["query", "target", "strand", "tstart", "tend", "distance", "cigar"]
    style = output.style(columns_with("distance"), default_columns)
    source, database = inputs.open(output.path)
    alphabet = inputs.choose_alphabet(source, database, None)
    strand, wants_path = inputs.strand_for(alphabet), output.needs_path(chosen)
    search = OccurrenceSearch(alphabet, options, strand, wants_path, inputs.memory)
    writer = SEARCH_WRITERS[chosen](Job(search.description, alphabet, "distance"), style)

    patterns, threads = source.records(alphabet), inputs.threads_within(source.sample, database)
    if isinstance(database, Index):
        _write(output, writer, search.run(patterns, database, threads), database.references)
        return
    references: list[Reference] | None = [] if writer.needs_references else None
    found = search.run(patterns, inputs.stream(database, alphabet, references), threads)
    _write(output, writer, found, references)


def _write(
    output: OutputOptions,
    writer: Writer,
    found: Iterable[Sequence[Alignment]],
    references: Iterable[Reference] | None,
) -> None:
    if not writer.shows_misses:
        found = ([hit for hit in hits if not hit.is_miss] for hits in found)
    write_text(output.path, writer.text(found, () if references is None else references))
