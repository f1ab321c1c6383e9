"""The optimal sum-of-pairs alignment, by DP over a lattice with one axis for each sequence.

Affine gaps are exact too. The cost of a column depends, for each pair of rows, on which of the two
had a letter last, so that order is the state of the DP: 13 states for three rows, 75 for four.
"""

from collections.abc import Sequence
from functools import partial
from itertools import combinations
from math import prod

from aligncli import native
from aligncli.core.errors import LimitError
from aligncli.engines.msa.rows import GAP, packed
from aligncli.runtime.memory import Memory
from aligncli.runtime.threads import run_alone
from aligncli.scoring.scheme import Scheme

_MOST_SEQUENCES = {"affine": 5, "linear": 10}
_MOST_STEPS = 3 * 10**10  # a minute or two
_CHOICE_BYTES, _SCORE_BYTES = 2, 8

Transition = tuple[int, int, int, int]  # from a state, by a move, to a state, at a cost


def align_exactly(sequences: Sequence[bytes], scheme: Scheme, memory: Memory) -> list[bytes]:
    """The rows of an optimal alignment. It refuses a lattice that is too large to fill."""
    gap_open, gap_extend = map(scheme.scale.units, scheme.affine_gaps().values())
    model = "linear" if gap_open == gap_extend else "affine"
    if len(sequences) > _MOST_SEQUENCES[model]:
        raise LimitError(
            "exact size",
            f"takes at most {_MOST_SEQUENCES[model]} sequences with {model} gaps, "
            f"since each one multiplies the table by its length, and here are {len(sequences)}",
        )
    transitions = _gap_automaton(len(sequences), gap_open, gap_extend)
    cells = prod(len(sequence) + 1 for sequence in sequences)

    # Sorted, no tie depends on the order of the input. An asymmetric matrix needs that order.
    order = list(range(len(sequences)))
    letter_pairs = combinations(scheme.alphabet.letters, 2)
    if all(scheme.score(one, other) == scheme.score(other, one) for one, other in letter_pairs):
        order.sort(key=lambda index: (len(sequences[index]), sequences[index]))

    states, layers = 1 + max(state for _, _, state, _ in transitions), len(sequences[order[-1]]) + 1
    needed = states * (cells * _CHOICE_BYTES + 2 * cells // layers * _SCORE_BYTES)
    memory.require(needed, f"the exact method, with {cells:,} cells,", "exact memory")
    if (steps := cells * len(transitions)) > _MOST_STEPS:
        fact = f"would take {steps:.1e} steps, and its limit is {_MOST_STEPS:.0e}"
        raise LimitError("exact size", fact)

    axes = packed([sequences[index] for index in order])
    scoring = scheme.for_kernels(scheme.alphabet.letters)
    moves = run_alone(partial(native.best_moves, axes, scoring, transitions), cells)
    rows = (bytes(0 if move >> axis & 1 else GAP for move in moves) for axis in range(len(order)))
    patterns = dict(zip(order, rows, strict=True))
    return [native.spread_row(each, patterns[index]) for index, each in enumerate(sequences)]


def _gap_automaton(count: int, gap_open: int, gap_extend: int) -> list[Transition]:
    """Every step from one gap state to the next, with its cost.

    A state holds, for each pair of rows, +1 or -1 if one of them is in a gap, and else 0.
    """
    pairs = list(combinations(range(count), 2))
    moves = sorted(range(1, 2**count), key=lambda move: -move.bit_count())
    states = [(0,) * len(pairs)]
    numbers = {states[0]: 0}
    transitions = []
    for state in states:  # grows as new ones are reached
        for move in moves:
            cost, following = 0, []
            for (one, other), before in zip(pairs, state, strict=True):
                has_one, has_other = move >> one & 1, move >> other & 1
                if side := has_one - has_other:
                    cost += gap_extend if side == before else gap_open
                following.append(side if has_one or has_other else before)
            reached = states[0] if gap_open == gap_extend else tuple(following)
            if reached not in numbers:
                numbers[reached] = len(states)
                states.append(reached)
            transitions.append((numbers[state], move, numbers[reached], cost))
    return transitions
