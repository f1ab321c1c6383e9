"""Times each case in each form and size, and flags what is out of proportion."""

import json
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import click

import aligncli
from aligncli.cli.options import flags_of
from benchmarks import harness, report, workloads
from benchmarks.harness import Cost
from benchmarks.job import BenchmarkError
from benchmarks.scaling.cases import CASES, Case

GROWTH = 10
# By how much a cost may outgrow its work, and its siblings. Smaller costs are mostly noise.
SLACK, SIBLING_FACTOR = 1.5, 3
LEAST_SECONDS, LEAST_MEGABYTES = 0.1, 20
SIDE_SUFFIXES = {"logo_out": ".svg", "alignment_out": ".fa"}
WITHOUT_ROWS = "Index", "Dotplot", "Bwt"

Costs = dict[str, Cost | None]  # by size; None where the input is beyond a stated limit


def sizes_of(case: Case) -> dict[str, tuple[int, int]]:
    """The count and the length of each size."""
    sizes = {
        "small": (min(case.count, 4), min(case.length, 150)),
        "usual": (case.count, case.length),
        "more": (GROWTH * case.count, case.length),
        "longer": (case.count, GROWTH * case.length),
    }
    return {name: size for name, size in sizes.items() if name != "more" or case.powers[0]}


def forms_of(case: Case, size: tuple[int, int], folder: Path) -> dict[str, list[str]]:
    """Writes the inputs, and gives a command for each format, side file and use of the API."""

    def written(maker) -> str:
        workloads.write(file := folder / f"{maker.__name__}.fa", maker(*size))
        return str(file)

    job, files = getattr(aligncli, case.job), list(map(written, case.makers))
    options = {
        name: written(each) if callable(each) else each for name, each in case.options.items()
    }
    flags = {flag.name: flag.opts[0] for flag in flags_of(job)}
    command = [sys.executable, "-m", "aligncli", *case.command.split(), *files]
    for name, value in (options | {"threads": 1} if "threads" in flags else options).items():
        command += [flags[name]] if value is True else [flags[name], str(value)]
    command += ["-o", str(folder / "output")]
    formats = [name for name in job.formats if name not in case.other_formats]
    forms = {name: [*command, "-f", name] for name in formats} or {"default": command}
    for name in case.side_files:
        forms[flags[name]] = [
            *command,
            flags[name],
            str(folder / "side") + SIDE_SUFFIXES.get(name, ""),
        ]
    for use in ["iterating"] + ["to_pandas"] * (case.job not in WITHOUT_ROWS):
        call = json.dumps([case.job, options, files, use])
        forms[f"API, {use}"] = [sys.executable, "-m", "benchmarks.scaling.api", call]
    return forms


def measured(case: Case) -> dict[str, Costs]:
    """The costs of each form."""
    costs: dict[str, Costs] = {}
    for size, shape in sizes_of(case).items():
        with TemporaryDirectory() as scratch:
            for form, command in forms_of(case, shape, Path(scratch)).items():
                try:
                    cost = harness.run(command, Path(scratch, "printed"))
                except BenchmarkError as error:
                    if "Traceback" in str(error) or size == "small":
                        raise
                    cost = None
                costs.setdefault(form, {})[size] = cost
    return costs


def flags_for(case: Case, form: str, costs: Mapping[str, Costs]) -> Iterator[str]:
    """The cost of the small input is that of starting, and is taken off the others."""
    own = costs[form]
    for size, power in zip(("more", "longer"), case.powers, strict=True):
        if not (own.get(size) and own["usual"]):
            continue
        for measure, least in ("seconds", LEAST_SECONDS), ("megabytes", LEAST_MEGABYTES):
            start, usual, grown = (getattr(own[each], measure) for each in ("small", "usual", size))
            if (factor := (grown - start) / max(usual - start, least)) > SLACK * GROWTH**power:
                yield f"{factor:.0f} times the {measure} for {size} input"
    for size in own.keys() - {"small"}:
        seconds = {name: each[size].seconds for name, each in costs.items() if each[size]}
        start = own["small"].seconds  # some have libraries to import
        if (
            own[size]
            and (factor := (seconds[form] - start) / median(seconds.values())) > SIBLING_FACTOR
        ):
            yield f"{factor:.1f} times its siblings for {size} input"


@click.command()
@click.argument("names", nargs=-1, type=click.Choice(list(CASES)), metavar="[CASE]...")
def main(names: tuple[str, ...]) -> None:
    """Time every command in every format and through the API: on a small input, on a usual one,
    and with ten times the records or ten times their length. The status is 1 if any is flagged.
    """
    sizes, flagged = ["small", "usual", "more", "longer"], 0
    click.echo(report.table_line(["case", "form", *sizes, "flags"]))
    click.echo(report.table_line(["---"] * (len(sizes) + 3)))
    for name in names or CASES:
        try:
            costs = measured(CASES[name])
        except BenchmarkError as error:
            raise click.ClickException(f"{name}: {error}") from error
        for form, own in costs.items():
            cells = {
                size: f"{cost.seconds:.2f} s, {cost.megabytes:.0f} MB" if cost else "refused"
                for size, cost in own.items()
            }
            flags = sorted(flags_for(CASES[name], form, costs))
            flagged += bool(flags)
            row = [name, form, *(cells.get(size, "") for size in sizes), "; ".join(flags)]
            click.echo(report.table_line(row))
    sys.exit(flagged > 0)


if __name__ == "__main__":
    main()
