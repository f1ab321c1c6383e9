"""Comparisons for people: a verdict for each sample, and then its differences."""

import os
from collections.abc import Iterable, Iterator, Sequence

from aligncli.core.comparisons import MIXED, Comparison, Difference
from aligncli.engines.comparison.tuning import LONG_DELETION
from aligncli.formats.writers.base import VISIBLE, counted, text_table
from aligncli.formats.writers.comparison import Setting
from aligncli.formats.writers.comparison.columns import DIFFERENCE_COLUMNS, NONE, cells_of
from aligncli.formats.writers.plain import summary
from aligncli.scoring.numbers import format_number, rounded_share

_NOUNS = {"snv": "SNV", "mixed": "mixed base"}
_TYPES = "snv", "insertion", "deletion", "replacement", "mixed", "inversion", "relocation"
READ_COLUMNS = "depth", "frequency"
_MOST_RANGES, _LONGEST_ALT, _LONGEST_CELL = 5, 24, 60
_NAME_WIDTH, _RESULT_WIDTH, _MOST_NAMED = 30, len("incomplete"), 4
SHOWN_COLUMNS = (
    "target",
    "difference",
    "type",
    "gene",
    "protein_change",
    "effect",
    "feature",
    "filter",
)


def plain(comparisons: Iterable[Comparison], setting: Setting) -> Iterator[str]:
    """A block for each sample, or with `--summary` a line."""
    if setting.is_summary:
        yield from _summary_lines(comparisons, setting)
        return
    for comparison in comparisons:
        facts = {"Sample": comparison.sample, "Reference": reference_and_size(setting)}
        facts |= findings(comparison, setting)
        shown = {name: fact.translate(VISIBLE) for name, fact in facts.items()}
        rows = [each for each in comparison.rows if each.type != "missing"]
        names = telling_columns(rows, setting) + [*READ_COLUMNS] * _has_many_reads(comparison)
        cells = {name: [short_text(row, name).translate(VISIBLE) for row in rows] for name in names}
        yield summary(shown) + (text_table(cells, flush_left=names) if rows else "")


def _has_many_reads(comparison: Comparison) -> bool:
    return bool(comparison.reads) and comparison.records > 1


def reference_and_size(setting: Setting) -> str:
    """The reference, with its size."""
    first, *others = setting.targets
    bases = counted(sum(len(each.letters) for each in setting.targets), "base")
    if others:
        return f"{os.path.basename(setting.reference)} ({len(others) + 1:,} records, {bases})"
    return f"{first.name} ({bases}{', circular' * first.annotation.is_circle})"


def findings(comparison: Comparison, setting: Setting) -> dict[str, str]:
    """Whether the sample is the same, and how far that was checked."""
    covered, identity = (
        format_number(rounded_share(each, 2)) for each in (comparison.covered, comparison.identity)
    )
    doubts = ", ".join(dict.fromkeys(each.filter for each in comparison.doubtful))
    cover = f"{covered}% of the reference" + f", at {identity}% identity" * bool(comparison.covered)
    has_long_deletion = any(len(each.ref) > LONG_DELETION for each in comparison.differences)
    names_targets = len(setting.targets) > 1
    return {
        "Result": verdict(comparison),
        "Records": f"{comparison.records:,}, joined as they lie side by side"
        * comparison.is_joined,
        "Reads": _reads(comparison) if _has_many_reads(comparison) else "",
        "Doubtful": doubts and f"{counted(len(comparison.doubtful), 'difference')} ({doubts})",
        "Covered": cover + "; long deletions do not count" * has_long_deletion,
        "Not checked": _ranges(comparison.missing, names_targets),
        "Not placed": _unplaced(comparison, names_targets),
    }


def _reads(comparison: Comparison) -> str:
    shares = (
        f", {format_number(round(share, 1))}% {name.replace('_', ' ')}"
        for name in ("off_target", "multimers", "chimeras")
        if round(share := getattr(comparison.reads, name), 1)
    )
    depth = format_number(round(comparison.depth, 1))
    return f"{comparison.records:,}, at a mean depth of {depth}{''.join(shares)}"


def _unplaced(comparison: Comparison, names_targets: bool) -> str:
    """Their number, and where the longest runs of them leave the reference."""
    longest = sorted(comparison.loose, key=lambda each: -each.bases)
    places = list(dict.fromkeys(each.beside for each in longest if each.beside))
    names = [f"{target}:" * names_targets + str(at) for target, at in sorted(places[:_MOST_RANGES])]
    beside = f", beside {', '.join(names)}" + " and elsewhere" * (len(places) > len(names))
    bases = f"{counted(comparison.unplaced, 'base')} of the sample"
    return bases + beside * bool(names) if longest else ""


