"""From a family to its profile: weighted counts, pseudocounts, and the probabilities of gaps."""

from collections.abc import Sequence

import numpy as np

from aligncli.core.alphabets import reverse_complement
from aligncli.core.multiple_alignments import PlacedRow
from aligncli.core.profiles import ROW_SIZE, Columns, Profile
from aligncli.core.records import Record
from aligncli.engines.context.models import ContextModel
from aligncli.engines.msa.rows import GAP, encode_row
from aligncli.engines.profiles import tuning
from aligncli.engines.profiles.families import Family, as_array, sequence_weights, spans
from aligncli.engines.profiles.priors import ContextOdds, window_means
from aligncli.engines.similarity.statistics import BACKGROUNDS, score_probabilities, ungapped_lambda
from aligncli.scoring.scheme import Scheme

_LARGEST_SCORE = 40  # that leaves headroom in the kernels' 8-bit lanes
_STEPS_IN_A_NAT = 256  # logarithms are rounded to these, as their last digits vary with the CPU

# Encoded letters, and for each insertion the columns before it and its length.
_Row = tuple[bytes, tuple[tuple[int, int], ...]]


class ProfileBuilder:
    """Makes profiles whose scores are on the scale of one scheme's, so that its gap costs fit."""

    def __init__(self, scheme: Scheme, model: ContextModel | None = None) -> None:
        self.rule = tuning.RULES[model.kind if model else scheme.alphabet.name]
        self._context = ContextOdds(model, scheme.alphabet) if model else None
        self._alphabet, shares = scheme.alphabet, BACKGROUNDS[scheme.alphabet.name]
        self._plain, table = "".join(shares), scheme.table("".join(shares))
        self._nats_per_unit = ungapped_lambda(score_probabilities(table, shares))
        self._background = np.array(list(shares.values())) / sum(shares.values())
        odds = np.exp(self._nats_per_unit * np.reshape(table, (len(shares), -1)))
        self._replacements = odds * self._background
        self._replacements /= self._replacements.sum(axis=1, keepdims=True)
        self._replacements += self.rule.flattening * (self._background - self._replacements)
        self._penalizes_unknown = scheme.penalizes_neutral
        costs = np.array(scheme.affine_gaps().values(), float)
        self._opening, self._extension = np.exp(-self._nats_per_unit * costs)
        self._opening *= self.rule.gap_factor

    def profile(self, family: Family) -> Record:
        """The family's query with its profile. With nothing to add to it, it stays a sequence."""
        rows = sorted({self._encoded(each) for each in family.rows if each.row.strip("-")})
        has_context = self._context and len(family.query.letters) >= tuning.SHORTEST_FOR_CONTEXT
        if len(rows) < (1 if has_context else 2):
            return family.query
        codes = as_array([row for row, _ in rows])
        weights = sequence_weights(codes)
        frequencies = np.array([weights @ (codes == code) for code in range(len(self._plain))]).T
        frequencies /= np.maximum(frequencies.sum(axis=1, keepdims=True), 1e-30)
        observations = _independent_observations(frequencies)
        if self._alphabet.has_strands:
            # Four letters show all their variety in a few rows, so the rows have to be counted.
            observations *= (1 / (weights @ weights) - 1) / (len(self._plain) - 1)
        prior = frequencies @ self._replacements
        if self._context:
            prior = self._in_context(
                prior, self._context.nats(family.query.letters, codes, weights)
            )
        nats = self._log_odds(frequencies, observations, prior)
        gaps = self._gap_probabilities(rows, codes, weights, observations)
        strands = [self._columns(nats, gaps)]
        if self._alphabet.has_strands:
            complements = list(self._alphabet.encode(reverse_complement(self._plain)[::-1]))
            strands.append(self._columns(nats[::-1, complements], np.roll(gaps[::-1], -1, axis=0)))
        query = family.query
        fields = query.name, query.letters, query.description, query.qualities, query.view
        return Profile(*fields, strands=tuple(strands))

    def _encoded(self, placed: PlacedRow) -> _Row:
        insertions = tuple((column, len(letters)) for column, _, letters in placed.insertions)
        return encode_row(placed.row, self._alphabet), insertions

    def _in_context(self, replacements: np.ndarray, nats: np.ndarray) -> np.ndarray:
        odds = (replacements / self._background) ** self.rule.matrix_power * np.exp(nats)
        prior: np.ndarray = self._background * odds
        prior /= np.maximum(prior.sum(axis=1, keepdims=True), 1e-30)
        return prior

    def _log_odds(
        self, frequencies: np.ndarray, observations: np.ndarray, prior: np.ndarray
    ) -> np.ndarray:
        """As in PSI-BLAST, the pseudocounts are the replacements that are expected."""
        trust = (observations / (observations + self.rule.pseudocount))[:, None]
        probabilities = trust * frequencies + (1 - trust) * prior
        is_all_ambiguous = ~frequencies.any(axis=1)
        probabilities[is_all_ambiguous] = self._background
        nats = np.log(probabilities / self._background)
        rounded: np.ndarray = np.round(nats * _STEPS_IN_A_NAT) / _STEPS_IN_A_NAT
        return rounded

    def _gap_probabilities(
        self, rows: Sequence[_Row], codes: np.ndarray, weights: np.ndarray, observations: np.ndarray
    ) -> np.ndarray:
        """After each column: that an insertion opens and goes on, and likewise a deletion."""
        is_letter, is_spanned = codes != GAP, spans(codes)
        is_deleted, scale = is_spanned & ~is_letter, observations / (weights @ is_spanned + 1e-30)
        inserted = np.zeros((len(rows), codes.shape[1] + 1))
        for number, (_, insertions) in enumerate(rows):
            for column, length in insertions:
                inserted[number, column] = length
        inserted[:, -1] = 0  # an overhang is no gap
        inserted, deletes_next = inserted[:, 1:], np.roll(is_deleted, -1, axis=1)

        def probability(events: np.ndarray, trials: np.ndarray, usual: float) -> np.ndarray:
            counted, tried = scale * (weights @ events), scale * (weights @ trials)
            mixed: np.ndarray = (counted + self.rule.gap_pseudocount * usual) / (
                tried + self.rule.gap_pseudocount
            )
            return mixed

        opens_insertion = is_letter & (inserted > 0) & ~deletes_next
        probabilities = [
            probability(opens_insertion, is_letter, self._opening),
            probability(np.maximum(inserted - 1, 0), inserted, self._extension),
            probability(is_letter & deletes_next, is_letter, self._opening),
            probability(is_deleted & deletes_next, is_deleted, self._extension),
        ]
        return np.stack(probabilities, axis=1).round(5)

    def _columns(self, nats: np.ndarray, gaps: np.ndarray) -> Columns:
        """An ambiguous letter scores the mean of what it stands for, but never above 0."""
        table = np.full((len(nats), ROW_SIZE), nats.min())
        table[:, : len(self._plain)] = nats
        for code, letter in enumerate(self._alphabet.letters):
            if letter.isalpha() and letter not in self._plain:
                meanings = self._alphabet.ambiguity_codes.get(letter, self._plain)
                known = [self._plain.index(each) for each in meanings if each in self._plain]
                table[:, code] = np.minimum(nats[:, known].mean(axis=1), 0)
        if not self._penalizes_unknown:  # so that a hit runs through a gap in an assembly
            table[:, self._alphabet.encode(self._alphabet.unknown)[0]] = 0
        scores = np.clip(np.round(table / self._nats_per_unit), -_LARGEST_SCORE, _LARGEST_SCORE)
        model = np.hstack([np.exp(table), gaps]).astype(np.float32)
        return Columns(scores.astype(np.int8).tobytes(), model.tobytes())


def _independent_observations(frequencies: np.ndarray) -> np.ndarray:
    """PSI-BLAST's alpha: the effective number of sequences less one, averaged over a window."""
    variety = np.exp(-(frequencies * np.log(np.maximum(frequencies, 1e-30))).sum(axis=1)) - 1
    means: np.ndarray = np.maximum(window_means(variety, tuning.DIVERSITY_REACH), 0)
    return means
