"""The columns of `compare`: those of a difference, and those of a sample's summary."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from operator import attrgetter
from typing import Any, NamedTuple

from aligncli.core.comparisons import REARRANGEMENTS, Comparison
from aligncli.scoring.numbers import format_number, rounded_share

NONE = "."


class Column(NamedTuple):
    """What a column means, and its value for a `Difference` or a `Comparison`."""

    meaning: str
    value: Callable[[Any], str | float]
    kind: type = str  # of its values
    is_default: bool = True


_extra = partial(Column, is_default=False)


def _listed(names: Iterable[str]) -> str:
    return ",".join(names) or NONE


def _per_gene(field: str) -> Callable[[Any], str]:
    name_of = attrgetter(field)
    return lambda difference: _listed(filter(None, map(name_of, difference.consequences)))


def _count(meaning: str, *kinds: str) -> Column:
    return Column(meaning, lambda each: sum(each.counts[kind] for kind in kinds), int)


def _percentage(meaning: str, name: str) -> Column:
    return Column(meaning, lambda each: rounded_share(getattr(each, name), 2), float)


def _of_reads(meaning: str, name: str) -> Column:
    return _extra(meaning, lambda each: round(getattr(each.reads, name, 0), 2), float)


_SAMPLE = Column("The name of the sample.", attrgetter("sample"))
DIFFERENCE_COLUMNS = {
    "sample": _SAMPLE,
    "target": Column("The ID of the reference record.", attrgetter("target")),
    "position": Column(
        "The first base of the reference that differs, counted from 1. For an insertion, it is "
        "the base before.",
        attrgetter("position"),
        int,
    ),
    "ref": Column("The reference's bases, or a dot.", lambda each: each.ref or NONE),
    "alt": Column("The sample's bases, or a dot.", lambda each: each.alt or NONE),
    "type": Column(
        "snv, insertion, deletion, replacement (a stretch that fits no better than chance), mixed "
        "(a code for two bases), inversion, relocation, or missing (not covered, or N).",
        attrgetter("type"),
    ),
    "difference": Column(
        "The change in one word: A23403G, 9del, 9_11del, 12insGA, 20_39delinsGAC, 100_900inv, "
        "100_900moved or 1_54missing.",
        attrgetter("name"),
    ),
    "gene": Column("The genes that it lies in, joined by commas, or a dot.", _per_gene("gene")),
    "protein_change": Column(
        "The changes to proteins, such as S:D614G, or a dot. A stop is *.",
        lambda each: _listed(each.protein_changes),
    ),
    "effect": Column(
        "For each gene a term of the Sequence Ontology, such as missense, or a dot.",
        _per_gene("effect"),
    ),
    "filter": Column(
        "PASS; mixed, if the reads clearly show two alleles; or why the difference is doubtful: "
        "low_quality, conflict, repeat or near_N.",
        attrgetter("filter"),
    ),
    "end": _extra(
        "The last base of the reference that differs. Across the origin of a circle, it is above "
        "the record's length.",
        attrgetter("end"),
        int,
    ),
    "feature": _extra(
        "The other features that it lies in, such as promoters, or a dot.",
        lambda each: _listed(each.features),
    ),
    "depth": _extra("The reads or contigs that show the place.", attrgetter("depth"), int),
    "support": _extra("Those that have the difference.", attrgetter("support"), int),
    "frequency": _extra("Their share, from 0 to 1.", lambda each: round(each.frequency, 3), float),
}
SUMMARY_COLUMNS = {
    "sample": _SAMPLE,
    "covered": _percentage(
        "The percentage of the reference that the sample shows. Missing ranges and deletions of "
        "over 1,000 bases do not count. It is never rounded up to 100.",
        "covered",
    ),
    "identity": _percentage(
        "The percentage of matches among matches, SNVs and indels. An indel of any length counts "
        "once.",
        "identity",
    ),
    "snvs": _count("The SNVs that pass. The other types count in the same way.", "snv"),
    "insertions": _count("The insertions.", "insertion"),
    "deletions": _count("The deletions.", "deletion"),
    "mixed": Column("The mixed alleles and bases.", lambda each: len(each.mixed), int),
    "rearrangements": _count("The inversions and relocations.", *REARRANGEMENTS),
    "unplaced": Column(
        "The sample's bases that have no place on the reference, without N and poor ends. Of "
        "overlapping reads, only those count that most have at their place.",
        attrgetter("unplaced"),
        int,
    ),
    "differences": Column(
        "The differences that pass, joined by commas, or a dot.",
        lambda each: _listed(difference.name for difference in each.differences),
    ),
    "protein_changes": Column(
        "The changes to proteins that pass and are not mixed, joined by commas, or a dot.",
        lambda each: _listed(each.protein_changes),
    ),
    "doubtful": _extra(
        "The number of differences that neither pass nor are mixed.",
        lambda each: len(each.doubtful),
        int,
    ),
    "missing": _extra(
        "The missing ranges, joined by commas, or a dot.",
        lambda each: _listed(difference.name for difference in each.missing),
    ),
    "result": _extra(
        "identical; differs; mixed, if only mixed alleles differ; incomplete, if nothing surely "
        "differs but a part is missing, doubtful or not placed; or unrelated.",
        attrgetter("result"),
    ),
    "reason": _extra(
        "Why a sample and a reference have no identity worth the name, or a dot.",
        lambda each: each.reason or NONE,
    ),
    "reference": _extra(
        "The ID of the reference, or the name of its file if it has several records.",
        attrgetter("reference"),
    ),
    "replacements": _count("The replacements.", "replacement")._replace(is_default=False),
    "sample_covered": _percentage(
        "The percentage of the sample's good bases that align. Long insertions do not.",
        "sample_covered",
    )._replace(is_default=False),
    "records": _extra("The sample's contigs or reads.", attrgetter("records"), int),
    "depth": _extra(
        "The mean depth over the whole reference.", lambda each: round(each.depth, 1), float
    ),
    "off_target": _of_reads("The percentage of the reads that are of other DNA.", "off_target"),
    "multimers": _of_reads("The percentage that go round their target again.", "multimers"),
    "chimeras": _of_reads("The percentage that jump where the other reads do not.", "chimeras"),
}


def cells_of(
    comparison: Comparison,
    names: Sequence[str],
    is_summary: bool,
    quote: Callable[[str], str] | None = None,
) -> list[list[str]]:
    """The texts of one sample's rows, column by column. `quote` applies to all but numbers."""
    items = [comparison] if is_summary else comparison.rows
    columns = []
    for name in names:
        column = (SUMMARY_COLUMNS if is_summary else DIFFERENCE_COLUMNS)[name]
        values: list[Any] = (
            [comparison.sample] * len(items)
            if column is _SAMPLE
            else list(map(column.value, items))
        )
        spell = quote if column.kind is str else format_number if column.kind is float else str
        columns.append(list(map(spell, values)) if spell else values)
    return columns
