"""Rates a search of SCOP domains, whose IDs end in /class.fold.superfamily.family."""

import gzip
from collections import Counter, defaultdict
from collections.abc import Sequence
from math import inf
from pathlib import Path
from statistics import mean

from benchmarks.checks import rows

FOLD, SUPERFAMILY = 2, 3  # how many levels of an ID each takes

Hits = list[tuple[str, str, float]]  # a query, a target and an E-value


def names_in(fasta: Path) -> list[str]:
    """The IDs of a plain or gzipped file."""
    with (gzip.open if fasta.suffix == ".gz" else open)(fasta, "rt") as handle:
        return [line[1:].split()[0] for line in handle if line.startswith(">")]


def group_of(name: str, levels: int) -> tuple[str, ...]:
    """The fold or superfamily of a domain."""
    return tuple(name.partition("/")[2].split(".")[:levels])


def hits_in(blast6: Path) -> Hits:
    """The hits of BLAST's table."""
    return [(query, target, float(fields[8])) for query, target, *fields in rows(blast6)]


def rate(found: Hits, queries: Path, domains: Path, evalues: Sequence[float]) -> list[float]:
    """The sensitivity, and then for each E-value the false hits a query that have at most that.

    A hit is true in the query's superfamily and false in another fold. Sensitivity is the mean
    share of a query's superfamily that ranks above its first false hit.
    """
    sizes = Counter(group_of(name, SUPERFAMILY) for name in names_in(domains))
    best: dict[str, dict[str, float]] = defaultdict(dict)
    for query, target, evalue in found:
        if query != target:
            best[query][target] = min(evalue, best[query].get(target, inf))
    shares, all_false = [], []
    for query in names_in(queries):
        fold, superfamily = group_of(query, FOLD), group_of(query, SUPERFAMILY)
        hits = best[query].items()
        false = [value for target, value in hits if group_of(target, FOLD) != fold]
        true = [value for target, value in hits if group_of(target, SUPERFAMILY) == superfamily]
        first_false = min(false, default=inf)
        shares.append(sum(value < first_false for value in true) / (sizes[superfamily] - 1))
        all_false += false
    counts = (sum(value <= most for value in all_false) for most in evalues)
    return [mean(shares), *(count / len(shares) for count in counts)]