def verdict(comparison: Comparison) -> str:
    """The answer in a few words."""
    alleles = counted(sum(each.filter == MIXED for each in comparison.mixed), "mixed allele")
    if comparison.differences:
        counts = ((comparison.counts[kind], _NOUNS.get(kind, kind)) for kind in _TYPES)
        kinds = ", ".join(counted(count, noun) for count, noun in counts if count)
        return f"differs by {kinds}" + f", and has {alleles}" * (alleles[0] != "0")
    if comparison.mixed:
        return f"a mixture, with {alleles}"
    if not comparison.covered:
        is_unrelated = comparison.result == "unrelated"
        cause = "aligns nowhere on the reference" if is_unrelated else "has no good bases"
        return f"unknown, as it {cause}"
    opening = "no sure differences" if comparison.doubtful else "no differences"
    if comparison.unplaced:
        return f"{opening} where it aligns, but it has bases that fit nowhere"
    if comparison.missing:
        return f"{opening} in the part that was checked"
    if comparison.overlap:
        return f"{opening}, but its ends overlap by {counted(comparison.overlap, 'base')}"
    return opening if comparison.doubtful else "identical to the reference"


def _ranges(missing: Sequence[Difference], names_targets: bool) -> str:
    """The longest ranges, in their order."""
    longest = sorted(missing, key=lambda each: each.start - each.end)[:_MOST_RANGES]
    places = [
        f"{each.target}:" * names_targets
        + f"{each.position}"
        + f"-{each.end}" * (each.end > each.position)
        for each in missing
        if each in longest
    ]
    rest = len(missing) - len(longest)
    more = f" and {counted(rest, 'shorter range')}" if rest else ""
    bases = counted(sum(each.end - each.start for each in missing), "base")
    return f"{', '.join(places)}{more} ({bases})" if missing else ""


def short_text(difference: Difference, column: str) -> str:
    """A cell that fits a line."""
    value = DIFFERENCE_COLUMNS[column].value(difference)
    text = value if isinstance(value, str) else format_number(value)
    if column == "difference" and len(difference.alt) > _LONGEST_ALT:
        return f"{text.removesuffix(difference.alt)}[{len(difference.alt)} bases]"
    return abbreviated(text)


def abbreviated(text: str) -> str:
    """The start of a long text."""
    return text if len(text) <= _LONGEST_CELL else text[: _LONGEST_CELL - 3] + "..."


def telling_columns(rows: Sequence[Difference], setting: Setting) -> list[str]:
    """The columns in which some row has something to say."""
    return [
        name
        for name in SHOWN_COLUMNS
        if (name != "target" or len(setting.targets) > 1)
        and any(DIFFERENCE_COLUMNS[name].value(each) not in (NONE, "PASS") for each in rows)
    ]


def changes_in_brief(comparison: Comparison) -> str:
    """The differences of a sample if they are few, and else its protein changes or their counts."""
    found = [*comparison.differences, *(each for each in comparison.mixed if not each.passes)]
    if not found or len(found) > _MOST_NAMED:
        is_plain = comparison.result == "identical"
        return ", ".join(comparison.protein_changes) or verdict(comparison) * (not is_plain)
    return ", ".join(
        " ".join([short_text(each, "difference"), *each.protein_changes])
        + f" in {each.frequency:.0%}" * (not each.passes)
        for each in found
    )


def _summary_lines(comparisons: Iterable[Comparison], setting: Setting) -> Iterator[str]:
    """The widths are fixed, as lines are printed before the later samples are known."""
    names = ["covered", "identity", "depth"]
    header = "  ".join(
        ["sample".ljust(_NAME_WIDTH), "result".ljust(_RESULT_WIDTH), *names, "changes\n"]
    )
    for index, each in enumerate(comparisons):
        figures = zip(names, cells_of(each, names, True), strict=True)
        cells = (cell.rjust(len(name)) for name, [cell] in figures)
        opening = each.sample.ljust(_NAME_WIDTH), each.result.ljust(_RESULT_WIDTH)
        line = "  ".join([*opening, *cells, abbreviated(changes_in_brief(each))]).rstrip()
        yield header * (setting.style.header and not index) + line.translate(VISIBLE) + "\n"
