"""The tables of docs/benchmarks.md and their commands: which jobs they show, and how."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from benchmarks.commands import listing
from benchmarks.harness import Result
from benchmarks.report import bracketed, summary_of, table_line

PAGE = Path(__file__).parents[1] / "docs" / "benchmarks.md"
COMMANDS_PAGE = PAGE.with_name("benchmark-commands.md")

# What each job does, in words that also label the chart.
PAIRS = {
    "protein-scores": "400,000 local protein scores",
    "16s-alignments": "4,950 16S alignments",
    "short-pairs": "200,000 alignments of 150 bp",
    "protein-alignments": "124,750 global protein alignments",
    "noisy-reads": "500 noisy reads of 10 kb, global",
    "edit-distances": "499,500 16S edit distances",
    "megabase-editdist": "1 Mb of two strains, edit path",
    "megabase-global": "1 Mb of two strains, global",
    "unrelated-local": "unrelated 100 kb, local",
    "unrelated-lcs": "unrelated 100 kb, LCS",
}
SEARCH = {
    "one-protein-index": "one protein in an index of 97 MB",
    "one-protein-fasta": "one protein in the same FASTA file",
    "one-gene-index": "one gene in an index of 114 MB",
    "fast-proteins": "2,000 proteins in 20,000, fast",
    "many-genes": "1,000 genes in four genomes",
    "many-genes-28": "1,000 genes, seeds of 28",
    "blastx": "100 genes in 20,000 proteins",
    "tblastn": "100 proteins in four genomes",
    "scop-fast": "600 SCOP domains, three fast rounds",
    "resistance-genes": "3,000 resistance genes in a draft genome",
    "guides": "100 guides in E. coli, 3 edits",
    "reads": "100,000 simulated reads in E. coli",
}
SWISSPROT = {"swissprot-diamond": "2,000 proteins", "swissprot-one": "one protein"}
MSA = {
    "homfam": "22 families of up to 18,000 proteins",
    "sabre-muscle": "212 small sets of remote proteins",
    "sabre-kalign": "the same small sets",
    "balifam100-famsa": "30 families of over 100 proteins",
    "balifam100-fast": "30 families of over 100, fast method",
    "16s-msa": "1,000 16S genes",
    "16s-msa-all": "5,181 16S genes",
    "viral-genomes": "418 SARS-CoV-2 genomes",
    "viral-genomes-reference": "418 genomes against a reference",
    "variable-columns": "the variable columns of 2,090 genomes",
}
GENES = {
    "exons-diverged": "234 genes and cDNAs 10% diverged",
    "genes-own": "193 genes and their proteins",
    "genes-related": "193 genes and proteins of other species",
    "genes-search-cdnas": "234 cDNAs among all their genes",
    "genes-in-genome": "1,000 proteins in a simulated genome of 100 Mb",
    "genes-frameshifts": "234 genes, of which 100 have lost a base",
}
SAMPLES = {
    "planted-draft": "a draft assembly with planted changes",
    "aureus-contigs": "767 contigs of S. aureus",
    "pylori-strains": "two strains of H. pylori",
    "viral-samples": "418 SARS-CoV-2 genomes, with genes",
    "plasmid-reads": "16 runs of long or short reads of a plasmid",
    "planted-reads": "short reads of a bacterium, 30 deep",
}
TREES = {
    "outbreak": "40 drafts to a core alignment and a tree",
    "ani": "seven bacterial genomes, each against each",
    "protein-trees": "four trees of 250 proteins",
    "each-family": "1,000 families of four proteins",
}
CLUSTERS = {
    "cluster-16s": "clusters of 5,181 16S genes at 97%",
    "cluster-amplicons": "clusters of 50,000 amplicons at 97%",
    "cluster-proteins": "clusters of 20,000 proteins at 90%",
    "cluster-proteins-50": "clusters of 20,000 proteins at 50%",
    "cluster-swissprot": "clusters of Swiss-Prot at 90%",
    "pcr-16s": "one assay in 5,181 16S genes",
    "pcr-genomes": "100 assays in 114 MB of genomes",
}
OTHERS = {
    "two-threads": "499,500 16S edit distances on two threads",
    "swissprot-dask": "100 proteins in Swiss-Prot on a Dask worker",
    "identities": "the identities of 2,090 genomes",
    "call-global": "short pairs, one Python call each",
    "start-files": "one tiny pair from files",
}
COMPARISONS = {
    "Pairs": PAIRS,
    "Genes": GENES,
    "Samples": SAMPLES,
    "Search": SEARCH,
    "The fast method in Swiss-Prot": SWISSPROT,
    "Multiple alignment": MSA,
    "Trees": TREES,
    "Clusters and PCR": CLUSTERS,
}
TABLES = COMPARISONS | {"Other jobs": OTHERS}
JOB_NAMES = [name for names in TABLES.values() for name in names]


def write(preamble: str, results: Mapping[str, Result]) -> None:
    """Replaces the figures and the commands, and leaves the prose around them."""
    figures, commands = [preamble], []
    for heading, works in TABLES.items():
        figures += [f"### {heading}\n", job_table(works, results)]
        commands += [f"## {heading}\n", listing(results[name].job for name in works)]
    replace_part(PAGE, "figures", figures)
    replace_part(COMMANDS_PAGE, "commands", commands)


def replace_part(page: Path, marker: str, paragraphs: Sequence[str]) -> None:
    """Puts the paragraphs between the two comments that name the marker."""
    part = re.compile(rf"(?<=<!-- {marker} -->\n).*(?=<!-- end of {marker} -->)", re.S)
    text = page.read_text(encoding="utf-8")
    page.write_text(part.sub(lambda _: "\n".join(["", *paragraphs, ""]), text), encoding="utf-8")


def job_table(works: Mapping[str, str], results: Mapping[str, Result]) -> str:
    """A row for each job. A narrower kernel set, if it was timed, has its figures in brackets."""
    rows = []
    for name, work in works.items():
        result = results[name]
        peer, costs = result.peer, list(result.ours.values())[::-1]
        ratios = (f"{peer.seconds / cost.seconds:.2f}" for cost in costs) if peer else [""]
        memory = (f"{cost.megabytes:.0f}" for cost in (result.widest, peer) if cost)
        rows.append(
            [
                f"`{name}`{'¹' * result.job.once}: {work}",
                result.job.peer_name,
                f"{peer.seconds:.2f}" if peer else "",
                bracketed(f"{cost.seconds:.2f}" for cost in costs),
                bracketed(ratios),
                target_of(result),
                "/".join(memory),
                summary_of(result),
            ]
        )
    header = ["job", "peer", "its seconds", "ours", "ratio", "target", "MB, ours/its", "result"]
    return table(header, rows)


def target_of(result: Result) -> str:
    """The least ratio or the most seconds, and any kind of target that was missed."""
    job = result.job
    targets = filter(
        None, (job.target and f"{job.target:.2g}", job.seconds and f"{job.seconds:g} s")
    )
    missed = [f"**{' and '.join(result.misses)} missed**"] if result.misses else []
    return ", ".join([*targets, *missed])


def table(header: list[str], rows: Sequence[list[str]]) -> str:
    """A Markdown table."""
    return "\n".join([table_line(header), "|---" * len(header) + "|", *map(table_line, rows), ""])
