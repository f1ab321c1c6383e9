"""What the methods score with: letter scores, the costs of profile alignment, and the pair HMM."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import lru_cache
from itertools import count, product, takewhile
from math import log2, sqrt
from operator import sub
from statistics import fmean
from typing import NamedTuple

from aligncli import native
from aligncli.core.alphabets import DNA, Alphabet
from aligncli.engines.context.models import RESIDUES, ContextModel, residue_codes
from aligncli.engines.msa import tuning
from aligncli.engines.msa.clustering import full_length
from aligncli.engines.msa.rows import packed
from aligncli.engines.pairwise.scored import local_scores
from aligncli.scoring.matrices import TRANSITIONS, named_matrix
from aligncli.scoring.numbers import Number
from aligncli.scoring.scheme import Scheme

ScoreRows = list[list[float]]

_RESIDUES = {"dna": "ACGT", "protein": RESIDUES}
_PRODUCT_PER_BIT = 2048  # of two vectors, in the kernel


class GivenScores(NamedTuple):
    """The user's scoring. The exact method takes all of it, and the others what was given."""

    scheme: Scheme
    scores_letters: bool
    gap_costs: tuple[Number | None, Number | None]  # to open and to extend
    model: ContextModel | None = None

    def for_family(self, count: int) -> "GivenScores":
        """Without the model, if a family of this many sequences is aligned better so."""
        return self if count <= tuning.MOST_WITH_VECTORS else self._replace(model=None)


@lru_cache(maxsize=8)  # for a program that aligns many small families
def default_scores(alphabet: Alphabet) -> ScoreRows:
    """The tuned scores. N and X score 0: a reward would gather them, and a penalty open gaps."""
    letters, unknown = alphabet.letters, alphabet.unknown
    if alphabet.has_strands:
        table = [[_base_score(one, other) for other in letters] for one in letters]
    else:
        matrix, _ = named_matrix(tuning.PROTEIN_MATRIX).fitted_to(alphabet)
        table = _symmetric_scores(matrix.score, letters)
        if (stop := letters.find("*")) >= 0:
            table[stop][stop] = tuning.STOP_WITH_STOP
    return [
        [0 if unknown in (one, other) else score for other, score in zip(letters, row, strict=True)]
        for one, row in zip(letters, table, strict=True)
    ]


def local_scoring(alphabet: Alphabet) -> "native.Scoring":
    """The tuned scores, for the local alignments that tell whether two sequences are related."""
    table = [round(score) for row in default_scores(alphabet) for score in row]
    return native.Scoring(table, len(alphabet.letters), *tuning.LOCAL_GAPS[alphabet.name])


def local_score_table(
    queries: list[bytes], targets: list[bytes], scoring: "native.Scoring"
) -> list[list[int]]:
    """For each query, its best local score with each target."""
    count = len(targets)
    rows = [(query, 0, count) for query in range(len(queries))]
    pairs = native.Pairs(packed(queries), packed(targets), rows)
    scores = local_scores(pairs, scoring, native.Monitor())
    return [scores[start : start + count] for start in range(0, len(scores), count)]


def _in_own_units(scores: GivenScores) -> tuple[ScoreRows, float, float]:
    """The letter scores and the two gap costs, on the scale for which all else was tuned."""
    alphabet, factor = scores.scheme.alphabet, 1.0
    table = default_scores(alphabet)
    if scores.scores_letters:
        given = _symmetric_scores(scores.scheme.score, alphabet.letters)
        own, theirs = (sub(*_mean_scores(each, alphabet)) for each in (table, given))
        factor = own / theirs if theirs > 0 else 1
        table = [[factor * score for score in row] for row in given]
    gap_open, extension = (
        default if cost is None else factor * float(cost)
        for cost, default in zip(scores.gap_costs, tuning.TUNINGS[alphabet.name][:2], strict=True)
    )
    return table, gap_open, extension


def _mean_scores(table: ScoreRows, alphabet: Alphabet) -> tuple[float, float]:
    """Of two equal residues, and of any two."""
    plain = [at for at, letter in enumerate(alphabet.letters) if letter in _RESIDUES[alphabet.name]]
    return fmean(table[at][at] for at in plain), fmean(table[a][b] for a in plain for b in plain)


def _symmetric_scores(score: Callable[[str, str], Decimal], letters: str) -> ScoreRows:
    """Neither side of a merge is the query."""
    return [
        [float(score(one, other) + score(other, one)) / 2 for other in letters] for one in letters
    ]


def _base_score(one: str, other: str) -> float:
    """An ambiguity code scores the mean of the bases that it stands for."""
    codes = DNA.ambiguity_codes
    pairs = list(product(codes.get(one, one), codes.get(other, other)))
    matches = sum(base == partner for base, partner in pairs)
    transitions = sum(base + partner in TRANSITIONS for base, partner in pairs)
    transversions = len(pairs) - matches - transitions
    total = (
        matches * tuning.DNA_MATCH
        + transitions * tuning.DNA_TRANSITION
        + transversions * tuning.DNA_TRANSVERSION
    )
    return total / len(pairs)


