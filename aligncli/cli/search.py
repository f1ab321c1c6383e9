"""`aligncli search`"""

from dataclasses import replace

import click

from aligncli.jobs.searches import Occurrences, Search, SearchJob, Spread
from aligncli.cli.inputs import INPUT_OPTIONS, Inputs
from aligncli.cli.occurrence_options import occurrence_options
from aligncli.cli.options import bundle, check_paths, strand_option
from aligncli.cli.output_options import OutputOptions, output_options
from aligncli.cli.scoring_options import affine_scoring_options
from aligncli.cli.similarity_options import similarity_options
from aligncli.cli.work_options import WorkOptions, work_options
from aligncli.core.errors import UsageError
from aligncli.formats.files import write_text
from aligncli.core.sources import (
    Source,
    file_sources,
    literal_source,
    refuse_sequences_as_paths,
    text_only,
)
from aligncli.formats.writers import SEARCH_WRITERS
from aligncli.formats.writers.base import Style
from aligncli.formats.columns import columns_with
from aligncli.core.alphabets import Alphabet
from aligncli.scoring.scheme import ScoringOptions
from aligncli.jobs.database import Database
from aligncli.engines.index.file import Index, is_index
from aligncli.engines.occurrences.options import OccurrenceOptions
from aligncli.engines.similarity.options import SimilarityOptions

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
@bundle(
    "inputs",
    Inputs,
    click.argument("query", type=click.Path(readable=False)),
    click.argument("target", type=click.Path(readable=False), metavar="DATABASE"),
    *INPUT_OPTIONS,
    strand_option(None, "The strands of a dna query.  [default: both]"),
)
@click.option("-L", "--literal-query", is_flag=True, help="Only QUERY is the sequence itself.")
@occurrence_options
@similarity_options
@affine_scoring_options
@work_options
@output_options(SEARCH_WRITERS, columns_with("score", "distance", *_STATISTICS))
def command(
    inputs: Inputs,
    literal_query: bool,
    occurrences: OccurrenceOptions,
    similarity: SimilarityOptions,
    scoring: ScoringOptions,
    work: WorkOptions,
    output: OutputOptions,
) -> None:
    """Find the sequences that are like each query, best first. With -k, find every place where
    the whole query occurs within K edits.

    DATABASE is a sequence file of any size, or what `aligncli index` made of one.
    """
    chosen = output.choose_format(SEARCH_WRITERS)
    job = replace(
        _job(occurrences, similarity, scoring, chosen), **inputs.settings, **work.settings
    )
    if occurrences.circular and inputs.target_regions:
        raise UsageError("a region is no circle; leave out --circular or --target-region")
    kind = SEARCH_WRITERS[chosen]
    queries, content = _open(inputs, literal_query, output.path, scoring.implied_alphabet)
    database = Database(content, inputs.target_regions, kind.needs_references)
    with work.connected() as cluster:
        queries = queries.selected(inputs.query_regions)
        spread = Spread(work.shard_for(kind), cluster)
        method, hits, has_statistics = job._plan(
            queries, database, output.needs_path(chosen), spread
        )
        style = _style(output, chosen, method.measure, has_statistics)
        style = replace(style, circular=occurrences.circular)
        if not kind.shows_misses:
            hits = ([hit for hit in own if not hit.is_miss] for own in hits)
        write_text(output.path, kind(method, work.styled(style)).text(hits, database.references))


def _job(
    occurrences: OccurrenceOptions,
    similarity: SimilarityOptions,
    scoring: ScoringOptions,
    chosen: str,
) -> SearchJob:
    if occurrences.edits is None:
        if occurrences != OccurrenceOptions() or chosen == "bed":
            raise UsageError(
                "--hamming, --circular, --all-ends, --best, -f bed and their like are for "
                "occurrences; add -k with the number of edits to allow"
            )
        return Search(scoring, **vars(similarity))
    if similarity != SimilarityOptions() or not scoring.is_default or chosen == "blast6":
        raise UsageError(
            "-k counts edits, so it takes no scores, --method, limit on hits or -f blast6; "
            "leave out those, or -k"
        )
    return Occurrences(**vars(occurrences))


def _open(
    inputs: Inputs, literal_query: bool, output_path: str | None, implied: Alphabet | None
) -> tuple[Source, Source | Index]:
    query, database = inputs.query, inputs.target or ""
    paths = [] if inputs.literal else [database] if literal_query else [query, database]
    refuse_sequences_as_paths(paths)
    check_paths([output_path], paths)
    if inputs.literal:
        return literal_source("query", query), literal_source("target", database)
    whole_header = inputs.whole_header
    index = Index(database, whole_header=whole_header) if is_index(database) else None
    alphabet = inputs.alphabet or (index.alphabet if index else text_only(implied))
    if literal_query:
        queries = literal_source("query", query)
    else:
        # One empty file among many must not stop a batch of searches.
        [queries] = file_sources([query], alphabet, whole_header=whole_header, may_be_empty=True)
    return queries, index or file_sources([database], alphabet, whole_header=whole_header)[0]


def _style(output: OutputOptions, chosen: str, measure: str, has_statistics: bool) -> Style:
    if measure == "distance":
        default_columns = ["query", "target", "strand", "tstart", "tend", "distance", "cigar"]
        return output.style(columns_with("distance"), default_columns)
    statistics = _STATISTICS if has_statistics else []
    if not statistics and (chosen == "blast6" or set(_STATISTICS) & set(output.named_columns)):
        raise UsageError("these scores have no E-values or bit scores; ask for the column score")
    default_columns = ["query", "target", "score", *statistics, "identity", "length", *_PLACE]
    return output.style(columns_with("score", *statistics), default_columns)
