"""Rates a search of SCOP domains, whose IDs end in /class.fold.superfamily.family."""

import gzip
from collections import Counter, defaultdict
from math import inf
from pathlib import Path
from statistics import mean

from benchmarks.checks import rows

FOLD, SUPERFAMILY = 2, 3  # how many levels of an ID each takes


def names_in(fasta: Path) -> list[str]:
    """The IDs of a plain or gzipped file."""
    with (gzip.open if fasta.suffix == ".gz" else open)(fasta, "rt") as handle:
        return [line[1:].split()[0] for line in handle if line.startswith(">")]


def group_of(name: str, levels: int) -> tuple[str, ...]:
    """The fold or superfamily of a domain."""
    return tuple(name.partition("/")[2].split(".")[:levels])


def rate(blast6: Path, queries: Path, domains: Path, evalue: float) -> tuple[float, float]:
    """The sensitivity, and the false hits a query that have at most `evalue`.

    A hit is true in the query's superfamily and false in another fold. Sensitivity is the mean
    share of a query's superfamily that ranks above its first false hit.
    """
    sizes = Counter(group_of(name, SUPERFAMILY) for name in names_in(domains))
    best: dict[str, dict[str, float]] = defaultdict(dict)
    for query, target, *fields in rows(blast6):
        if query != target:
            best[query][target] = min(float(fields[8]), best[query].get(target, inf))
    shares, false_counts = [], []
    for query in names_in(queries):
        fold, superfamily = group_of(query, FOLD), group_of(query, SUPERFAMILY)
        hits = best[query].items()
        false = [value for target, value in hits if group_of(target, FOLD) != fold]
        true = [value for target, value in hits if group_of(target, SUPERFAMILY) == superfamily]
        first_false = min(false, default=inf)
        shares.append(sum(value < first_false for value in true) / (sizes[superfamily] - 1))
        false_counts.append(sum(value <= evalue for value in false))
    return mean(shares), mean(false_counts)
