"""Iterated search on SCOP beside jackhmmer and psiblast, context models, and decoys."""

import sys
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from importlib.util import find_spec
from pathlib import Path

from benchmarks import scop
from benchmarks.checks import rows
from benchmarks.job import Command, Given, Job, Scratch, Verdict
from benchmarks.suites.similarity import (
    DATABASE,
    DECOYS,
    DOMAINS,
    PROTEIN_EVALUE,
    few_false_pairs,
    ranks_domains,
    search,
)

QUERIES, UNPACKED, PROFILES = DOMAINS[0], Scratch("domains.fa"), Scratch("families.sto")
UNPACKING = "sh", "-c", 'gzip -dc "$0" >"$1"', DOMAINS[1], UNPACKED
OURS = search((QUERIES, UNPACKED), "sw", 10, "--iterations", "3")


def hmmer_hits(table: Path) -> scop.Hits:
    """The hits of --tblout."""
    lines = (line.split() for line in table.read_text().splitlines() if line[0] != "#")
    return [(query, target, float(evalue)) for target, _, query, _, evalue, *_ in lines]


def last_rounds(table: Path) -> scop.Hits:
    """The hits of each query's last round, from BLAST's table with comments."""
    rounds: dict[str, scop.Hits] = {}
    for first, *others in rows(table):
        if first.startswith("# Query: "):
            current = rounds[first.split()[2]] = []
        elif others:
            current.append((first, others[0], float(others[9])))
    return [hit for hits in rounds.values() for hit in hits]


def finds_more(
    read: Callable[[Path], scop.Hits],
    ours: Path,
    peer: Path,
    queries: Path,
    domains: Path,
    least: float = 0.38,
) -> Verdict:
    """We rank more relatives first, and have fewer false hits."""
    own, other = (
        scop.rate(hits, queries, domains, (0.001, 0.1)) for hits in (scop.hits_in(ours), read(peer))
    )
    figures = "{:.3f}, with {:.3f} and {:.2f}".format
    return Verdict(
        f"sensitivity {figures(*own)} false hits a query at E <= 0.001 and 0.1; "
        f"the peer {figures(*other)}",
        met=own[0] >= least and own[1] < other[1] and own[2] < other[2],
    )


def on_scop(peer: Command, read: Callable[[Path], scop.Hits], target: float) -> Job:
    """Three rounds of ours and of a peer's."""
    formatting = "makeblastdb", "-in", UNPACKED, "-dbtype", "prot", "-out", DATABASE
    return Job(
        f"scop-{peer[0]}",
        OURS,
        peer,
        str(peer[0]),
        partial(finds_more, read),
        target=target,
        once=True,
        setup=(UNPACKING, formatting),
        references=DOMAINS,
    )


def with_model(label: str, model: str, least: float) -> list[Job]:
    """One round with a context model, on SCOP and among decoys."""
    ranking = search(DOMAINS, "sw", 10, "--model", model)
    check = partial(ranks_domains, least=least)
    among_decoys = search(DECOYS, "sw", PROTEIN_EVALUE, "--model", model)
    jobs = [
        Job(f"scop-{label}", ranking, (), "", check, once=True, references=DOMAINS),
        Job(f"decoys-{label}", among_decoys, (), "", few_false_pairs, once=True),
    ]
    return [replace(job, megabytes=1000) for job in jobs] if model == ESM else jobs


ESM = "facebook/esm2_t6_8M_UR50D"
JACKHMMER = "jackhmmer", "--cpu", "0", "-N", "3", "--noali", "-o", "/dev/null"
PSIBLAST = "psiblast", "-num_iterations", "3", "-max_target_seqs", "100000", "-outfmt", "7"
ALIGNING = (
    *(
        "sh",
        "-c",
        'for each in "$1"/in/*; do "$0" -m aligncli msa "$each" -f stockholm; done >"$2"',
    ),
    *(sys.executable, Given("balifam", "100"), PROFILES),
)
BESIDE_JACKHMMER = on_scop(
    (*JACKHMMER, "--tblout", "/dev/stdout", QUERIES, UNPACKED), hmmer_hits, 3
)
JOBS = [
    BESIDE_JACKHMMER,
    on_scop((*PSIBLAST, "-query", QUERIES, "-db", DATABASE), last_rounds, 0),
    *with_model("builtin", "builtin", 0.29),
    *(with_model("esm", ESM, 0.32) if find_spec("transformers") else ()),
    replace(
        BESIDE_JACKHMMER,
        name="scop-fast",
        ours=search(DOMAINS, "fast", 10, "--iterations", "3"),
        check=partial(finds_more, hmmer_hits, least=0.37),
        target=10,
    ),
    Job(
        "decoys-profiles",
        search((PROFILES, DECOYS[1]), "sw", PROTEIN_EVALUE, "--profile"),
        (),
        "",
        partial(few_false_pairs, most=2),
        once=True,
        setup=(ALIGNING,),
    ),
]
