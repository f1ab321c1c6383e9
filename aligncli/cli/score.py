"""`aligncli score`"""

from dataclasses import replace

import click

from aligncli.cli.options import (
    alphabet_option,
    check_paths,
    free_ends_option,
    memory_option,
    whole_header_option,
)
from aligncli.cli.output_options import OutputOptions, output_options
from aligncli.cli.scoring_options import scoring_options
from aligncli.core.errors import UsageError
from aligncli.formats.readers.alignments import read_alignment, read_alignments
from aligncli.formats.files import write_text
from aligncli.core.sources import choose_alphabet, text_only
from aligncli.formats.writers.jsonl import json_line
from aligncli.formats.writers.names import without_spaces
from aligncli.formats.writers.plain import summary
from aligncli.runtime.memory import Memory
from aligncli.core.multiple_alignments import MultipleAlignment
from aligncli.core.alphabets import Alphabet
from aligncli.scoring.numbers import format_number
from aligncli.scoring.scheme import ScoringOptions

_BYTES_PER_LETTER = 6
_FORMATS = ["plain", "tsv", "jsonl"]
_LABELS = {"sequences": "Sequences", "length": "Columns", "score": "Score", "q": "Q", "tc": "TC"}
_EXAMPLES = """\b
Examples:
  aligncli score family.aln
  aligncli score pair.fa --matrix PAM250 --gap-open 10 --gap-extend 0.5 --columns score
  aligncli msa family.fa | aligncli score - --reference curated.sto
"""


@click.command("score", epilog=_EXAMPLES)
@click.argument("alignment", type=click.Path(readable=False))
@click.option(
    "--reference",
    type=click.Path(readable=False),
    metavar="FILE",
    help="Also give Q and TC: the shares of this alignment's letter pairs and columns that are "
    "reproduced. Only its upper-case letters count, if it has any.",
)
@whole_header_option
@alphabet_option
@scoring_options
@free_ends_option
@memory_option
@output_options(_FORMATS, list(_LABELS), shows_rows=False)
def command(
    alignment: str,
    reference: str | None,
    whole_header: bool,
    alphabet: Alphabet | None,
    scoring: ScoringOptions,
    free_ends: str | None,
    memory: Memory,
    output: OutputOptions,
) -> None:
    """Give the sum-of-pairs score of a pairwise or multiple alignment, in aligned FASTA, a3m,
    CLUSTAL, Stockholm, PHYLIP, MSF or NEXUS format."""
    from aligncli.engines.msa.evaluation import agreement, sum_of_pairs

    free_ends = free_ends or scoring.default_free_ends
    alphabet = alphabet or text_only(scoring.implied_alphabet)
    columns = list(_LABELS) if reference else ["sequences", "length", "score"]
    if not reference and {"q", "tc"} & set(output.named_columns):
        raise UsageError("the columns q and tc need a --reference")
    chosen, style = output.choose_format(_FORMATS), output.style(columns, columns)
    check_paths([output.path], [alignment, *filter(None, [reference])])
    parts = read_alignments(alignment, alphabet, whole_header)
    trusted = read_alignment(reference, alphabet, whole_header) if reference else None
    sources = [part.source for part in parts]
    scheme = scoring.scheme(choose_alphabet(sources, alphabet, scoring.implied_alphabet))

    text = ["\t".join(style.columns) + "\n"] if chosen == "tsv" and style.header else []
    for part in parts:
        rows = part.alignment(scheme.alphabet)
        memory.require(_BYTES_PER_LETTER * len(rows.rows) * rows.length, f"scoring {alignment}")
        values = {"sequences": len(rows.rows), "length": rows.length}
        facts = {name: str(value) for name, value in values.items()}
        if "score" in style.columns:
            facts["score"] = format_number(sum_of_pairs(rows, scheme, free_ends))
        if trusted:
            names = part.source.name, trusted.source.name
            shares = agreement(
                _one_word_ids(rows), _one_word_ids(trusted.alignment(scheme.alphabet)), names
            )
            facts["q"], facts["tc"] = (format_number(round(share, 4)) for share in shares)
        if chosen == "tsv":
            text.append("\t".join(facts[name] for name in style.columns) + "\n")
        elif chosen == "jsonl":
            text.append(json_line({name: facts[name] for name in style.columns}))
        else:
            labelled = {_LABELS[name]: fact for name, fact in facts.items()}
            text.append(summary({"Scoring": str(scheme)} | labelled))
    write_text(output.path, text)


def _one_word_ids(alignment: MultipleAlignment) -> MultipleAlignment:
    """Lets a whole header meet its spelling in a format that forbids spaces."""
    records = [replace(record, name=without_spaces(record.name)) for record in alignment.records]
    return replace(alignment, records=records)
