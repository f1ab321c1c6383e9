"""Draws the ratios of the benchmark page as one chart."""

from collections.abc import Mapping

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from benchmarks.harness import Result
from benchmarks.page import COMPARISONS, PAGE

CHART = PAGE.with_suffix(".png")
FASTER, SLOWER = "#2b6cb0", "#c05621"
TICKS = [0.5, 1, 2, 5, 10, 20, 50]
INCHES_PER_BAR = 0.21


def draw(results: Mapping[str, Result]) -> None:
    """A bar for each job that has a peer, from equal speed to its ratio."""
    panels = {
        heading: {
            f"{work}: {results[name].job.peer_name.split(',')[0]}": results[name].ratio
            for name, work in works.items()
            if results[name].peer
        }
        for heading, works in COMPARISONS.items()
    }
    counts = [len(ratios) for ratios in panels.values()]
    figure = Figure(figsize=(8, 1.4 + INCHES_PER_BAR * sum(counts)), layout="constrained")
    all_axes = figure.subplots(len(panels), sharex=True, height_ratios=counts)
    for axes, (heading, ratios) in zip(all_axes, panels.items(), strict=True):
        draw_panel(axes, heading, ratios)
    every_ratio = [ratio for ratios in panels.values() for ratio in ratios.values()]
    all_axes[-1].set_xticks(TICKS, [f"{tick:g}" for tick in TICKS])
    all_axes[-1].set_xlim(min(*every_ratio, 1) / 1.5, max(every_ratio) * 1.5)
    all_axes[-1].set_xlabel("aligncli's speed over the peer's, on one thread")
    figure.savefig(CHART, dpi=110, metadata={"Software": None})


def draw_panel(axes: Axes, heading: str, ratios: Mapping[str, float]) -> None:
    """The bars of one table, on a logarithmic axis."""
    values = list(ratios.values())
    colours = [FASTER if ratio >= 1 else SLOWER for ratio in values]
    bars = axes.barh(list(ratios), [ratio - 1 for ratio in values], left=1, color=colours)
    labels = [f"{ratio:.1f}" if ratio >= 2 else f"{ratio:.2f}" for ratio in values]
    axes.bar_label(bars, labels, padding=3, fontsize=8)
    axes.set_xscale("log")
    axes.set_ylim(len(values) - 0.4, -0.6)
    axes.axvline(1, color="black", linewidth=0.8)
    axes.set_title(heading, loc="left", fontsize=10, fontweight="bold")
    axes.tick_params(labelsize=8.5, left=False)
    axes.minorticks_off()
    axes.spines[["top", "right", "left"]].set_visible(False)