def profile_costs(scores: GivenScores, count: int) -> "native.ProfileCosts":
    """The scores for a family of `count` sequences."""
    alphabet = scores.scheme.alphabet
    growth = 1 + tuning.GAP_GROWTH * round(log2(max(count / tuning.SMALL_FAMILY, 1)), 3)
    pairs, gap_open, extension = _in_own_units(scores)
    gap_open, extension = growth * gap_open, growth * extension
    at_ends = extension * tuning.TUNINGS[alphabet.name].end_gap_share
    opening = max(gap_open - extension, 0)
    return native.ProfileCosts(pairs, opening, extension, at_ends, tuning.AGREEMENT)


def pair_model(scores: GivenScores, lengths: Sequence[int]) -> "native.PairModel":
    """The pair HMM for a family of these rising lengths, with odds made from the letter scores."""
    alphabet = scores.scheme.alphabet
    own, (_, *costs) = tuning.TUNINGS[alphabet.name], _in_own_units(scores)
    odds = _odds(scores, own.bits_per_point, own.bits_per_pair)
    to_open, to_extend = (
        _within(cost / default, *tuning.GAP_FACTORS)
        for cost, default in zip(costs, own[:2], strict=True)
    )
    short_gap, long_gap = (
        (float(f"{opening**to_open:.5g}"), round(extension**to_extend, 5))
        for opening, extension in (own.short_gap, own.long_gap)
    )
    full = full_length(lengths)
    ends = [_end_gap(length / full) for length in range(full)]
    opening, extension = own.short_end_gap
    weights = (round(opening * extension**more, 5) for more in count())
    short_ends = list(takewhile(lambda weight: weight > tuning.END_GAP, weights))
    gaps = short_gap, long_gap, tuning.END_GAP
    model = native.PairModel(odds, len(alphabet.letters), *gaps, tuning.APART, ends, short_ends)
    if alphabet.is_protein:
        matching = _context(alphabet, tuning.LOOSE_MATCH, tuning.LOOSE_LETTER_MATCH)
        model.set_contexts(
            _context(alphabet, tuning.LOOSE_GAP, 0), matching, tuning.NEAR_COPY_KMERS
        )
    return model


def add_vectors(
    model: "native.PairModel", scores: GivenScores, family: Sequence[bytes], threads: int
) -> None:
    """Lets the pair HMM score these proteins by their context too, if a model was chosen."""
    family = [each for each in family if len(each) >= tuning.SHORTEST_WITH_VECTORS]
    if scores.model and family:
        own = tuning.VECTOR_TUNINGS[scores.model.kind]
        codes = [residue_codes(each, scores.scheme.alphabet) for each in family]
        vectors = scores.model.vectors(codes, sqrt(_PRODUCT_PER_BIT * own.bits), threads)
        odds = _odds(scores, own.bits_per_point, own.bits_per_pair)
        model.set_vectors(odds, list(zip(family, vectors, strict=True)))


def _odds(scores: GivenScores, bits_per_point: float, bits_per_pair: float) -> list[float]:
    """Of each pair of letters. A letter that is no plain residue has no vector to make up for."""
    alphabet, (table, _, _) = scores.scheme.alphabet, _in_own_units(scores)
    plain, usual = _RESIDUES[alphabet.name], tuning.TUNINGS[alphabet.name].bits_per_pair
    # Unrelated letters must score as they do by default, or they would be paired more readily.
    shift = _mean_scores(default_scores(alphabet), alphabet)[1] - _mean_scores(table, alphabet)[1]
    bits = (
        bits_per_point * (score + shift * (alphabet.unknown not in (one, other)))
        + (bits_per_pair if one in plain and other in plain else usual)
        for one, row in zip(alphabet.letters, table, strict=True)
        for other, score in zip(alphabet.letters, row, strict=True)
    )
    # Rounded, since the last digits of a power differ from one C library to the next.
    return [round(2 ** _within(each, -tuning.MOST_BITS, tuning.MOST_BITS), 5) for each in bits]


def _within(number: float, least: float, most: float) -> float:
    return min(max(number, least), most)


def _context(alphabet: Alphabet, bits: float, own_bits: float) -> ScoreRows:
    """The factor that each letter at each offset brings to a place."""
    weights = [bits * weight for weight in tuning.LOOSE_OFFSETS]
    weights[len(weights) // 2] += own_bits
    loose = [tuning.LOOSE_LETTERS.get(letter, 0) for letter in alphabet.letters]
    return [[round(2 ** (weight * each), 5) for each in loose] for weight in weights]


def _end_gap(share: float) -> float:
    """The weight of an end gap, where a sequence has this share of the full length."""
    rise = _within(
        (tuning.WHOLE_SHARE - share) / (tuning.WHOLE_SHARE - tuning.FRAGMENT_SHARE), 0, 1
    )
    return round(tuning.END_GAP * float((tuning.FRAGMENT_END_GAP / tuning.END_GAP) ** rise), 5)
