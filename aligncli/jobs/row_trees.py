"""The tree that `msa` and `view` make of their rows: its notes, its Newick and its figure."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import compress
from operator import not_

from aligncli.core.errors import DataError, note
from aligncli.engines.msa import rooting
from aligncli.engines.msa.columns import Columns, Mask, Sites
from aligncli.engines.msa.phylogeny import FARTHEST, Phylogeny, phylogeny_of
from aligncli.formats.newick import PHYLOGENY_DIGITS, newick, unrooted_newick
from aligncli.formats.writers.base import counted
from aligncli.jobs.msa_notes import listed

MIDPOINT = "midpoint"


@dataclass(frozen=True)
class RowTree:
    """The tree of some columns of an alignment. It is built when it is first asked for."""

    columns: Columns
    chosen: Mask
    in_snps: bool = False
    replicates: int = 0
    root: str | None = None
    threads: int = 1

    @cached_property
    def _leaves(self) -> tuple[list[str], Sites]:
        """A row with no known letter could be anywhere, so it has no leaf."""
        names, sites = self.columns.alignment.names, self.columns.sites(self.chosen)
        is_known = [bool((row < len(self.columns.letters)).any()) for row in sites.codes]
        if not any(is_known):
            raise DataError("no column with a known letter is left, so there can be no tree")
        if blank := list(compress(names, map(not_, is_known))):
            if self.root != MIDPOINT and self.root in blank:
                raise DataError(f"no known letter is left of {self.root}, so it cannot be the root")
            note(f"the tree leaves out rows with no known letter: {listed(blank, len(blank))}")
        return list(compress(names, is_known)), sites._replace(codes=sites.codes[is_known])

    @cached_property
    def _found(self) -> Phylogeny:
        (_, sites), alphabet = self._leaves, self.columns.alignment.alphabet
        found = phylogeny_of(sites, alphabet, self.in_snps, self.replicates, self.threads)
        if self.in_snps:
            note("this alignment has only variable columns, so the tree's lengths are in SNPs")
        if found.saturated:
            note(
                f"{counted(found.saturated, 'pair')} of rows differ too much for a distance, and "
                f"get {FARTHEST:g} changes for each site; the tree is unsure there"
            )
        if found.disjoint:
            note(
                f"{counted(found.disjoint, 'pair')} of rows share no column of known letters, so "
                "they are measured by way of a third row; the tree is unsure there"
            )
        return found

    def _rooted(self) -> Phylogeny:
        tree = self._found.tree
        if self.root in (None, MIDPOINT):
            return self._found._replace(tree=rooting.at_midpoint(tree))
        leaf = self._leaves[0].index(str(self.root))
        return self._found._replace(tree=rooting.at_leaf(tree, leaf))

    def newick(self) -> Iterator[str]:
        """Its text, with any supports as the labels of inner nodes."""
        names, _ = self._leaves
        if self.root is None or len(names) == 1:
            return unrooted_newick(self._found.tree, names, self._found.labels())
        rooted = self._rooted()
        return newick(rooted.tree, names, rooted.labels(), PHYLOGENY_DIGITS)

    def figure(self, file_format: str) -> bytes:
        """The bytes of its picture."""
        from aligncli.formats.writers.multiple.tree_figure import tree_figure

        rooted, (names, _) = self._rooted(), self._leaves
        roots = {None: "Unrooted, and drawn from its midpoint", MIDPOINT: "Rooted at its midpoint"}
        caption = f"{counted(int(self.chosen.sum()), 'column')}. "
        caption += roots.get(self.root, "Rooted on its first leaf") + "."
        if self.replicates:
            caption += f" Supports are percent of {counted(self.replicates, 'bootstrap')}."
        unit = "SNPs" if self.in_snps else "substitutions per site"
        return tree_figure(rooted.tree, names, rooted.labels(), unit, caption, file_format)
