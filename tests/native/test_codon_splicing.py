"""The kernel for a protein on DNA, against a plain DP."""

from functools import cache
from itertools import product
from math import inf
from random import Random

import pytest
from Bio.Seq import translate
from oracle import AMINO_ACIDS, coding_dna, mutate, random_sequence, site_cost

from aligncli import Scoring, native
from aligncli.core.alphabets import DNA, PROTEIN, encode_all
from aligncli.core.paths import as_path
from aligncli.scoring.codons import CLOSE, END_BONUS, NATS_PER_POINT, CodonScores
from aligncli.scoring.introns import PROTEIN_ACCEPTOR, PROTEIN_DONOR, SHORTEST_INTRON

pytestmark = pytest.mark.usefixtures("kernel_set")

MODES = "LOCAL", "FREE_TARGET_ENDS", "FREE_BOTH_ENDS"
SCHEME = Scoring().unknowns_unrewarded(PROTEIN, is_translated=True)
OPEN, EXTEND = 12, 1


@cache
def residue(codon):
    return translate(codon) if translate(codon) not in "BZJ" else "X"


@cache
def pair_score(letter, codon, is_first):
    if residue(codon) == "*":
        return -CLOSE.stop
    if residue(codon) == "X":
        return -EXTEND
    bonus = END_BONUS * (is_first and letter == residue(codon) == "M")
    return int(SCHEME.score(letter, residue(codon))) + bonus


@cache
def best_score(protein, dna, mode, has_introns=True):
    """Tries every intron into every cell, between two codons or within one."""
    donors = [site_cost(PROTEIN_DONOR, dna, at, 1) for at in range(len(dna) + 1)]
    acceptors = [site_cost(PROTEIN_ACCEPTOR, dna, at - 1, -1) for at in range(len(dna) + 1)]
    best, down, right, ends = {}, {}, {}, []
    for row, column in product(range(len(protein) + 1), range(len(dna) + 1)):
        letter, codon = protein[row - 1 : row], dna[max(column - 3, 0) : column]

        def before(table, rows, columns, row=row, column=column):
            return table.get((row - rows, column - columns), -inf)

        may_start = not row or mode == "LOCAL" or (mode == "FREE_BOTH_ENDS" and not column)
        ways = [0 if may_start else -inf]
        ways += [before(best, 1, bases) - CLOSE.lacking_bases for bases in (1, 2)]
        ways += [before(best, 0, bases) - CLOSE.extra_bases for bases in (1, 2)]
        down[row, column] = max(before(best, 1, 0) - OPEN, before(down, 1, 0) - EXTEND)
        right[row, column] = max(before(best, 0, 3) - OPEN, before(right, 0, 3) - EXTEND)
        if column >= 3:
            right[row, column] -= CLOSE.stop * (residue(codon) == "*")
            ways += [before(best, 1, 3) + pair_score(letter, codon, row == 1)] if row else []
        for start in range(column - SHORTEST_INTRON + 1 if has_introns else 0):
            ways.append(best[row, start] - donors[start] - acceptors[column])
            for phase in (1, 2) if row and start + SHORTEST_INTRON + 3 <= column else ():
                split, end = dna[start : start + phase] + codon[phase:], column - 3 + phase
                if "N" not in split:
                    cost = donors[start + phase] + acceptors[end]
                    ways.append(best[row - 1, start] + pair_score(letter, split, row == 1) - cost)
        best[row, column] = max(*ways, down[row, column], right[row, column])
        if row == len(protein):
            has_stop = protein and dna[column : column + 3] in ("TAA", "TAG", "TGA")
            ends.append(best[row, column] + END_BONUS * bool(has_stop))
        elif mode == "LOCAL" or (mode == "FREE_BOTH_ENDS" and column == len(dna)):
            ends.append(best[row, column])
    return max(ends)


def spliced(protein, dna, mode, has_introns=True, is_exhaustive=True):
    pairs = native.Pairs(encode_all([protein], PROTEIN), encode_all([dna], DNA), [(0, 0, 1)])
    models = CodonScores(SCHEME, NATS_PER_POINT, 1, has_introns).for_kernels(CLOSE)
    [(score, _, _, gene)] = native.spliced_proteins(
        [pairs], *models, native.Mode[mode], is_exhaustive, native.Monitor()
    )
    path, residues, exons, broken, _, has_stop = gene
    bases = sum(end - start for start, end in exons)
    assert bases == 3 * (len(residues) + has_stop) - sum(3 - count for _, count in broken)
    return score, as_path(path), exons, broken


def gene(random, length, introns, intron_size, rate):
    protein = "M" + random_sequence(random, length - 1, AMINO_ACIDS)
    dna = coding_dna(random, mutate(random, protein, rate, AMINO_ACIDS, 2)) + "TAA"
    step = len(dna) // (introns + 1)
    for number in range(introns, 0, -1):
        at, middle = number * step + random.randrange(3), random.randint(*intron_size)
        dna = f"{dna[:at]}GTAAGT{random_sequence(random, middle)}TTTTCAG{dna[at:]}"
    return protein, random_sequence(random, 5) + dna + random_sequence(random, 4)


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("has_introns", [True, False])
def test_the_score_is_the_optimum(mode, has_introns):
    random, introns, frameshifts = Random(mode), 0, 0
    for _ in range(8):
        protein, dna = gene(random, 27, has_introns, (5, 12), 0.1)
        dna = mutate(random, dna, 0.015, "ACGTN", 2)
        at = random.randrange(30, 50)
        dna = dna[:at] + dna[at + random.choice([0, 1, 2]) :]
        score, _, exons, broken = spliced(protein, dna, mode, has_introns)
        assert score == best_score(protein, dna, mode, has_introns)
        introns, frameshifts = introns + len(exons) - 1, frameshifts + len(broken)
    assert frameshifts
    assert bool(introns) == has_introns


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize(
    ("protein", "dna"), [("", ""), ("", "TAA"), ("MW", ""), ("M", "AT"), ("MW", "ATGTGGTAA")]
)
def test_empty_and_tiny_pairs(protein, dna, mode):
    assert spliced(protein, dna, mode)[0] == best_score(protein, dna, mode)


@pytest.mark.parametrize("mode", MODES)
def test_anchors_lose_nothing_in_ordinary_genes(mode):
    random = Random(mode)
    for rate in 0, 0.05, 0.2:
        protein, dna = gene(random, 400, 7, (300, 900), rate)
        assert len(protein) * len(dna) > 1 << 20
        assert spliced(protein, dna, mode, is_exhaustive=False) == spliced(protein, dna, mode)


def test_an_intron_too_long_to_fill_is_crossed():
    protein, dna = gene(Random(1), 120, 1, (900_000, 900_000), 0)
    _, path, exons, _ = spliced(protein, dna, "FREE_TARGET_ENDS", is_exhaustive=False)
    assert (path.cigar, exons[1][0] - exons[0][1]) == ("120=", 900_013)
