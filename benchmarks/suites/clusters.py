"""`cluster` beside CD-HIT, VSEARCH and MMseqs2, with its promises checked by `global`."""

from collections.abc import Iterable, Mapping
from functools import partial
from pathlib import Path
from random import Random
from subprocess import check_output
from warnings import catch_warnings

from Bio.SeqIO.FastaIO import SimpleFastaParser

import aligncli as api
from benchmarks.checks import rows
from benchmarks.job import BenchmarkError, Command, Job, Scratch, Verdict, Workload, aligncli

MEMBERS, PEER_FILES = Scratch("members.tsv"), Scratch("peer_clusters")
COVER, SAMPLE = 80, 1000
PROTEIN_SLACK, DNA_SLACK, SEARCH_HITS = 10, 2, 20  # points of identity; hits for each query


def letters_by_name(file: Path) -> dict[str, str]:
    """The records of a FASTA file."""
    with file.open() as handle:
        return {title.split()[0]: letters for title, letters in SimpleFastaParser(handle)}


def are_alike(query: str, target: str, identity: float, is_dna: bool) -> bool:
    """By the definition, for which each strand is aligned by itself."""
    for strand in ("plus", "minus") if is_dna else ("plus",):
        job = api.Global(free_ends="both", strand=strand, alphabet="dna" if is_dna else "protein")
        with catch_warnings(record=True):
            pair = job.align(query, target)
        covers = [(len(query), pair.query_cover), (len(target), pair.target_cover)]
        if pair.identity >= identity and min(covers)[1] >= COVER:
            return True
    return False


def proposed_pairs(
    sample: Mapping[str, str], representatives: Path, identity: float, is_dna: bool
) -> list[list[str]]:
    """The targets that a lenient search finds for each. VSEARCH is the quicker on marker genes."""
    if not is_dna:
        limits = {"min_identity": identity - PROTEIN_SLACK, "max_targets": SEARCH_HITS, "top": 1}
        method = "fast" if identity > 70 else "blast"
        search = api.Search(method=method, masking=False, composition=False, threads=2, **limits)
        return [[hit.query.name, hit.target.name] for hit in search.run(sample, representatives)]
    options = f"--id {(identity - DNA_SLACK) / 100} --maxaccepts {SEARCH_HITS} --strand both"
    command = f"vsearch --usearch_global - {options} --quiet --userfields query+target --userout -"
    queries = "".join(f">{name}\n{letters}\n" for name, letters in sample.items())
    lines = check_output([*command.split(), "--db", representatives], input=queries, text=True)
    return [line.split() for line in lines.splitlines()]


def redundant(
    pairs: Iterable[list[str]], representatives: Mapping[str, str], identity: float, is_dna: bool
) -> int:
    """How many of the queries are alike an earlier representative."""
    order = {name: number for number, name in enumerate(representatives)}
    return len(
        {
            query
            for query, target in pairs
            if order[target] < order[query]
            and are_alike(representatives[query], representatives[target], identity, is_dna)
        }
    )


def keeps_promises(
    identity: float, most_redundant: float, ours: Path, _: Path, records: Path, members: Path
) -> Verdict:
    """Sampled members are alike their representatives, and few representatives are alike."""
    letters, representatives, random = letters_by_name(records), letters_by_name(ours), Random(1)
    is_dna = not set("EFILPQ") & set("".join(list(letters.values())[:100]))
    table = list(rows(members))[1:]
    if len(table) != len(letters):
        raise BenchmarkError(f"{len(table):,} of {len(letters):,} records are in clusters")
    joined = [row for row in table if letters[row[0]] != letters[row[1]]]
    for member, representative, _identity in random.sample(joined, SAMPLE):
        if not are_alike(letters[member], letters[representative], identity, is_dna):
            raise BenchmarkError(f"{member} is not alike {representative}")
    sample = dict(random.sample(list(representatives.items()), SAMPLE if is_dna else 2 * SAMPLE))
    pairs = proposed_pairs(sample, ours, identity, is_dna)
    share = redundant(pairs, representatives, identity, is_dna) / len(sample)
    return Verdict(
        f"{len(representatives):,} clusters; {share:.2%} of the representatives are redundant",
        met=share < most_redundant / 100,
    )


def cd_hit(program: str, records: Workload, identity: int) -> Command:
    """With no limit on its memory."""
    return program, "-i", records, "-o", PEER_FILES, "-c", str(identity / 100), "-M", "0", "-T", "1"


def vsearch(records: Workload, identity: int) -> Command:
    """Longest first."""
    options = "--id", str(identity / 100), "--threads", "1", "--centroids", PEER_FILES
    return "vsearch", "--cluster_fast", records, *options


def mmseqs(workflow: str, records: Workload, identity: int) -> Command:
    """With the cover of the member."""
    options = "--min-seq-id", str(identity / 100), "-c", "0.8", "--cov-mode", "1", "--threads", "1"
    return "mmseqs", workflow, records, PEER_FILES, Scratch("tmp"), *options


def job(name: str, workload: str, identity: int, peer, peer_name: str, most: float, **rest) -> Job:
    """`most` is the percentage of the representatives that may be redundant."""
    records = Workload(workload)
    return Job(
        name,
        aligncli("cluster", records, "--identity", str(identity), "--members-out", MEMBERS),
        peer(records, identity),
        peer_name,
        partial(keeps_promises, identity, most),
        target=2,
        references=(records, MEMBERS),
        once=True,
        **rest,
    )


JOBS = [
    job("cluster-16s", "16s_all", 97, vsearch, "VSEARCH", 0.5),
    job("cluster-amplicons", "amplicons", 97, partial(cd_hit, "cd-hit-est"), "CD-HIT", 0.5),
    job("cluster-proteins", "prot_db", 90, partial(cd_hit, "cd-hit"), "CD-HIT", 0.5),
    job("cluster-proteins-50", "prot_db", 50, partial(mmseqs, "easy-cluster"), "MMseqs2", 3),
    job(
        "cluster-swissprot",
        "swissprot",
        90,
        partial(mmseqs, "easy-linclust"),
        "Linclust",
        1,
        megabytes=1000,
    ),
]
