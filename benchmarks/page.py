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
    "short-pairs": "200,000 alignments of 150 bp, global",
    "short-pairs-local": "200,000 alignments of 150 bp, local",
    "protein-alignments": "124,750 global protein alignments",
    "noisy-reads": "500 noisy reads of 10 kb, global",
    "noisy-reads-edits": "500 noisy reads, edit paths",
    "edit-distances": "499,500 16S edit distances",
    "lcs-lengths": "499,500 16S LCS lengths",
    "megabase-editdist": "1 Mb of two strains, edit path",
    "megabase-editdist-edlib": "1 Mb of two strains, edit path",
    "megabase-global": "1 Mb of two strains, global",
    "unrelated-global": "unrelated 100 kb, global",
    "unrelated-local": "unrelated 100 kb, local",
    "unrelated-lcs": "unrelated 100 kb, LCS",
    "top-10": "10 best local alignments of 10 kb",
    "count-in-repeat": "counting optima, 3,000 A against 1,500",
    "cdna-in-gene": "a 2 kb cDNA in its gene, log gaps",
    "1kb-in-genome-local": "1 kb in E. coli, local",
    "1kb-in-genome-fitted": "1 kb in E. coli, free ends",
}
SEARCH = {
    "one-protein-index": "one protein in an index of 97 MB",
    "one-protein-fasta": "one protein in the same FASTA file",
    "one-protein-indexing": "indexing those proteins",
    "one-gene-index": "one gene in an index of 114 MB",
    "one-gene-fasta": "one gene in the same FASTA file",
    "one-gene-indexing": "indexing those genomes",
    "many-proteins": "500 proteins in 20,000, seeded",
    "many-genes": "1,000 genes in four genomes",
    "many-genes-28": "1,000 genes, seeds of 28",
    "blastx": "100 genes in 20,000 proteins",
    "tblastn": "100 proteins in four genomes",
    "decoys-sw": "100 proteins in shuffled ones, exhaustive",
    "decoys-blast": "100 proteins in shuffled ones, seeded",
    "decoys-fast": "100 proteins in shuffled ones, fast",
    "scop": "600 SCOP domains in 11,206",
    "scop-jackhmmer": "600 SCOP domains, three rounds",
    "scop-psiblast": "600 SCOP domains, three rounds",
    "scop-builtin": "600 SCOP domains, one round with the built-in model",
    "decoys-builtin": "100 proteins in decoys, with the built-in model",
    "scop-esm": "600 SCOP domains, one round with ESM-2",
    "decoys-esm": "100 proteins in decoys, with ESM-2",
    "scop-fast": "600 SCOP domains, three fast rounds",
    "resistance-genes": "3,000 resistance genes in a draft genome",
    "guides": "100 guides in E. coli, 3 edits",
    "reads": "100,000 simulated reads in E. coli",
}
SWISSPROT = {
    "swissprot-diamond": "2,000 proteins",
    "swissprot-sensitive": "2,000 proteins",
    "swissprot-mmseqs": "2,000 proteins",
    "swissprot-proteome": "20,000 proteins",
    "swissprot-one": "one protein",
}
MSA = {
    "homfam": "22 families of up to 18,000 proteins",
    "sabre": "212 small sets of remote proteins",
    "oxbench": "261 small sets of proteins",
    "balifam100-famsa": "30 families of over 100 proteins",
    "balifam100-fast": "30 families of over 100, fast method",
    "balifam1000": "28 families of over 1,000 proteins",
    "16s-msa": "1,000 16S genes",
    "viral-genomes": "418 SARS-CoV-2 genomes",
    "viral-genomes-reference": "418 genomes against a reference",
    "divergent-genomes": "100 HIV genomes",
    "bacterial-strains": "13 strains of 200 kb, 11 simulated",
}
EXONS = {
    "exons-exact": "234 genes and their cDNAs",
    "exons-diverged": "234 genes and cDNAs 10% diverged",
    "exons-long-record": "one cDNA on a record of 5 Mb",
    "genes-own": "193 genes and their proteins",
    "genes-related": "193 genes and proteins of other species",
    "genes-search-cdnas": "234 cDNAs among all their genes",
    "genes-search-proteins": "193 proteins among all their genes",
    "genes-in-genome": "1,000 proteins in a simulated genome of 100 Mb",
    "genes-frameshifts": "234 genes, of which 100 have lost a base",
}
SAMPLES = {
    "planted-draft": "a draft assembly with planted changes",
    "aureus-strains": "two strains of S. aureus",
    "aureus-contigs": "767 contigs of S. aureus",
    "cholerae-strains": "two strains of V. cholerae",
    "pylori-strains": "two strains of H. pylori",
    "viral-samples": "418 SARS-CoV-2 genomes, with genes",
    "viral-samples-x10": "4,180 SARS-CoV-2 genomes, with genes",
    "many-samples-vcf": "2,000 genomes of 30 kb with SNVs of their own, as VCF",
    "many-targets": "a reference in 10,000 records",
    "sanger-clones": "three Sanger traces",
    "plasmid-reads": "16 runs of long or short reads of a plasmid",
    "planted-reads": "short reads of a bacterium, 30 deep",
}
TREES = {
    "outbreak": "40 drafts to a core alignment, SNPs and a tree with support",
    "outbreak-x10": "the same with 400 drafts",
    "ani": "seven bacterial genomes, each against each",
    "protein-trees": "four trees of 250 proteins",
    "bootstrap": "100 bootstraps of 1,000 proteins",
    "each-family": "1,000 families of four proteins",
}
CLUSTERS = {
    "cluster-16s": "5,181 16S genes at 97%",
    "cluster-amplicons": "50,000 amplicons at 97%",
    "cluster-proteins": "20,000 proteins at 90%",
    "cluster-proteins-50": "20,000 proteins at 50%",
    "cluster-swissprot": "Swiss-Prot at 90%",
    "pcr-16s": "one pair of primers in 5,181 16S genes",
    "pcr-genomes": "100 assays in 114 MB of genomes",
}
OTHERS = {
    "swissprot-rounds": "20 proteins in Swiss-Prot, three fast rounds",
    "swissprot-threads": "2,000 proteins in Swiss-Prot on two threads",
    "two-threads": "499,500 16S edit distances on two threads",
    "two-threads-divergent": "1 Mb, 10% apart, on two threads",
    "two-threads-strains": "1 Mb of two strains on two threads",
    "call-global": "short pairs, one Python call each",
    "call-editdist": "short edit paths, one Python call each",
    "start-files": "one tiny pair from files",
    "start-literal": "one tiny pair with `-l`",
    "start-help": "`--help`",
    "genomes-substring": "common substring of two E. coli",
    "genomes-dotplot": "dot plot of two E. coli",
}
COMPARISONS = {
    "Pairs": PAIRS,
    "Exons": EXONS,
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
                "/".join(memory),
                summary_of(result),
            ]
        )
    return table(["job", "peer", "its seconds", "ours", "ratio", "MB, ours/its", "result"], rows)


def table(header: list[str], rows: Sequence[list[str]]) -> str:
    """A Markdown table."""
    return "\n".join([table_line(header), "|---" * len(header) + "|", *map(table_line, rows), ""])
