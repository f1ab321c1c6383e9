"""Lowers the significance of hits that owe their score to biased composition or a tandem repeat.

An HSP's null score is what its columns would score by composition and repeats alone. Its E-value
and bit score come from its corrected score, which has the null score subtracted, in BLAST's units.
That is never above the HSP's own score, so bounds on that score hold for it too.
"""

from collections.abc import Sequence

from aligncli import native
from aligncli.core.profiles import with_any_profiles
from aligncli.core.records import Record
from aligncli.engines.similarity import tuning
from aligncli.engines.similarity.hits import Hsp
from aligncli.engines.similarity.published import Published
from aligncli.engines.similarity.statistics import BACKGROUNDS, score_probabilities, ungapped_lambda
from aligncli.engines.similarity.targets import encoded
from aligncli.scoring.scheme import Scheme


class Correction:
    """Corrects the scores of HSPs, as BLAST's composition-based statistics do."""

    def __init__(self, scheme: Scheme, published: Published, composition: bool) -> None:
        self._alphabet, self._published, self.composition = scheme.alphabet, published, composition
        self._rule = tuning.COMPOSITION[scheme.alphabet.name]
        background = BACKGROUNDS[scheme.alphabet.name]
        self._nats_per_unit = ungapped_lambda(score_probabilities(published.table, background))
        self._size = size = len(scheme.alphabet.letters)
        self._unambiguous = unambiguous = len(background)
        scores = scheme.scale.numbers(scheme.table(scheme.alphabet.letters))
        # Ambiguous letters keep the user's scores.
        self._table = [round(score / published.unit) for score in scores]
        for row in range(unambiguous):
            listed = published.table[row * unambiguous : (row + 1) * unambiguous]
            self._table[row * size : row * size + unambiguous] = listed

    def corrected_scores(
        self,
        queries: Sequence[Record],
        targets: "native.Sequences",
        hsps: Sequence[Hsp],
        monitor: "native.Monitor",
    ) -> list[float]:
        """The corrected score of each HSP.

        The sequences must be whole, as the letters beside an HSP count.
        """
        places = [
            (query, target, path.query_start, path.target_start, path.cigar)
            for query, target, _, path, *_ in hsps
        ]
        codes = encoded(queries, self._alphabet)
        scoring = with_any_profiles(native.Scoring(self._table, self._size, 0, 0), codes, queries)
        rescored = self._rescorer(scoring, 0).rescore(codes, targets, places, monitor)
        pairs = zip(hsps, rescored, strict=True)
        corrected_scores = [self._less_null_score(hsp.score, *scores) for hsp, scores in pairs]
        if not (self.composition and self._rule.rescues_weak_hits):
            return corrected_scores
        ceiling = round(tuning.WEAK_HIT / self._nats_per_unit)
        beyond_chance = tuning.BEYOND_CHANCE / self._nats_per_unit
        weak = [
            index
            for index, (uncorrected, _) in enumerate(rescored)
            if uncorrected > beyond_chance and corrected_scores[index] < ceiling
        ]
        tolerant = self._rescorer(scoring, tuning.SLIGHT_BIAS)
        reviewed = tolerant.rescore(codes, targets, [places[index] for index in weak], monitor)
        for index, (uncorrected, corrected) in zip(weak, reviewed, strict=True):
            if corrected > beyond_chance:
                corrected += tuning.REFUND * (corrected - beyond_chance)
                lenient = self._less_null_score(hsps[index].score, uncorrected, corrected)
                corrected_scores[index] = max(corrected_scores[index], min(lenient, ceiling))
        return corrected_scores

    def _less_null_score(self, score: float, uncorrected: float, corrected: float) -> float:
        score /= self._published.unit
        if not self._published.is_exact:
            score = min(score, uncorrected)
        if not self.composition:
            return score
        null_score, allowance = uncorrected - corrected, self._rule.allowance / self._nats_per_unit
        null_score = max(self._rule.share * null_score, null_score - allowance)
        null_score = min(null_score, 2 * (null_score - self._rule.noise * score))
        return max(score - round(max(null_score, 0)), 0)

    def _rescorer(self, scoring: "native.Scoring", tolerance: float) -> "native.Rescorer":
        rule, (gap_open, gap_extend) = self._rule, self._published.gaps
        model = native.NullModel(
            self._unambiguous,
            self._nats_per_unit,
            rule.reach,
            rule.counts_own_pair,
            rule.longest_period,
            round(tuning.REPEAT_COST / self._nats_per_unit),
            tuning.REPEAT_WEIGHT,
            tolerance / self._nats_per_unit,
        )
        return native.Rescorer(scoring, float(gap_open), float(gap_extend), model)
