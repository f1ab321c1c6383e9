"""The two ways in: aligning sequences along a guide tree, and adding to an alignment."""

from dataclasses import replace

from aligncli import native
from aligncli.core.trees import GuideTree, Merge
from aligncli.engines.msa.fast.costs import profile_costs
from aligncli.engines.msa.fast.joiner import TRACE_BYTES, Joiner
from aligncli.engines.msa.fast.progressive import Group, merge_groups
from aligncli.engines.msa.fast.refinement import refine
from aligncli.engines.msa.leftmost import with_gaps_leftmost
from aligncli.engines.msa.rows import GAP
from aligncli.engines.msa.substitution import GivenScores
from aligncli.engines.msa.unknowns import unknown_code
from aligncli.runtime.memory import Memory

_GAP = bytes([GAP])
_WIDENING, _BYTES_PER_LETTER, _BYTES_PER_COLUMN = 2, 4, 600


def threads_within(memory: Memory, sequences: list[bytes], threads: int) -> int:
    """Each thread merges two profiles at a time, and all share the rows."""
    width = _WIDENING * max(map(len, sequences))
    rows = replace(memory, used=memory.used + _BYTES_PER_LETTER * width * len(sequences))
    each = min(width**2, TRACE_BYTES) + _BYTES_PER_COLUMN * width
    return rows.threads_for(each, threads, f"aligning {len(sequences):,} sequences")


def align_fast(
    sequences: list[bytes],
    scores: GivenScores,
    tree: GuideTree,
    threads: int,
) -> list[bytes]:
    """The sequences are distinct and not empty."""
    weights, alphabet = tree.weights(), scores.scheme.alphabet
    joiner = Joiner(profile_costs(scores, len(sequences)), unknown_code(alphabet))
    groups = [Group([one], [weight]) for one, weight in zip(sequences, weights, strict=True)]
    return refine(merge_groups(groups, tree, joiner, threads), weights, tree, joiner)


def add_to_alignment(
    rows: list[bytes],
    groups: list[list[bytes]],
    scores: GivenScores,
    threads: int,
) -> list[bytes]:
    """The columns of `rows` stay together, and so do those of each group."""
    blocks = [native.without_empty_columns(block) for block in [rows, *groups]]
    # Long ones go first, so that fragments find their columns there.
    alignments = [blocks[0], *(block for block in blocks[1:] if len(block) > 1)]
    known = {row.replace(_GAP, b"") for block in alignments for row in block}
    singles = {block[0] for block in blocks[1:] if len(block) == 1} - known
    joined = alignments + [[one] for one in sorted(singles, key=lambda one: (-len(one), one))]

    count = len(joined)
    ladder = GuideTree(
        [Merge(count + leaf - 2 if leaf > 1 else 0, leaf) for leaf in range(1, count)]
    )
    sizes, alphabet = list(map(len, joined)), scores.scheme.alphabet
    joiner = Joiner(profile_costs(scores, sum(sizes)), unknown_code(alphabet))
    leaves = [Group(block, [1] * len(block)) for block in joined]
    merged = with_gaps_leftmost(merge_groups(leaves, ladder, joiner, threads), alphabet, sizes)

    row_of = {row.replace(_GAP, b""): row for row in reversed(merged)}
    in_order = iter(merged)
    result = [next(in_order) for _ in rows]
    for block in blocks[1:]:
        result += [next(in_order) for _ in block] if len(block) > 1 else [row_of[block[0]]]
    return result
