"""A protein family evolved along a random tree, so that its true alignment is known."""

from fractions import Fraction
from random import Random

from Bio.Align import substitution_matrices

RESIDUES = "ARNDCQEGHILKMFPSTWYV"
BLOSUM62 = substitution_matrices.load("BLOSUM62")
REPLACEMENTS = {old: [2 ** (BLOSUM62[old][new] / 2) for new in RESIDUES] for old in RESIDUES}
CHANGES_IN_A_GENERATION = 24
SHARE_OF_INDELS = 0.02

# Each letter carries the place of its column in the true alignment.
Member = list[tuple[Fraction, str]]


def evolve(random: Random, ancestor: str, count: int) -> list[Member]:
    """So many descendants of one protein."""
    family = [[(Fraction(place), letter) for place, letter in enumerate(ancestor)]]
    while len(family) < count:
        parent = family.pop(random.randrange(len(family)))
        family += [child_of(random, parent), child_of(random, parent)]
    return family


def child_of(random: Random, parent: Member) -> Member:
    """A copy with one generation's substitutions, insertions and deletions."""
    child = list(parent)
    for _ in range(random.randrange(CHANGES_IN_A_GENERATION)):
        at, length = random.randrange(len(child) - 1), random.randint(1, 5)
        place, letter = child[at]
        if random.random() > SHARE_OF_INDELS:
            child[at] = place, random.choices(RESIDUES, REPLACEMENTS[letter])[0]
        elif random.random() < 0.5:
            del child[at : at + length]
        else:
            step = (child[at + 1][0] - place) / (length + 1 + Fraction(random.random()))
            child[at + 1 : at + 1] = [
                (place + step * number, random.choice(RESIDUES)) for number in range(1, length + 1)
            ]
    return child


def true_rows(members: list[Member]) -> list[str]:
    """The members aligned as they evolved."""
    columns = sorted({place for member in members for place, _ in member})
    return ["".join(row.get(place, "-") for place in columns) for row in map(dict, members)]
