"""A tree of an alignment's rows, with the bootstrap support of its splits."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from aligncli import native
from aligncli.core.alphabets import Alphabet
from aligncli.core.trees import GuideTree, Merge
from aligncli.engines.msa.columns import Sites, kernel_rows
from aligncli.engines.work import Work
from aligncli.runtime.progress import Progress
from aligncli.runtime.threads import run_in_order

FARTHEST = 10.0  # changes for each site; the models know no more beyond this
MOST_REFINED = 4000  # rows; more keep the neighbour-joining tree
# Up to this distance a site seldom changes twice, so parsimony is sure, and gaps cannot mislead it.
_CLOSE = 0.02
# The distances at which the model is tabulated. Interpolation between these errs by under 2%.
_TABULATED = np.array([0.002, *FARTHEST * np.linspace(0.09, 1, 15) ** 2.5])
_BASES, _AMINO_ACIDS = 4, 20


class Phylogeny(NamedTuple):
    """A tree, with the number of pairs of distinct rows whose distance could not be estimated."""

    tree: GuideTree
    supports: Mapping[int, int]  # in percent, by split
    saturated: int
    disjoint: int  # which share no column of known letters

    def labels(self) -> dict[int, int]:
        """The support of each inner node that has one."""
        if not self.supports:
            return {}
        splits = _splits(self.tree, [1 << leaf for leaf in range(self.tree.leaf_count)])
        inner = range(self.tree.leaf_count, self.tree.root)
        return {
            node: self.supports[splits[node]] for node in inner if splits[node] in self.supports
        }


def _splits(tree: GuideTree, leaves: Sequence[int]) -> list[int]:
    """For each node, the rows on that side of its branch which lacks the first row, as bits."""
    below = list(leaves)
    for merge in tree.merges:
        below.append(below[merge.left] | below[merge.right])
    return [rows ^ below[-1] if rows & 1 else rows for rows in below]


@cache
def lg_model() -> tuple[np.ndarray, np.ndarray]:
    """The rates of Le and Gascuel's model, for one change in unit time, and its frequencies."""
    lines = Path(__file__).with_name("lg_model.txt").read_text().splitlines()
    numbers = np.array([word for line in lines if line[0] != "#" for word in line.split()], float)
    frequencies = numbers[-_AMINO_ACIDS:] / numbers[-_AMINO_ACIDS:].sum()
    exchanges = np.zeros((_AMINO_ACIDS, _AMINO_ACIDS))
    exchanges[np.tril_indices(_AMINO_ACIDS, -1)] = numbers[:-_AMINO_ACIDS]
    rates = (exchanges + exchanges.T) * frequencies
    rates -= np.diag(rates.sum(1))
    return rates / -(frequencies @ np.diag(rates)), frequencies


@cache
def _protein_model() -> tuple[list[float], list[list[float]]]:
    """LG for the kernel. Scaled by the roots of the frequencies, its rates are symmetric."""
    rates, frequencies = lg_model()
    roots = np.sqrt(frequencies)
    values, vectors = np.linalg.eigh(roots[:, None] * rates / roots)
    exponents = np.outer(values, _TABULATED)
    products = (vectors[:, None] * vectors).reshape(-1, _AMINO_ACIDS)
    slopes = (products @ (exponents * np.exp(exponents))) / (products @ np.exp(exponents))
    return _TABULATED.tolist(), slopes.tolist()


def phylogeny_of(
    sites: Sites, alphabet: Alphabet, in_snps: bool, replicates: int, threads: int
) -> Phylogeny:
    """Distances are the likeliest under LG for protein, and under Jukes and Cantor's model for DNA.

    `in_snps` is for variable columns alone, which say nothing of the share of sites that changed.
    """
    # Identical rows would be joined in the same arbitrary way in every replicate.
    of_row = defaultdict[bytes, list[int]](list)
    for number, row in enumerate(sites.codes):
        of_row[row.tobytes()].append(number)
    copies, columns = list(of_row.values()), int(sites.weights.sum())
    rows = kernel_rows(sites.codes[[group[0] for group in copies]])
    leaves = [sum(1 << row for row in group) for group in copies]
    model = _protein_model() if alphabet.is_protein and not in_snps else None
    known = _AMINO_ACIDS if alphabet.is_protein else _BASES
    method = model, columns * in_snps, FARTHEST, _CLOSE, MOST_REFINED

    def build(task: Work[np.ndarray], monitor: "native.Monitor") -> tuple[Phylogeny, set[int]]:
        merges, have_changes, *faults = native.phylogeny(
            rows, known, task.item, sites.varied, method, monitor
        )
        tree = GuideTree([Merge(*each) for each in merges])
        splits = zip(_splits(tree, leaves), have_changes, strict=False) if replicates else ()
        return Phylogeny(tree, {}, *faults), {split for split, is_real in splits if is_real}

    def weights() -> Iterator[np.ndarray]:
        yield sites.weights
        random = np.random.RandomState(0)  # whose numbers, unlike a Generator's, never change
        for _ in range(replicates):
            yield random.multinomial(columns, sites.weights / columns).astype(np.uint32)

    cost = 2 * len(copies)
    tasks = (Work(each, cost) for each in weights())
    trees = run_in_order(build, tasks, threads, Progress(cost * (1 + replicates), "rows"))
    found, splits = next(trees)
    counts = Counter(split for _, own in trees for split in own & splits)
    # Rounded down, so that 100 means every replicate.
    supports = {
        split: 100 * counts[split] // replicates
        for split in splits
        if 1 < split.bit_count() < len(sites.codes) - 1  # every tree has the splits of one row
    }
    return found._replace(tree=found.tree.widened_to(copies), supports=supports)
