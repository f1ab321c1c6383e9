"""The fast method in Swiss-Prot beside DIAMOND and MMseqs2, and genes in an assembly."""

import sys
from collections import defaultdict
from dataclasses import replace
from functools import partial
from pathlib import Path

from benchmarks import local_dask
from benchmarks.checks import equal_rows, rows
from benchmarks.job import Command, Job, Kept, Scratch, Verdict, Workload, aligncli
from benchmarks.suites.similarity import DATABASE, blast, finds_pairs, formatting, search

SWISSPROT, SOME, ALL = Workload("swissprot"), Workload("prot_q2000"), Workload("prot_db")
INDEX, EVALUE, LIMIT = Scratch("index"), 1e-5, "25"
INDEXING = aligncli("index", SWISSPROT, "--similarity-only", "-o", INDEX, threads=None)
# What there is to find for 2,000 of the proteins.
WANTED = Kept(
    "prot_q2000_hits.tsv", search((SOME, SWISSPROT), "blast", EVALUE, "--max-hits", LIMIT)
)
GENES, ASSEMBLY = Workload("resistance_genes"), Workload("aureus_usa300_contigs")


def fast(queries: Workload, *options: str, method: str = "fast") -> Command:
    """Our command for a search of the index."""
    return search((queries, INDEX), method, EVALUE, "--max-hits", LIMIT, *options)


