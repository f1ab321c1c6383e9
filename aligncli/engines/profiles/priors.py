"""What the context of a family's residues adds to the replacements that a matrix expects."""

from functools import lru_cache

import numpy as np

from aligncli.core.alphabets import Alphabet
from aligncli.engines.context.models import RESIDUES, BuiltinModel, ContextModel, residue_codes
from aligncli.engines.msa.rows import GAP
from aligncli.engines.profiles import tuning
from aligncli.engines.similarity.statistics import BACKGROUNDS, score_probabilities, ungapped_lambda
from aligncli.scoring.matrices import named_matrix

_SHARES = BACKGROUNDS["protein"]


class ContextOdds:
    """The built-in model reads a family's weightiest rows. ESM-2, which is slow, adds the query."""

    def __init__(self, model: ContextModel, alphabet: Alphabet) -> None:
        self._model, self._alphabet, self._rule = model, alphabet, tuning.RULES[model.kind]
        self._usual = _blosum62_nats(len(alphabet.letters))
        self._of_query = lru_cache(maxsize=256)(
            self._nats_of_query
        )  # it is the same in every round

    def nats(self, query: str, codes: np.ndarray, weights: np.ndarray) -> np.ndarray:
        """The log odds of each plain letter in each column, up to a constant for the column."""
        nats, totals = np.zeros((len(query), len(_SHARES))), np.zeros((len(query), 1))
        for row in np.argsort(-weights.round(9), kind="stable")[: tuning.ROWS_FOR_CONTEXT]:
            is_letter = codes[row] != GAP
            letters = codes[row, is_letter]
            # This model has seen the residue itself, for which the matrix accounts already.
            own = self._predicted(BuiltinModel(), letters.tobytes()) - self._usual[letters]
            nats[is_letter] += weights[row] * own
            totals[is_letter] += weights[row]
        nats *= self._rule.builtin_power / np.maximum(totals, 1e-30)
        if self._rule.esm_power:
            nats += self._rule.esm_power * self._of_query(query)
        nats -= nats.mean(axis=1, keepdims=True)
        # What a stretch shares is only the background and a composition, which strangers have too.
        own_part: np.ndarray = nats - window_means(nats, tuning.COMPOSITION_REACH)
        return own_part

    def _nats_of_query(self, query: str) -> np.ndarray:
        return self._predicted(self._model, self._alphabet.encode(query))

    def _predicted(self, model: ContextModel, encoded: bytes) -> np.ndarray:
        logits = np.frombuffer(model.logits(residue_codes(encoded, self._alphabet)), np.float32)
        return logits.reshape(-1, len(RESIDUES))[:, list(map(RESIDUES.index, _SHARES))]


def window_means(table: np.ndarray, reach: int) -> np.ndarray:
    """For each row, the mean of those up to `reach` away."""
    sums, places = np.cumsum(np.insert(table, 0, 0, axis=0), axis=0), np.arange(len(table))
    starts, ends = np.maximum(places - reach, 0), np.minimum(places + reach + 1, len(table))
    means: np.ndarray = ((sums[ends] - sums[starts]).T / (ends - starts)).T
    return means


def _blosum62_nats(size: int) -> np.ndarray:
    """The log odds of the plain letters after each of so many. Ambiguous ones say nothing."""
    matrix = named_matrix("BLOSUM62")
    table = [int(matrix.score(one, other)) for one in _SHARES for other in _SHARES]
    scores = np.pad(np.reshape(table, (len(_SHARES), -1)), [(0, size - len(_SHARES)), (0, 0)])
    nats: np.ndarray = scores * ungapped_lambda(score_probabilities(table, _SHARES))
    return nats
