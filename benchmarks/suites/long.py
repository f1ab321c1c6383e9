"""One long pair at a time, with its path."""

import shlex
from functools import partial
from pathlib import Path

from benchmarks import peers
from benchmarks.checks import equal_alignments, equal_rows, rescored, rows
from benchmarks.job import BenchmarkError, Job, Verdict, Workload, aligncli, library_peer, table

STRAINS = Workload("aureus_1m_a"), Workload("aureus_1m_b")
STRAIN_STARTS = Workload("aureus_10k_a"), Workload("aureus_10k_b")
UNRELATED = Workload("unrelated_a"), Workload("unrelated_b")
IN_GENOME = Workload("query_1k"), Workload("ecoli")
GENOMES = Workload("ecoli"), Workload("ecoli_dh1")
GENE = [Path(__file__).parents[2] / "data" / f"bat5_{part}.fa" for part in ("cdna", "gene")]
# Ten alignments on one strand with our scores. It shows only those with an E-value up to 10.
LALIGN = shlex.split("lalign36 -q -n -3 -r +2/-3 -f -5 -g -2 -K 10 -T 1 -J -E 10 -m 8")
first_three_equal = partial(equal_rows, columns=3)


def finds_the_introns(ours: Path, _: Path) -> Verdict:
    """Checks that the cDNA aligns with a gap for each intron, and no mismatch."""
    [[*_, mismatches, gaps]] = rows(ours)
    return Verdict(f"{gaps} gaps for 19 introns", (mismatches, gaps) == ("0", "19"))


def lists_the_same_places(ours: Path, peer: Path) -> Verdict:
    """Checks that the peer's alignments are among ours, but for those that tie for last place."""
    found, lowest = [row[2:] for row in rows(ours)], min(float(row[11]) for row in rows(peer))
    wanted = [row[6:10] for row in rows(peer) if float(row[11]) > lowest]
    if not wanted or any(places not in found for places in wanted):
        raise BenchmarkError(f"ours are at {found}, and the peer's at {wanted}")
    return Verdict(f"the peer's best {len(wanted)} are among ours")


def counts_every_place_of_the_gap(ours: Path, _: Path) -> Verdict:
    """Checks the count for 3,000 letters against 1,500, whose one gap may lie anywhere."""
    [[*_, count]] = rows(ours)
    if count != "1501":
        raise BenchmarkError(f"the count is {count}, not 1501")
    return Verdict("1,501 optima")


def is_a_picture(ours: Path, _: Path) -> Verdict:
    """Checks that the output is a PNG file."""
    if not ours.read_bytes().startswith(b"\x89PNG"):
        raise BenchmarkError("the output is not a PNG file")
    return Verdict("a PNG file")


def is_one_run_of_matches(ours: Path, _: Path) -> Verdict:
    """Checks that the CIGAR is that of a common substring."""
    [[_, _, length, cigar]] = rows(ours)
    if cigar != f"{length}=":
        raise BenchmarkError(f"{cigar} is not a substring of {length}")
    return Verdict(f"{int(length):,} letters")


JOBS = [
    Job(
        "megabase-editdist",
        aligncli("editdist", *STRAINS, *table("distance,cigar")),
        library_peer(peers.rapidfuzz_path, *STRAINS),
        "RapidFuzz",
        first_three_equal,
        target=10,
    ),
    Job(
        "megabase-editdist-edlib",
        aligncli("editdist", *STRAINS, *table("distance,cigar")),
        library_peer(peers.edlib_path, *STRAINS),
        "edlib",
        first_three_equal,
        target=1,
    ),
    Job(
        "megabase-global",
        aligncli("global", *STRAINS, *table("score,cigar")),
        library_peer(peers.biwfa, *STRAINS),
        "BiWFA",
        equal_alignments,
        target=12,
        megabytes=500,
    ),
    *(
        Job(
            f"two-threads-{name}",
            aligncli("global", *inputs, *table("score,cigar"), threads=2),
            aligncli("global", *inputs, *table("score,cigar")),
            "one thread",
            equal_rows,
            target=1.6,
            peer_copies=2,
        )
        for name, inputs in [("strains", STRAINS), ("divergent", [Workload("growth_1Mb_10")])]
    ),
    Job(
        "top-10",
        aligncli("local", "--top", "10", *STRAIN_STARTS, *table("qstart,qend,tstart,tend")),
        (*LALIGN, *STRAIN_STARTS),
        "lalign36",
        lists_the_same_places,
        target=10,
    ),
    Job.alone(
        "count-in-repeat",
        aligncli("global", "--literal", "A" * 3000, "A" * 1500, *table("count")),
        counts_every_place_of_the_gap,
        2,
    ),
    *(
        Job(
            f"unrelated-{command}",
            aligncli(command, *UNRELATED, *table("score,cigar")),
            library_peer(peer, *UNRELATED),
            "parasail, score only",
            equal_alignments,
            target=2,
        )
        for command, peer in [("global", peers.parasail_wide), ("local", peers.parasail_narrow)]
    ),
    Job(
        "unrelated-lcs",
        aligncli("lcs", *UNRELATED, *table("score,cigar")),
        library_peer(peers.rapidfuzz_subsequence, *UNRELATED),
        "RapidFuzz",
        first_three_equal,
    ),
    Job.alone(
        "1kb-in-genome-local", aligncli("local", *IN_GENOME, *table("score,cigar")), rescored, 1.5
    ),
    Job.alone(
        "1kb-in-genome-fitted",
        aligncli("global", "--free-ends", "target", *IN_GENOME, *table("score,cigar")),
        rescored,
        1.5,
    ),
    Job.alone(
        "cdna-in-gene",
        aligncli(
            "global",
            "--gap-log",
            "12,2",
            "--free-ends",
            "target",
            *GENE,
            *table("mismatches,gap_opens"),
        ),
        finds_the_introns,
        1,
    ),
    Job.alone(
        "genomes-substring",
        aligncli("lcs", "--substring", *GENOMES, *table("score,cigar")),
        is_one_run_of_matches,
        5,
        megabytes=500,
    ),
    Job.alone(
        "genomes-dotplot",
        aligncli("dotplot", *GENOMES, "-f", "png", threads=None),
        is_a_picture,
        20,
        megabytes=500,
    ),
]
