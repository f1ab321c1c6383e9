"""Background letter frequencies, and the scores of random pairs of letters."""

from collections import defaultdict
from collections.abc import Sequence
from math import exp, log

# How common each plain letter is. These letters come first in their alphabet, in this order.
BACKGROUNDS = {
    "dna": dict.fromkeys("ACGT", 1),
    # In thousandths, after Robinson and Robinson (1991).
    "protein": {"A": 78, "R": 51, "N": 45, "D": 54, "C": 19, "Q": 43, "E": 63, "G": 74}
    | {"H": 22, "I": 51, "L": 90, "K": 57, "M": 22, "F": 39, "P": 52, "S": 71}
    | {"T": 58, "W": 13, "Y": 32, "V": 64},
}


def score_chances(table: Sequence[int], background: dict[str, int]) -> dict[int, float]:
    """How likely each score in a table of the plain letters is, for a pair of random ones."""
    counts = background.values()
    weights = (one * other / sum(counts) ** 2 for one in counts for other in counts)
    chances: dict[int, float] = defaultdict(float)
    for score, weight in zip(table, weights, strict=True):
        chances[score] += weight
    return chances


def ungapped_lambda(chances: dict[int, float]) -> float:
    """Karlin and Altschul's lambda, which turns a score into nats.

    It is the positive root of E[exp(lambda * score)] = 1, found by bisection.
    """
    best = max(chances)
    low, high = 0.0, -log(chances[best]) / best
    for _ in range(50):
        middle = (low + high) / 2
        if sum(chance * exp(middle * score) for score, chance in chances.items()) < 1:
            low = middle
        else:
            high = middle
    return high
