"""The tree that `msa` and `view` make of their rows: its notes, its Newick and its figure."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from aligncli.core.errors import DataError, note
from aligncli.engines.msa import rooting
from aligncli.engines.msa.columns import Columns, Mask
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
    def _found(self) -> Phylogeny:
        rows, sites = self.columns.alignment, self.columns.sites(self.chosen)
        if not sites.weights.size and len(rows.rows) > 1:
            raise DataError("no column with a known letter is left, so there can be no tree")
        found = phylogeny_of(sites, rows.alphabet, self.in_snps, self.replicates, self.threads)
        if self.in_snps:
            note("this alignment has only variable columns, so the tree's lengths are in SNPs")
        if found.saturated:
            note(
                f"{counted(found.saturated, 'pair')} of rows differ too much for a distance, and "
                f"get {FARTHEST:g} changes for each site; the tree is unsure there"
            )
        is_blank = [(row >= len(self.columns.letters)).all() for row in sites.codes]
        if blank := [name for name, lacks in zip(rows.names, is_blank, strict=True) if lacks]:
            note(f"no known letter is left of {listed(blank, len(blank))}; its place means nothing")
        elif found.disjoint:
            note(
                f"{counted(found.disjoint, 'pair')} of rows share no column of known letters, so "
                "they are measured by way of a third row; the tree is unsure there"
            )
        return found

    def _rooted(self) -> Phylogeny:
        tree = self._found.tree
        if self.root in (None, MIDPOINT):
            return self._found._replace(tree=rooting.at_midpoint(tree))
        leaf = self.columns.alignment.names.index(str(self.root))
        return self._found._replace(tree=rooting.at_leaf(tree, leaf))

    def newick(self) -> Iterator[str]:
        """Its text, with any supports as the labels of inner nodes."""
        names = self.columns.alignment.names
        if self.root is None or len(names) == 1:
            return unrooted_newick(self._found.tree, names, self._found.labels())
        rooted = self._rooted()
        return newick(rooted.tree, names, rooted.labels(), PHYLOGENY_DIGITS)

    def figure(self, file_format: str) -> bytes:
        """The bytes of its picture."""
        from aligncli.formats.writers.multiple.tree_figure import tree_figure

        rooted, rows = self._rooted(), self.columns.alignment
        roots = {None: "Unrooted, and drawn from its midpoint", MIDPOINT: "Rooted at its midpoint"}
        caption = f"{counted(int(self.chosen.sum()), 'column')}. "
        caption += roots.get(self.root, "Rooted on its first leaf") + "."
        if self.replicates:
            caption += f" Supports are percent of {counted(self.replicates, 'bootstrap')}."
        unit = "SNPs" if self.in_snps else "substitutions per site"
        return tree_figure(rooted.tree, rows.names, rooted.labels(), unit, caption, file_format)
