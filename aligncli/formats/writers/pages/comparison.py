"""The report of `compare`: a map of the reference, the samples, and who has what."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence

from aligncli.core.comparisons import MIXED, Comparison, Difference
from aligncli.formats.writers.base import counted
from aligncli.formats.writers.comparison import Setting
from aligncli.formats.writers.comparison.columns import cells_of
from aligncli.formats.writers.comparison.plain import (
    READ_COLUMNS,
    changes_in_brief,
    findings,
    reference_and_size,
    short_text,
    telling_columns,
)
from aligncli.formats.writers.pages import markup
from aligncli.formats.writers.pages.markup import LONGEST_NAME, notice, text
from aligncli.formats.writers.pages.reference_map import KEY, ReferenceMap
from aligncli.formats.writers.pages.report import whole_page

_MOST_SAMPLES, _MOST_ROWS, _MOST_TARGETS = 2000, 5000, 20
_MOST_LANES, _MOST_MARKS = 500, 40_000
_MOST_CARRIERS_NAMED, _MOST_NAMES_LISTED = 4, 8
_MOST_DEPTH_TRACKS = 200
_FIGURES = "result", "covered", "identity", "depth"


def html(comparisons: Iterable[Comparison], setting: Setting) -> Iterator[str]:
    """One page, once all samples are known."""
    maps = {each.name: ReferenceMap(each) for each in setting.targets[:_MOST_TARGETS]}
    samples: list[dict[str, str]] = []  # the cells of each
    carriers: dict[tuple[str, str, str], tuple[Difference, list[str]]] = {}
    facts, results = {"Reference": reference_and_size(setting)}, Counter[str]()
    total = lanes = marks = tracks = 0
    for total, comparison in enumerate(comparisons, 1):
        results[comparison.result] += 1
        if total == 1:
            facts |= findings(comparison, setting)
        if total <= _MOST_SAMPLES:
            samples.append(_sample_row(comparison))
            has_track = comparison.reads and tracks < _MOST_DEPTH_TRACKS
            depths = comparison.reads.depths if comparison.reads and has_track else {}
            tracks += len(depths)
            if total <= _MOST_LANES and marks < _MOST_MARKS:
                lanes, marks = total, marks + _add_lanes(maps, comparison, depths)
        for each in comparison.rows:
            if each.type != "missing":
                key = each.target, each.name, each.filter
                share = f" ({each.frequency:.0%})" * (each.filter == MIXED)
                carriers.setdefault(key, (each, []))[1].append(comparison.sample + share)
    title = samples[0]["sample"] if total == 1 else counted(total, "sample")
    sections = [
        f"<section><h2>Map</h2>\n{KEY}{''.join(own.figure() for own in maps.values())}"
        f"{notice('Reference records', len(maps), len(setting.targets), '-f tsv')}"
        f"{notice('Samples on the map', lanes, total, '-f tsv')}</section>\n"
    ]
    if total != 1:
        counts = ", ".join(f"{count:,} {result}" for result, count in results.most_common())
        facts = {"Reference": facts["Reference"], "Results": counts}
        sections.append(_sample_section(samples, total, tracks > 0))
    if carriers:
        sections.append(_difference_section(list(carriers.values()), total, tracks > 0, setting))
    style = markup.asset("comparison.css")
    header = markup.fact_list(facts) + markup.notes_on_page(setting.style.notes)
    yield whole_page(f"{title} against the reference", header, sections, style)


def _add_lanes(
    maps: dict[str, ReferenceMap], comparison: Comparison, depths: dict[str, list[float]]
) -> int:
    """Returns the number of their marks."""
    rows = defaultdict(list)
    for each in comparison.rows:
        rows[each.target].append(each)
    return sum(maps[name].add(comparison.sample, rows[name], depths.get(name, ())) for name in maps)


def _sample_row(comparison: Comparison) -> dict[str, str]:
    figures = (cell for [cell] in cells_of(comparison, _FIGURES, True))
    return {
        "sample": text(comparison.sample, LONGEST_NAME),
        **dict(zip(_FIGURES, figures, strict=True)),
        "differences": str(len(comparison.differences)),
        "changes": text(_some_of(changes_in_brief(comparison).split(", "), _MOST_NAMES_LISTED)),
    }


def _some_of(names: Sequence[str], most: int) -> str:
    return ", ".join([*names[:most], *["…"] * (len(names) > most)])


def _sample_section(samples: list[dict[str, str]], total: int, has_reads: bool) -> str:
    if not has_reads:
        for each in samples:
            del each["depth"]
    table = _table("Samples", samples) if samples else ""
    left_out = notice("Samples", len(samples), total, "--summary")
    return f"<section><h2>Samples</h2>\n{table}{left_out}</section>\n"


def _difference_section(
    found: list[tuple[Difference, list[str]]], total: int, has_reads: bool, setting: Setting
) -> str:
    """If there are too many, those of the most samples stay, and then those that matter most."""

    def weight(entry: tuple[Difference, list[str]]) -> tuple[int, bool, bool, bool]:
        each, carriers = entry
        return len(carriers), each.is_rearrangement, each.passes, bool(each.protein_changes)

    order = {each.name: number for number, each in enumerate(setting.targets)}
    kept = sorted(found, key=weight, reverse=True)[:_MOST_ROWS]
    kept.sort(key=lambda entry: (order[entry[0].target], entry[0].start, entry[0].end))
    columns, rows = telling_columns([each for each, _ in kept], setting), []
    columns += READ_COLUMNS * (has_reads and total == 1)
    for each, carriers in kept:
        row = {"position": str(each.position)}
        row |= {name: text(short_text(each, name)) for name in columns}
        if total > 1:
            row |= {"samples": str(len(carriers)), "found in": _carriers(carriers)}
        rows.append(row)
    left_out = notice("Differences", len(kept), len(found), "-f tsv")
    return f"<section><h2>Differences</h2>\n{_table('Differences', rows)}{left_out}</section>\n"


def _carriers(names: list[str]) -> str:
    """A few names, which unfold to all."""
    few = text(_some_of(names, _MOST_CARRIERS_NAMED), 4 * LONGEST_NAME)
    if len(names) <= _MOST_CARRIERS_NAMED:
        return few
    every = "<br>".join(text(name, LONGEST_NAME) for name in names[:_MOST_SAMPLES])
    return f"<details><summary>{few}</summary>{every}</details>"


def _table(label: str, rows: list[dict[str, str]]) -> str:
    numbered = (
        (markup.row_start(number, None), markup.cells(row)) for number, row in enumerate(rows, 1)
    )
    return markup.table(label, list(rows[0]), numbered)
