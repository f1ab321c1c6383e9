"""The fast method: aligning along a guide tree, refining the rows, and adding to an alignment."""

from dataclasses import replace

from aligncli import native
from aligncli.core.trees import GuideTree
from aligncli.engines.msa import tuning
from aligncli.engines.msa.clustering import tree_for
from aligncli.engines.msa.progressive import TRACE_BYTES, Joiner, ProfileOf, merge_groups
from aligncli.engines.msa.relatives import following_relatives
from aligncli.engines.msa.rows import GAP_BYTE, with_gaps_leftmost
from aligncli.engines.msa.scores import GivenScores
from aligncli.engines.msa.unrelated import in_related_groups
from aligncli.runtime.memory import Memory
from aligncli.runtime.threads import run_alone

_WIDENING, _BYTES_PER_LETTER, _BYTES_PER_COLUMN = 2, 4, 600


def threads_within(memory: Memory, sequences: list[bytes], threads: int) -> int:
    """How many of the threads the memory allows.

    Each thread merges two profiles at a time, and all share the rows.
    """
    width = _WIDENING * max(map(len, sequences))
    rows = replace(memory, used=memory.used + _BYTES_PER_LETTER * width * len(sequences))
    each = min(width**2, TRACE_BYTES) + _BYTES_PER_COLUMN * width
    return rows.threads_for(each, threads, f"aligning {len(sequences):,} sequences")


def align_fast(
    sequences: list[bytes], scores: GivenScores, tree: GuideTree, threads: int
) -> list[bytes]:
    """Aligns distinct, non-empty sequences progressively, and then refines the rows."""
    weights = tree.weights()

    def profile_of(leaf: int) -> "native.ColumnCounts":
        return native.ColumnCounts([sequences[leaf]], [weights[leaf]])

    rows = align_progressively(sequences, scores, tree, threads, profile_of)
    return _refined(rows, tree, scores)


def align_insertions(scores: GivenScores, memory: Memory, runs: list[bytes]) -> list[bytes]:
    """Aligns the different insertions at one place, which are in order of length."""
    alphabet = scores.scheme.alphabet

    def align(related: list[bytes]) -> list[bytes]:
        tree = tree_for(related, alphabet, None, 1, memory)
        return align_fast(related, scores, tree, 1)

    return in_related_groups(align, runs) if alphabet.has_strands else align(runs)


def align_progressively(
    sequences: list[bytes], scores: GivenScores, tree: GuideTree, threads: int, profiles: ProfileOf
) -> list[bytes]:
    """Aligns distinct, non-empty sequences along the tree."""
    return merge_groups([[one] for one in sequences], tree, scores, threads, profiles)


def add_to_alignment(
    rows: list[bytes], groups: list[list[bytes]], scores: GivenScores, threads: int
) -> list[bytes]:
    """Adds groups of rows to an alignment, and gives all the rows in their order.

    The columns of `rows` stay together, and so do those of each group.
    """
    blocks = [native.without_empty_columns(block) for block in [rows, *groups]]
    # Long ones go first, so that fragments find their columns there.
    alignments = [blocks[0], *(block for block in blocks[1:] if len(block) > 1)]
    known = {row.translate(None, GAP_BYTE) for block in alignments for row in block}
    singles = {block[0] for block in blocks[1:] if len(block) == 1} - known
    joined = alignments + [[one] for one in sorted(singles, key=lambda one: (-len(one), one))]

    def profile_of(leaf: int) -> "native.ColumnCounts":
        return native.ColumnCounts(joined[leaf], [1] * len(joined[leaf]))

    ladder = GuideTree([]).with_late_leaves(len(joined) - 1)  # each joins all those before it
    alphabet = scores.scheme.alphabet
    merged = merge_groups(joined, ladder, scores, threads, profile_of)
    merged = with_gaps_leftmost(merged, alphabet, list(map(len, joined)))
    merged = following_relatives(merged, alphabet, sum(map(len, alignments)))

    row_of = {row.translate(None, GAP_BYTE): row for row in reversed(merged)}
    in_order = iter(merged)
    result = [next(in_order) for _ in rows]
    for block in blocks[1:]:
        result += [next(in_order) for _ in block] if len(block) > 1 else [row_of[block[0]]]
    return result


def _refined(rows: list[bytes], tree: GuideTree, scores: GivenScores) -> list[bytes]:
    """Improves a small alignment by realigning the two sides of branches near the root."""
    width = len(rows[0])
    affordable = tuning.REFINED_CELLS // (width * (width + tuning.CELLS_PER_LETTER * len(rows)))
    if not 3 <= len(rows) <= tuning.REFINED_ROWS or not affordable:
        return rows
    weights, joiner = tree.weights(), Joiner(scores, len(rows))
    parts = tree.parts_near_root(min(affordable, tuning.REFINED_CUTS))

    def realign(monitor: "native.Monitor") -> None:
        for part in parts:
            sides = part, sorted(set(range(len(rows))).difference(part))
            halves = [native.without_empty_columns([rows[leaf] for leaf in side]) for side in sides]
            left, right = (
                native.ColumnCounts(half, [weights[leaf] for leaf in side])
                for half, side in zip(halves, sides, strict=True)
            )
            patterns = joiner.gap_patterns(left, right, monitor)
            for side, half, pattern in zip(sides, halves, patterns, strict=True):
                for leaf, row in zip(side, half, strict=True):
                    rows[leaf] = native.spread_row(row, pattern)

    run_alone(realign, len(parts), "cuts")
    return rows
