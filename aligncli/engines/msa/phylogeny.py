"""A neighbour-joining tree of an alignment's rows."""

from typing import NamedTuple

import numpy as np

from aligncli import native
from aligncli.core.multiple_alignments import MultipleAlignment
from aligncli.core.trees import GuideTree, Merge
from aligncli.engines.msa.columns import ColumnMatrix
from aligncli.runtime.threads import run_alone

FARTHEST = 5.0  # changes for each site; the corrections know no more beyond this


class Phylogeny(NamedTuple):
    """A tree, with the number of pairs whose distance could not be estimated."""

    tree: GuideTree
    saturated: int
    disjoint: int  # which share no column of known letters


def neighbour_joining(
    alignment: MultipleAlignment, columns: ColumnMatrix, in_snps: bool
) -> Phylogeny:
    """Distances are Jukes and Cantor's for DNA, and Kimura's for protein.

    `in_snps` is for variable columns alone, which say nothing of the share of sites that changed.
    """
    count, farthest = len(alignment.rows), alignment.length if in_snps else FARTHEST
    compared, different = columns.differences()
    is_dna = alignment.alphabet.has_strands
    matrix, saturated, disjoint = native.DistanceMatrix(), 0, 0
    for row in range(count):
        share = different[row, :row] / np.maximum(compared[row, :row], 1)
        if in_snps:  # as if the columns that either lacks were like the others
            distances = share * alignment.length
        else:
            unchanged, scale = (1 - share / 0.75, 0.75) if is_dna else (1 - share - share**2 / 5, 1)
            distances = (scale * np.log(1 / np.maximum(unchanged, 1e-9))).clip(max=FARTHEST)
            saturated += int((distances == FARTHEST).sum())
        is_disjoint = compared[row, :row] == 0
        disjoint += int(is_disjoint.sum())
        matrix.add(native.DistanceRows([np.where(is_disjoint, farthest, distances).tolist()]))
    merges = run_alone(matrix.neighbour_joining, count - 1, "joins")
    return Phylogeny(GuideTree([Merge(*each) for each in merges]), saturated, disjoint)
