"""Protein and DNA database search, beside BLAST+."""

from collections import defaultdict
from functools import partial
from pathlib import Path
from typing import NamedTuple

from benchmarks import scop
from benchmarks.checks import rows
from benchmarks.job import BenchmarkError, Command, Given, Job, Scratch, Verdict, Workload, aligncli

PROTEINS = Workload("prot_q500"), Workload("prot_db")
GENOMES = Workload("pylori_q"), Workload("pylori_db")
FEW_PROTEINS = Workload("prot_q100"), Workload("prot_db")
DECOYS = Workload("prot_q100"), Workload("prot_decoy")
DOMAINS = Given("scop", "queries.fa"), Given("scop", "domains.fa.gz")
DATABASE = Scratch("database")
PROTEIN_EVALUE, DNA_EVALUE = 1e-3, 1e-10


class Row(NamedTuple):
    """One HSP of a BLAST table."""

    on_query: range
    on_target: range
    is_minus: bool
    evalue: float

    def overlaps(self, other: "Row") -> bool:
        """Whether two HSPs are on one strand and overlap in both sequences."""
        spans = (self.on_query, other.on_query), (self.on_target, other.on_target)
        return self.is_minus == other.is_minus and all(
            one.start < two.stop and two.start < one.stop for one, two in spans
        )


def by_pair(blast6: Path) -> dict[tuple[str, str], list[Row]]:
    """The HSPs of a BLAST table, by query and target."""
    pairs = defaultdict(list)
    for query, target, *fields in rows(blast6):
        query_start, query_end, start, end = map(int, fields[4:8])
        on_target = range(min(start, end), max(start, end) + 1)
        row = Row(range(query_start, query_end + 1), on_target, start > end, float(fields[8]))
        pairs[query, target].append(row)
    if not pairs:
        raise BenchmarkError("a command found nothing")
    return dict(pairs)


def finds_pairs(ours: Path, peer: Path, share: float, largest_evalue: float) -> Verdict:
    """We find `share` of the peer's pairs that have at most `largest_evalue`."""
    found, listed = by_pair(ours), by_pair(peer)
    wanted = {pair for pair, hits in listed.items() if hits[0].evalue <= largest_evalue}
    return Verdict(
        f"{len(wanted & found.keys()):,} of the peer's {len(wanted):,} pairs "
        f"at E <= {largest_evalue:g}, and {len(found.keys() - listed):,} more",
        met=len(wanted & found.keys()) >= share * len(wanted),
    )


def overlaps_alignments(ours: Path, peer: Path, share: float = 0.98) -> Verdict:
    """Checks that nearly every HSP of the peer overlaps one of ours."""
    found = by_pair(ours)
    overlapped = [
        any(map(row.overlaps, found.get(pair, [])))
        for pair, listed in by_pair(peer).items()
        for row in listed
    ]
    return Verdict(
        f"{sum(overlapped):,} of the peer's {len(overlapped):,} alignments",
        met=sum(overlapped) >= share * len(overlapped),
    )


def few_false_pairs(ours: Path, _: Path, most: int = 3) -> Verdict:
    """In a database of decoys, every pair is false."""
    pairs = {(query, target) for query, target, *_ in rows(ours)}
    return Verdict(f"{len(pairs):,} false pairs", met=len(pairs) <= most)


def ranks_domains(
    ours: Path, _: Path, queries: Path, domains: Path, least: float = 0.255
) -> Verdict:
    """Remote relatives rank above false hits, of which there are about as many as E promises."""
    sensitivity, false_hits = scop.rate(scop.hits_in(ours), queries, domains, [0.1])
    return Verdict(
        f"sensitivity {sensitivity:.3f}, and {false_hits:.2f} false hits a query at E <= 0.1",
        met=sensitivity >= least and false_hits <= 0.15,
    )


def search(inputs: Command, method: str, evalue: float, *options: str) -> Command:
    """Our command for a similarity search that prints BLAST's table."""
    limit = "--evalue", str(evalue)
    return (*aligncli("search", "--method", method, *limit, *options, "-f", "blast6"), *inputs)


def blast(program: str, queries: Workload, evalue: float) -> Command:
    """The command for the same search with a program of BLAST+."""
    limits = "-evalue", str(evalue), "-max_target_seqs", "1000000"
    return (*program.split(), "-query", queries, "-db", DATABASE, *limits, "-outfmt", "6")


def formatting(database: Workload, kind: str) -> tuple[Command]:
    """The set-up that makes a BLAST database."""
    return (("makeblastdb", "-in", database, "-dbtype", kind, "-out", DATABASE),)


BLASTP = blast("blastp -comp_based_stats 0", PROTEINS[0], PROTEIN_EVALUE)
JOBS = [
    Job(
        "protein-search-sw",
        search(PROTEINS, "sw", PROTEIN_EVALUE, "--no-composition"),
        BLASTP,
        "blastp",
        # An E-value near the limit may fall on either side of it.
        partial(finds_pairs, share=1, largest_evalue=PROTEIN_EVALUE / 2),
        target=1,
        once=True,
        setup=formatting(PROTEINS[1], "prot"),
    ),
    Job(
        "protein-search-blast",
        search(PROTEINS, "blast", PROTEIN_EVALUE, "--no-composition"),
        BLASTP,
        "blastp",
        partial(finds_pairs, share=0.95, largest_evalue=PROTEIN_EVALUE),
        target=4,
        once=True,
        setup=formatting(PROTEINS[1], "prot"),
    ),
    Job(
        "protein-recall",
        search(FEW_PROTEINS, "sw", PROTEIN_EVALUE),
        blast("blastp", FEW_PROTEINS[0], 1e-5),
        "blastp",
        partial(finds_pairs, share=0.98, largest_evalue=1e-5),
        once=True,
        setup=formatting(FEW_PROTEINS[1], "prot"),
    ),
    *(
        Job.alone(f"decoys-{method}", search(DECOYS, method, PROTEIN_EVALUE), few_false_pairs)
        for method in ("sw", "blast", "fast")
    ),
    Job("scop", search(DOMAINS, "sw", 10), (), "", ranks_domains, once=True, references=DOMAINS),
    Job(
        "dna-search",
        search(GENOMES, "blast", DNA_EVALUE, "--no-composition"),
        blast("blastn -task blastn", GENOMES[0], DNA_EVALUE),
        "blastn",
        overlaps_alignments,
        target=2,
        setup=formatting(GENOMES[1], "nucl"),
    ),
]
