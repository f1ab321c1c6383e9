"""The benchmark command."""

from pathlib import Path

import click

from aligncli.native.selection import available_kernel_sets
from benchmarks import commits, harness, journal, page, report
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
    "--families",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="A folder with homfam/, sabre/ and oxbench/, each holding in/ and ref/.",
)
@click.option(
    "--scop",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="A folder with SCOP domains, as queries.fa and domains.fa.gz.",
)
@click.option(
    "--genomes",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="A folder with viral genomes, as sars2.fa.xz, sars2_ref.fa, sars2.gff3 and hiv.fa.xz.",
)
@click.option(
    "--genes",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="A folder with genes.fa.xz, whose titles list the exons.",
)
@click.option(
    "--sanger",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="A folder with the traces read1.ab1 to read3.ab1, and their map plasmid.gb.",
)
@click.option(
    "--kernel-set",
    "kernel_sets",
    type=click.Choice(available_kernel_sets()),
    multiple=True,
    default=available_kernel_sets()[1:] or available_kernel_sets(),
    help="Time each of these.  [default: AVX2 and AVX-512, where the CPU has them]",
)
@click.option(
    "--journal",
    "journal_file",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Keep the results here, and do not repeat the jobs that it already has.",
)
@click.option(
    "--against",
    metavar="COMMIT",
    help="Time each job beside this commit of aligncli, in place of its peer.",
)
@click.option(
    "--publish",
    is_flag=True,
    help="Run the jobs of docs/benchmarks.md, and write its tables and its chart.",
)
def main(
    names: tuple[str, ...],
    runs: int,
    workloads: Path,
    kernel_sets: tuple[str, ...],
    journal_file: Path | None,
    against: str | None,
    publish: bool,
    **folders: Path | None,
) -> None:
    """Time aligncli against its peers and print a Markdown table. By default, run every job.

    A missed target shows in the table. A failed command or a wrong result ends the run.
    """
    given = {option: folder for option, folder in folders.items() if folder}
    if publish and (names or against or len(given) < len(folders)):
        raise click.UsageError("--publish chooses its own jobs, and needs every folder")
    names = page.JOB_NAMES if publish else names
    chosen = [
        job
        for name, suite in SUITES.items()
        for job in suite.JOBS
        if not names or name in names or job.name in names
    ]
    if against:
        try:
            python = commits.installed(against)
        except BenchmarkError as error:
            raise click.ClickException(str(error)) from error
        chosen = [commits.beside_commit(job, python, against) for job in chosen]
    preamble = report.preamble(runs, kernel_sets)
    click.echo(preamble)
    click.echo(report.header(kernel_sets))
    results = {}
    for job in chosen:
        if missing := job.needed_options - given.keys():
            click.echo(f"{job.name} is left out, as it needs --{min(missing)}", err=True)
            continue
        result = journal_file and journal.find(journal_file, job)
        if not result:
            # The page compares kernel sets only on pairs, which saves a quarter of an hour.
            sets = kernel_sets[-1:] if publish and job.name not in page.PAIRS else kernel_sets
            try:
                result = harness.measure(job, runs, sets, workloads, given)
            except BenchmarkError as error:
                raise click.ClickException(f"{job.name}: {error}") from error
            if journal_file:
                journal.add(journal_file, result)
        results[job.name] = result
        click.echo(report.row(result, kernel_sets))
    if publish:
        from benchmarks import chart  # only this needs matplotlib

        page.write(preamble, results)
        chart.draw(results)


if __name__ == "__main__":
    main()
