"""Inputs for the kernels, in the form that they take, and checks on what they return."""

import re
from typing import NamedTuple

from Bio.Align import PairwiseAligner, substitution_matrices
from oracle import mutate, random_sequence, rescore

from aligncli import native

LETTERS = "ACGTBDEFHIJKLMNOPQRSUVWXYZabcdefghijklmn"
CODES = bytes.maketrans(LETTERS.encode(), bytes(range(len(LETTERS))))
BOUNDARY_LENGTHS = [0, *(size + step for size in (2, 8, 16, 32, 64, 127) for step in (-1, 0, 1))]


def sequences(texts):
    return native.Sequences("".join(texts).encode().translate(CODES), [len(text) for text in texts])


def zipped(pairs):
    queries, targets = zip(*pairs, strict=True)
    rows = [(index, index, index + 1) for index in range(len(pairs))]
    return native.Pairs(sequences(queries), sequences(targets), rows)


def batch(queries, targets, rows):
    """The native pairs for `rows`, and the same pairs as text."""
    texts = [(queries[query], text) for query, first, end in rows for text in targets[first:end]]
    return native.Pairs(sequences(queries), sequences(targets), rows), texts


def random_rows(random, query_count, target_count):
    """All against all, a triangle, a zip, or ranges of any size."""
    ranges = random.choice(
        [
            lambda query: (0, target_count),
            lambda query: (min(query + 1, target_count), target_count),
            lambda query: (query % target_count, query % target_count + 1),
            lambda query: sorted(random.choices(range(target_count + 1), k=2)),
        ]
    )
    return [(query, *ranges(query)) for query in range(query_count)]


def random_pair(random, length, alphabet):
    """Unrelated, related, overlapping or repetitive sequences, in either order."""
    first = random_sequence(random, length, alphabet)
    kind = random.choice(["unrelated", "related", "overlapping", "repetitive"])
    if kind == "repetitive":
        first = (first[: random.randint(1, 4)] * length)[:length]
    rate = random.choice([0, 0.02, 0.1, 0.3])
    second = mutate(random, first, rate, alphabet, random.choice([1, 5, length // 4 + 1]))
    if kind == "unrelated":
        second = random_sequence(random, random.randint(0, length + 5), alphabet)
    if kind == "overlapping":
        flank = random_sequence(random, random.randint(0, length), alphabet)
        cut = random.randint(0, len(second))
        second = random.choice([second[cut:] + flank, flank + second[:cut]])
    return random.choice([(first, second), (second, first)])


class Scheme(NamedTuple):
    alphabet: str
    table: dict
    gap_open: int
    gap_extend: int

    @classmethod
    def simple(cls, match, mismatch, gap_open, gap_extend, alphabet="ACGT"):
        table = {(a, b): match if a == b else mismatch for a in alphabet for b in alphabet}
        return cls(alphabet, table, gap_open, gap_extend)

    @classmethod
    def random(cls, random, scale=1, costly_extension=False):
        """Small ranges make ties common; a lopsided table shows swapped sequences."""
        alphabet = LETTERS[: random.choice([1, 2, 4, 4, 20, 31, 32])]

        def number(low, high):
            return random.randint(low, high) * scale

        extend = number(0, 3)
        gaps = [extend + random.choice([0, number(1, 2), number(1, 12)]), extend]
        if costly_extension:
            gaps.reverse()
        if random.random() < 0.6:
            return cls.simple(number(0, 5), number(-9, 0), *gaps, alphabet)
        low, high = random.choice([(-6, 3), (-6, 3), (-9, -1), (1, 4)])
        return cls(alphabet, {(a, b): number(low, high) for a in alphabet for b in alphabet}, *gaps)

    def pair_score(self, query_letter, target_letter):
        return self.table[query_letter, target_letter]

    def gap_cost(self, length):
        return self.gap_open + (length - 1) * self.gap_extend

    def native(self):
        scores = list(self.table.values())
        return native.Scoring(scores, len(self.alphabet), self.gap_open, self.gap_extend)

    def general(self, mode, memory=1 << 20, box_side=0):
        free = [0] * len(self.alphabet)
        gaps = native.GapCosts(native.GapShape.AFFINE, [*map(self.gap_cost, (1, 2))], free, free)
        return native.GeneralAligner(self.native(), gaps, native.Mode[mode], memory, box_side)

    def biopython_scores(self, pairs, mode):
        aligner = PairwiseAligner(mode="local" if mode == "LOCAL" else "global")
        matrix = substitution_matrices.Array(self.alphabet, dims=2)
        matrix.update(self.table)
        aligner.substitution_matrix = matrix
        aligner.open_gap_score, aligner.extend_gap_score = -self.gap_open, -self.gap_extend
        if mode in ("FREE_QUERY_ENDS", "FREE_BOTH_ENDS"):
            aligner.end_deletion_score = 0
        if mode in ("FREE_TARGET_ENDS", "FREE_BOTH_ENDS"):
            aligner.end_insertion_score = 0
        return [aligner.score(query, target) for query, target in pairs]


def _from_tiles(wants_paths, pairs, scoring, mode, monitor, limits=None, threshold=native.NO_BOUND):
    limits = limits or native.TileLimits()
    limits.uses_lanes = False
    return native.align_batch(pairs, scoring, mode, wants_paths, monitor, limits, threshold)


def tiled_scores(*arguments):
    return _from_tiles(False, *arguments)[0]


def tiled_alignments(*arguments):
    scores, paths, _ = _from_tiles(True, *arguments)
    return list(zip(scores, paths, strict=True))


def rows_of(query, target, path):
    """The aligned rows of a path, after checking that it spells its inputs."""
    row, query_end, column, target_end, cigar = path[:5]
    query_row = target_row = ""
    for count, step in re.findall(r"(\d+)([=XID])", cigar):
        length = int(count)
        upper = "-" * length if step == "D" else query[row : row + length]
        lower = "-" * length if step == "I" else target[column : column + length]
        assert all((a == b) == (step == "=") for a, b in zip(upper, lower, strict=True))
        query_row, target_row = query_row + upper, target_row + lower
        row += length * (step != "D")
        column += length * (step != "I")
    assert (row, column) == (query_end, target_end)
    return query_row, target_row


def assert_rescores(pairs, alignments, scheme):
    for pair, (score, path) in zip(pairs, alignments, strict=True):
        assert rescore(*rows_of(*pair, path), scheme.pair_score, scheme.gap_cost) == score