def accession(name: str) -> str:
    """MMseqs2 shortens an ID such as sp|P69905|HBA_HUMAN to its middle."""
    return name.split("|")[name.count("|") // 2]


def targets_by_query(table: Path) -> dict[str, list[str]]:
    """The targets of each query in BLAST's table, best first, and up to the limit."""
    targets = defaultdict(list)
    for query, target, *_ in rows(table):
        if len(own := targets[accession(query)]) < int(LIMIT):
            own.append(accession(target))
    return targets


def shares_found(table: Path, wanted: Path) -> tuple[float, float]:
    """The shares of the best hits, and of all pairs, that a table has."""
    found, listed = targets_by_query(table), targets_by_query(wanted)
    best = sum(targets[0] in found[query] for query, targets in listed.items())
    pairs = sum(len(set(targets) & set(found[query])) for query, targets in listed.items())
    return best / len(listed), pairs / sum(len(set(targets)) for targets in listed.values())


def finds_hits_of_blast(ours: Path, peer: Path, wanted: Path) -> Verdict:
    """We find 99% of the best hits of `--method blast`, and as many of its pairs as the peer."""
    (best, pairs), (peer_best, peer_pairs) = (shares_found(each, wanted) for each in (ours, peer))
    return Verdict(
        f"{best:.1%} of the best hits and {pairs:.1%} of the pairs; "
        f"the peer {peer_best:.1%} and {peer_pairs:.1%}",
        met=best >= 0.99 and pairs >= max(0.91, peer_pairs),
    )


def keeps_hits(ours: Path, exhaustive: Path) -> Verdict:
    """The fast rounds end with nearly the same hits."""
    _, pairs = shares_found(ours, exhaustive)
    return Verdict(f"{pairs:.1%} of the pairs", met=pairs >= 0.95)


def lists_loci(ours: Path, peer: Path) -> Verdict:
    """Each of the five genes in this assembly has a contig of its own, and one has a second."""
    contigs = [target for _, target, *_ in rows(ours)]
    listed = [target for _, target, *_ in rows(peer)]
    return Verdict(
        f"{len(contigs)} rows; the peer {len(listed)} for {len(set(listed))} loci",
        met=set(listed) <= set(contigs) and len(contigs) == len(set(listed)) + 1,
    )


def beside(name: str, queries: Workload, peer: Command, setup: Command, target: float) -> Job:
    """A search of Swiss-Prot beside a peer's, each from a database that is ready."""
    peer_name = {"diamond": "DIAMOND", "mmseqs": "MMseqs2"}[str(setup[0])]
    return Job(
        f"swissprot-{name}",
        fast(queries),
        peer,
        peer_name + " --sensitive" * ("--sensitive" in peer),
        finds_hits_of_blast,
        target=target,
        megabytes=1000,
        once=True,
        setup=(INDEXING, setup),
        references=(WANTED,),
    )


def beside_diamond(name: str, queries: Workload, target: float, *mode: str) -> Job:
    """The same beside DIAMOND in one of its modes."""
    limits = "--evalue", str(EVALUE), "--max-target-seqs", LIMIT, "--threads", "1"
    peer = "diamond", "blastp", *mode, *limits, "--query", queries, "--db", DATABASE
    setup = "diamond", "makedb", "--in", SWISSPROT, "--db", DATABASE
    return beside(name, queries, peer, setup, target)


# Its own limit on hits would cut them before they are ranked, so the check applies one.
MMSEQS = (
    *("sh", "-c", 'table=$1; shift; "$@" >&2 && cat "$table"', "sh", Scratch("table")),
    *("mmseqs", "easy-search", SOME, DATABASE, Scratch("table"), Scratch("work")),
    *("-e", str(EVALUE), "--threads", "1", "-v", "1"),
)
ONE, FEW, ROUNDS = Workload("prot_320"), Workload("prot_q20"), ("--iterations", "3")
BLASTP = "blastp", "-query", ONE, "-db", DATABASE, "-evalue", str(EVALUE), "-outfmt", "6"
FILTERS = "--min-identity", "90", "--min-query-cover", "60"
HUNDRED, BESIDE_DIAMOND = Workload("prot_q100"), beside_diamond("diamond", SOME, 3.5)
JOBS = [
    replace(
        BESIDE_DIAMOND,
        name="fast-proteins",
        ours=search((SOME, ALL), "fast", EVALUE, "--max-hits", LIMIT),
        check=partial(finds_pairs, share=0.9, largest_evalue=EVALUE),
        target=2,
        once=False,
        setup=(("diamond", "makedb", "--in", ALL, "--db", DATABASE),),
        references=(),
    ),
    BESIDE_DIAMOND,
    Job(
        "swissprot-dask",
        (*fast(HUNDRED), "--cluster", local_dask.ADDRESS),
        fast(HUNDRED),
        "one thread",
        equal_rows,
        target=1 / 1.3,
        megabytes=1000,
        setup=(INDEXING,),
        service=(sys.executable, "-m", local_dask.__name__),
    ),
    beside_diamond("sensitive", SOME, 0, "--sensitive"),
    beside("mmseqs", SOME, MMSEQS, ("mmseqs", "createdb", SWISSPROT, DATABASE), 0),
    beside_diamond("proteome", ALL, 3, "--sensitive"),
    Job(
        "swissprot-one",
        fast(ONE),
        (*BLASTP, "-max_target_seqs", LIMIT),
        "blastp",
        partial(finds_pairs, share=0.8, largest_evalue=EVALUE),
        target=3,
        setup=(INDEXING, *formatting(SWISSPROT, "prot")),
    ),
    Job(
        "swissprot-rounds",
        fast(FEW, *ROUNDS),
        fast(FEW, *ROUNDS, method="sw"),
        "--method sw",
        keeps_hits,
        target=2,
        megabytes=1000,
        once=True,
        setup=(INDEXING,),
    ),
    Job(
        "swissprot-threads",
        (*fast(SOME), "--threads", "2"),
        fast(SOME),
        "one thread",
        equal_rows,
        target=1.8,
        megabytes=1000,
        peer_copies=2,
        setup=(INDEXING,),
    ),
    Job(
        "resistance-genes",
        search((GENES, ASSEMBLY), "blast", 1e-10, *FILTERS, "--best-per-locus"),
        blast("blastn -task blastn -perc_identity 90 -qcov_hsp_perc 60", GENES, 1e-10),
        "blastn",
        lists_loci,
        setup=formatting(ASSEMBLY, "nucl"),
    ),
]
