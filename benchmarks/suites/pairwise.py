"""Many pairs with global, local, editdist and lcs; single calls; threads; the time to start."""

import re
import sys
from functools import partial
from pathlib import Path

from Bio import SeqIO
from Bio.Align import PairwiseAligner, substitution_matrices

from benchmarks import calls, peers
from benchmarks.checks import equal_alignments, equal_rows
from benchmarks.job import BenchmarkError, Job, Verdict, Workload, aligncli, library_peer, table

PROTEINS = Workload("prot_q20"), Workload("prot_db")
SHORT_PAIRS = Workload("short_a"), Workload("short_b")
NOISY_READS, PROTEINS_500 = (Workload("long_a"), Workload("long_b")), Workload("prot_q500")
GENES_100, GENES_1000 = Workload("16s_100"), Workload("16s_1000")
GLOBINS = [Path(__file__).parents[2] / "data" / name for name in ("hbb_human.fa", "hba_macfa.fa")]
PEPTIDES = "HEAGAWGHEE", "PAWHEAE"
IMPORTS = sys.executable, "-c", "import click, Bio.SeqIO"
IMPORTS_NAME = "importing click and Bio.SeqIO"


def shows_protein_score(query: str, target: str, ours: Path, _: Path) -> Verdict:
    """Checks that the output holds the global score that Biopython finds."""
    blosum62 = substitution_matrices.load("BLOSUM62")
    aligner = PairwiseAligner(substitution_matrix=blosum62, open_gap_score=-12, extend_gap_score=-1)
    expected = int(aligner.score(query, target))
    if not re.search(rf"(?i)score[:\s]+{expected}\b", ours.read_text()):
        raise BenchmarkError(f"the output lacks Biopython's score, {expected}")
    return Verdict("Biopython's score")


def shows_usage(ours: Path, _: Path) -> Verdict:
    """Checks that the output is the help."""
    if "Usage:" not in ours.read_text():
        raise BenchmarkError("the output is not the help")
    return Verdict("shows the usage")


JOBS = [
    Job(
        "protein-scores",
        aligncli("local", *PROTEINS, *table("score")),
        library_peer(peers.parasail_local, *PROTEINS),
        "parasail",
        equal_rows,
        target=4.5,
    ),
    Job(
        "16s-alignments",
        # parasail's matrix has no neutral codes.
        aligncli("global", "--ambiguous", "literal", GENES_100, *table("score,cigar")),
        library_peer(peers.parasail_global, GENES_100),
        "parasail",
        equal_alignments,
        target=8,
    ),
    Job(
        "short-pairs",
        aligncli("global", "--zip", *SHORT_PAIRS, *table("score,cigar")),
        library_peer(peers.wfa, *SHORT_PAIRS),
        "WFA2",
        equal_alignments,
        target=4,
    ),
    Job(
        "short-pairs-local",
        aligncli("local", "--zip", *SHORT_PAIRS, *table("score,cigar")),
        library_peer(peers.parasail_local_paths, *SHORT_PAIRS),
        "parasail",
        equal_alignments,
        target=5,
    ),
    Job(
        "protein-alignments",
        aligncli("global", PROTEINS_500, *table("score,cigar")),
        library_peer(peers.parasail_proteins, PROTEINS_500),
        "parasail",
        partial(equal_rows, columns=3),
        target=6,
    ),
    Job(
        "noisy-reads",
        aligncli("global", "--zip", *NOISY_READS, *table("score,cigar")),
        library_peer(peers.wfa, *NOISY_READS),
        "WFA2",
        equal_alignments,
        target=7,
    ),
    Job(
        "noisy-reads-edits",
        aligncli("editdist", "--zip", *NOISY_READS, *table("distance,cigar")),
        library_peer(peers.rapidfuzz_path, *NOISY_READS),
        "RapidFuzz",
        partial(equal_rows, columns=3),
        target=3,
    ),
    Job(
        "edit-distances",
        aligncli("editdist", GENES_1000, *table("distance")),
        library_peer(peers.rapidfuzz_distance, GENES_1000),
        "RapidFuzz",
        equal_rows,
        target=4,
    ),
    Job(
        "lcs-lengths",
        aligncli("lcs", GENES_1000, *table("score")),
        library_peer(peers.rapidfuzz_lcs, GENES_1000),
        "RapidFuzz",
        equal_rows,
        target=2,
        once=True,
    ),
    Job(
        "call-global",
        library_peer(calls.aligncli_global),
        library_peer(calls.parasail_global),
        "parasail",
        equal_alignments,
        target=1,
    ),
    Job(
        "call-editdist",
        library_peer(calls.aligncli_edits),
        library_peer(calls.edlib_edits),
        "edlib",
        partial(equal_rows, columns=3),
        target=1,
    ),
    Job(
        "two-threads",
        aligncli("editdist", GENES_1000, *table("distance"), threads=2),
        aligncli("editdist", GENES_1000, *table("distance")),
        "one thread",
        equal_rows,
        target=1.7,
        peer_copies=2,
    ),
    Job(
        "start-files",
        aligncli("global", *GLOBINS, threads=None),
        IMPORTS,
        IMPORTS_NAME,
        partial(shows_protein_score, *(str(SeqIO.read(file, "fasta").seq) for file in GLOBINS)),
        target=1 / 1.25,
        repeats=5,
    ),
    Job(
        "start-literal",
        aligncli("global", "--literal", *PEPTIDES, threads=None),
        IMPORTS,
        IMPORTS_NAME,
        partial(shows_protein_score, *PEPTIDES),
        target=2,
        repeats=5,
    ),
    Job(
        "start-help",
        aligncli("--help", threads=None),
        IMPORTS,
        IMPORTS_NAME,
        shows_usage,
        target=2,
        repeats=5,
    ),
]
