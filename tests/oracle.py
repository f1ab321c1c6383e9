"""Slow, plain answers that the fast paths are tested against, and seeded inputs for them."""

from itertools import groupby, product
from math import inf
from typing import NamedTuple

from Bio.Data.CodonTable import unambiguous_dna_by_id

AMINO_ACIDS = "ARNDCQEGHILKMFPSTWYV"
MODES = ("GLOBAL", "FREE_QUERY_ENDS", "FREE_TARGET_ENDS", "FREE_BOTH_ENDS", "LOCAL")

# How a path ends, in order of preference: not yet begun, a letter pair, CIGAR I, CIGAR D.
START, PAIR, DOWN, RIGHT = KINDS = range(4)


class Path(NamedTuple):
    """Equal to the path tuple of the native module. Ranges are zero-based and half-open."""

    query_start: int
    query_end: int
    target_start: int
    target_end: int
    cigar: str
    matches: int
    mismatches: int
    gaps: int
    gap_opens: int


def align(query, target, pair_score, gap_open, gap_extend, mode="GLOBAL"):
    """The best score and its `Path`.

    A gap is a maximal run in one row and costs `gap_open + (length - 1) * gap_extend`.

    Of equal ends the earliest in the target wins, then the earliest in the query. Walking back, the
    path stops if it may, else takes a letter pair, else I, else D, and leaves each gap as soon as
    it can. With linear costs that choice is made afresh after every letter. Free overhangs are not
    part of the path.
    """
    assert mode in MODES
    local = mode == "LOCAL"
    free_query = mode in ("FREE_QUERY_ENDS", "FREE_BOTH_ENDS")
    free_target = mode in ("FREE_TARGET_ENDS", "FREE_BOTH_ENDS")

    def is_corner(rows_away, columns_away):
        """Whether a path may stop this far short of the table's first or last cell."""
        if rows_away and columns_away:
            return local
        return local or ((free_query or not rows_away) and (free_target or not columns_away))

    def gap_costs(gap):
        return [gap_extend if kind == gap else gap_open for kind in KINDS]

    # table[row, column][kind] is the best score of the paths that end there in that way.
    table = {}
    for row, column in product(range(len(query) + 1), range(len(target) + 1)):
        cell = table[row, column] = [0 if is_corner(row, column) else -inf, -inf, -inf, -inf]
        if row and column:
            pair = pair_score(query[row - 1], target[column - 1])
            cell[PAIR] = max(table[row - 1, column - 1]) + pair
        if row:
            cell[DOWN] = max(_minus(table[row - 1, column], gap_costs(DOWN)))
        if column:
            cell[RIGHT] = max(_minus(table[row, column - 1], gap_costs(RIGHT)))

    ends = [end for end in table if is_corner(len(query) - end[0], len(target) - end[1])]
    row, column = end = min(ends, key=lambda end: (-max(table[end]), end[1], end[0]))
    steps = []
    kind = max(KINDS, key=table[end].__getitem__)
    while kind != START:
        if kind == PAIR:
            row, column = row - 1, column - 1
            steps.append("=" if query[row] == target[column] else "X")
            kind = max(KINDS, key=table[row, column].__getitem__)
            continue
        steps.append("I" if kind == DOWN else "D")
        row, column = (row - 1, column) if kind == DOWN else (row, column - 1)
        order = KINDS if gap_open == gap_extend else sorted(KINDS, key=kind.__eq__)
        kind = max(order, key=_minus(table[row, column], gap_costs(kind)).__getitem__)

    runs = [(step, len(list(run))) for step, run in groupby(reversed(steps))]
    return max(table[end]), Path(
        query_start=row,
        query_end=end[0],
        target_start=column,
        target_end=end[1],
        cigar="".join(f"{length}{step}" for step, length in runs),
        matches=steps.count("="),
        mismatches=steps.count("X"),
        gaps=steps.count("I") + steps.count("D"),
        gap_opens=sum(step in "ID" for step, _ in runs),
    )


def _minus(scores, costs):
    return [score - cost for score, cost in zip(scores, costs, strict=True)]


def rescore(query_row, target_row, pair_score, gap_cost):
    """The score of two aligned rows, with "-" for gaps. `gap_cost` takes a gap's length."""
    score = 0
    columns = zip(query_row, target_row, strict=True)
    for gaps, run in groupby(columns, key=lambda column: (column[0] == "-", column[1] == "-")):
        assert not all(gaps), "a column holds two gaps"
        if any(gaps):
            score -= gap_cost(len(list(run)))
        else:
            score += sum(pair_score(*column) for column in run)
    return score


def random_sequence(random, length, alphabet="ACGT"):
    """`random` is a seeded `random.Random`."""
    return "".join(random.choices(alphabet, k=length))


def site_cost(site, target, outermost, inwards):
    """The cost of one end of an intron, from its outermost base and the direction into it."""

    def base(offset):
        place = outermost + inwards * offset
        return target[place] if 0 <= place < len(target) else "N"

    kind = base(0) + base(1)
    cost = site.costs.get(kind, site.other)
    if kind not in site.with_flanks:
        return cost
    cost += sum(penalty for offset, bases, penalty in site.flanks if base(offset) not in bases)
    return min(cost, site.other - 1)


def coding_dna(random, protein, genetic_code=1):
    """A gene for the protein, with codons chosen at random."""
    table = unambiguous_dna_by_id[genetic_code].forward_table
    return "".join(
        random.choice([codon for codon in table if table[codon] == residue]) for residue in protein
    )


def mutate(random, sequence, rate=0.1, alphabet="ACGT", longest_gap=5):
    """A relative of `sequence`, with a replacement, insertion or deletion at `rate` of places."""
    pieces = []
    position = 0
    while position < len(sequence):
        edit = random.choice("XXID") if random.random() < rate else "="
        if edit == "I":
            pieces.append(random_sequence(random, random.randint(1, longest_gap), alphabet))
        if edit == "D":
            position += random.randint(1, longest_gap)
        else:
            pieces.append(random.choice(alphabet) if edit == "X" else sequence[position])
            position += 1
    return "".join(pieces)
