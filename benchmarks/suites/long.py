"""One long pair at a time, with its path."""

from functools import partial
from pathlib import Path

from benchmarks import peers
from benchmarks.checks import equal_alignments, equal_rows, rescored, rows
from benchmarks.job import BenchmarkError, Job, Verdict, Workload, aligncli, library_peer, table

PACKAGES = ["edlib", "parasail", "pywfa", "rapidfuzz"]

STRAINS = Workload("aureus_1m_a"), Workload("aureus_1m_b")
UNRELATED = Workload("unrelated_a"), Workload("unrelated_b")
IN_GENOME = Workload("query_1k"), Workload("ecoli")
GENOMES = Workload("ecoli"), Workload("ecoli_dh1")
GENE = [Path(__file__).parents[2] / "data" / f"bat5_{part}.fa" for part in ("cdna", "gene")]
first_three_equal = partial(equal_rows, columns=3)


def finds_the_introns(ours: Path, _: Path) -> Verdict:
    """Checks that the cDNA aligns with a gap for each intron, and no mismatch."""
    [[*_, mismatches, gaps]] = rows(ours)
    return Verdict(f"{gaps} gaps for 19 introns", (mismatches, gaps) == ("0", "19"))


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
        target=3,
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
        target=2,
        megabytes=500,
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
        5,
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
