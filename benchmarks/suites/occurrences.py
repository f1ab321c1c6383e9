"""Every occurrence within three edits: guides by scanning, and reads through an index."""

from collections import defaultdict
from pathlib import Path

from benchmarks import peers
from benchmarks.checks import rows
from benchmarks.job import BenchmarkError, Job, Scratch, Verdict, Workload, aligncli, library_peer

GENOME, GUIDES, READS = Workload("ecoli"), Workload("guides"), Workload("reads")
INDEX, BWA_INDEX = Scratch("ecoli.idx"), Scratch("bwa")
EDITS = 3
BWA = f'bwa aln -n {EDITS} -o {EDITS} "$0" "$1" > "$0.sai" && bwa samse "$0" "$0.sai" "$1"'
REVERSE, UNMAPPED = 16, 4


def covers_sites(ours: Path, peer: Path) -> Verdict:
    """Each of the peer's rows overlaps one of ours that is at least as close."""
    hits = defaultdict(list)
    for query, target, strand, *numbers in rows(ours):
        hits[query, target, strand].append(tuple(map(int, numbers)))
    sites = list(rows(peer))
    if not sites:
        raise BenchmarkError("the peer found no site")
    for query, target, strand, start, end, distance in sites:
        if not any(
            our_start <= int(end) and int(start) <= our_end and our_distance <= int(distance)
            for our_start, our_end, our_distance in hits[query, target, strand]
        ):
            raise BenchmarkError(f"{query} at {start} on {strand} is missing")
    return Verdict(f"all {len(sites)} of the peer's sites, in {sum(map(len, hits.values()))} rows")


def reads_and_placed(sam: Path) -> tuple[set[str], set[str], set[str]]:
    """All reads, those with a place, and those with a line at the origin that their name gives."""
    reads, placed, at_origin = set(), set(), set()
    for name, flag, _, position, *_ in (row for row in rows(sam) if row[0][0] != "@"):
        reads.add(name)
        if int(flag) & UNMAPPED:
            continue
        placed.add(name)
        _, start, strand, _ = name.split(":")
        same_strand = bool(int(flag) & REVERSE) == (strand == "-")
        if same_strand and abs(int(position) - int(start)) <= 2 * EDITS:
            at_origin.add(name)
    return reads, placed, at_origin


def finds_origins(ours: Path, peer: Path) -> Verdict:
    """Checks that every read has a line at the place that it was taken from."""
    reads, peer_placed, _ = reads_and_placed(peer)
    _, _, found = reads_and_placed(ours)
    return Verdict(
        f"{len(found):,} of {len(reads):,} at their origin; the peer places {len(peer_placed):,}",
        met=bool(reads) and found == reads,
    )


COLUMNS = "--no-header", "--columns", "query,target,strand,tstart,tend,distance"
JOBS = [
    Job(
        "guides",
        aligncli("search", "-k", str(EDITS), GUIDES, GENOME, *COLUMNS),
        library_peer(peers.sassy_k3, GUIDES, GENOME),
        "sassy",
        covers_sites,
        target=1.2,
    ),
    Job(
        "reads",
        aligncli("search", "-k", str(EDITS), READS, INDEX, "-f", "sam"),
        ("sh", "-c", BWA, BWA_INDEX, READS),
        "bwa aln and samse",
        finds_origins,
        target=3,
        setup=(
            aligncli("index", GENOME, "-o", INDEX, threads=None),
            ("bwa", "index", "-p", BWA_INDEX, GENOME),
        ),
    ),
]
