"""The benchmark command."""

from pathlib import Path

import click

from aligncli.native.selection import available_kernel_sets
from benchmarks import harness, report
from benchmarks.job import BenchmarkError
from benchmarks.suites import SUITES

LISTING = "\n\n".join(
    f"\b\nThe suite {name} has the jobs:\n" + "\n".join(f"  {job.name}" for job in suite.JOBS)
    for name, suite in SUITES.items()
)
NAMES = [*SUITES, *(job.name for suite in SUITES.values() for job in suite.JOBS)]


@click.command(epilog=LISTING)
@click.argument("names", nargs=-1, type=click.Choice(NAMES), metavar="[SUITE or JOB]...")
@click.option(
    "--runs", type=click.IntRange(1), default=5, show_default=True, help="Runs of each command."
)
@click.option(
    "--workloads",
    type=click.Path(file_okay=False, path_type=Path),
    default="build/workloads",
    show_default=True,
    help="The folder of inputs, which are made if missing.",
)
@click.option(
    "--balifam",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="A folder with 100/ and 1000/, each holding balifam's in/ and ref/.",
)
@click.option(
    "--scop",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="A folder with SCOP domains, as queries.fa and domains.fa.gz.",
)
@click.option(
    "--genomes",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="A folder with viral genomes, as sars2.fa.xz, sars2_ref.fa and hiv.fa.xz.",
)
@click.option(
    "--kernel-set",
    "kernel_sets",
    type=click.Choice(available_kernel_sets()),
    multiple=True,
    default=available_kernel_sets()[1:] or available_kernel_sets(),
    help="Time each of these.  [default: AVX2 and AVX-512, where the CPU has them]",
)
def main(
    names: tuple[str, ...],
    runs: int,
    workloads: Path,
    kernel_sets: tuple[str, ...],
    **folders: Path | None,
) -> None:
    """Time aligncli against its peers and print a Markdown table. By default, run every job.

    A missed target shows in the table. A failed command or a wrong result ends the run.
    """
    chosen = [
        (suite, job)
        for name, suite in SUITES.items()
        for job in suite.JOBS
        if not names or name in names or job.name in names
    ]
    click.echo(report.preamble(runs, {name for suite, _ in chosen for name in suite.PACKAGES}))
    click.echo(report.header(kernel_sets))
    given = {option: folder for option, folder in folders.items() if folder}
    for _, job in chosen:
        if missing := job.needed_options - given.keys():
            click.echo(f"{job.name} is left out, as it needs --{min(missing)}", err=True)
            continue
        try:
            click.echo(report.row(harness.measure(job, runs, kernel_sets, workloads, given)))
        except BenchmarkError as error:
            raise click.ClickException(f"{job.name}: {error}") from error


if __name__ == "__main__":
    main()
