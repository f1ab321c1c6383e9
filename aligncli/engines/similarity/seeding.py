"""The settings of seed and extend: k-mer seeds, then ungapped and gapped X-drop extension.

Thresholds depend on the options and the query alone, never on the database or on other queries.
"""

import re
from collections.abc import Sequence
from functools import cache, partial
from itertools import accumulate, pairwise
from math import ceil, log

from aligncli import native
from aligncli.core.records import Record
from aligncli.engines.similarity import tuning
from aligncli.engines.similarity.statistics import (
    BACKGROUNDS,
    score_probabilities,
    ungapped_lambda,
)
from aligncli.engines.similarity.tuning import Strictness
from aligncli.scoring.scheme import Scheme

# Protein k-mers are compared in the units of BLOSUM62, whatever the matrix.
_NATS_PER_BLOSUM62_UNIT = 0.3176
_LARGEST_STEP = 1 << 22  # the largest score that the extension's 32-bit lanes can take
_PLAIN_STRETCH = re.compile(f"[ACGTUacgtu]{{{tuning.SHORTEST_SEEDED_DNA}}}")


def obstacle_to_seeding(scheme: Scheme) -> str | None:
    """What seed and extend needs and the scheme lacks."""
    if scheme.alphabet.is_text:
        return "dna or protein"
    if not scheme.alphabet.letters.startswith("".join(BACKGROUNDS[scheme.alphabet.name])):
        return f"a matrix with every {scheme.alphabet.name} letter"
    if not 0 < scheme.affine_gaps().extend <= scheme.affine_gaps().open:
        return "a cost to extend a gap that is above 0, and no higher than the cost to open it"
    probabilities = _score_probabilities(scheme)
    expected = sum(score * probability for score, probability in probabilities.items())
    if expected > -1e-9 or _self_score(scheme) <= 0:
        return "scores that are positive for equal letters, and negative on average for random ones"
    widest_x_drop = tuning.SEEDING[scheme.alphabet.name].x_drops[-1] / nats_per_unit(scheme)
    values = (*scheme.pairs.values(), scheme.affine_gaps().open)
    if max(widest_x_drop, scheme.scale.units(max(map(abs, values)))) > _LARGEST_STEP:
        return "scores with fewer digits"
    return None


class Seeder:
    """Sets up the kernel that seeds and extends, for one scheme and the user's options."""

    def __init__(
        self,
        scheme: Scheme,
        word_size: int | None,
        masking: bool,
        min_score: float,
        is_translated: bool,
    ) -> None:
        self.scheme, self.masking, self._min_score = scheme, masking, min_score
        self._plain, self._is_translated = len(BACKGROUNDS[scheme.alphabet.name]), is_translated
        self._tuning = tuning.SEEDING[scheme.alphabet.name]
        self.word_size = word_size or self._tuning.word_size
        self._shape = "1" * self.word_size  # with 1 for each letter of a seed that counts
        # Primers go to sw, unless the user has chosen a word size.
        self._spares_primers = (
            scheme.alphabet.has_strands and self.word_size == self._tuning.word_size
        )
        self._nats_per_unit = nats_per_unit(scheme)
        self._self_score = _self_score(scheme)

    def takes(self, query: Record, length: int) -> bool:
        """Whether seeds can be trusted to find a query with so many letters in each frame."""
        if self._spares_primers and length <= tuning.LONGEST_PRIMER:
            return bool(_PLAIN_STRETCH.search(query.letters))
        return length >= max(self.word_size, self._tuning.shortest_query)

    def seedless(self, queries: Sequence[Record]) -> list[bool]:
        """For each query, whether low-complexity masking and ambiguous letters leave no k-mer."""
        codes, lengths = self._encoded(queries)
        masked = self._masked(codes, lengths)
        plain = b"[%b]" % re.escape(bytes(range(self._plain)))
        seed = re.compile(b"".join(plain if mark == "1" else b"(?s:.)" for mark in self._shape))
        spans = pairwise(accumulate(lengths, initial=0))
        return [not seed.search(masked, start, end) for start, end in spans]

    def skips_copies_in(self, query: Record) -> bool:
        """Whether the query has a tandem repeat so long that only its first copies are seeded."""
        codes = native.Sequences(*self._encoded([query]))
        return native.has_long_tandem_repeat(codes, self.word_size, self.scheme.alphabet.is_protein)

    def strictness(self, evalue: float, are_targets_translated: bool) -> Strictness:
        """What a search for hits up to this E-value asks of its seeds."""
        if evalue > tuning.STRONG_EVALUE or not self.scheme.alphabet.is_protein:
            return tuning.FOR_ANY_HITS
        if self._is_translated and not are_targets_translated:
            return tuning.FOR_STRONG_HITS_OF_DNA
        return tuning.FOR_STRONG_HITS

    def kernel(self, queries: Sequence[Record], strictness: Strictness) -> "native.SeededSearch":
        """The kernel for a group of queries."""
        codes, lengths = self._encoded(queries)
        triggers = list(map(cache(partial(self.trigger, strictness)), lengths))
        ungapped, least, most = (ceil(nats / self._nats_per_unit) for nats in self._tuning.x_drops)
        return native.SeededSearch(
            native.Sequences(codes, lengths),
            native.Sequences(self._masked(codes, lengths), lengths),
            self.scheme.for_kernels(self.scheme.alphabet.letters),
            self.word_size,
            self._seed_rule(strictness, triggers),
            (ungapped, least, most),
            triggers,
        )

    def trigger(self, strictness: Strictness, length: int) -> int:
        """The least score of an ungapped HSP that is extended, for a query of this length."""
        counted = min(max(length, 1), self._tuning.longest)
        nats = self._tuning.trigger + strictness.trigger + log(counted)
        units = min(nats / self._nats_per_unit, tuning.HIGHEST_TRIGGER * length * self._self_score)
        if self._min_score > 0:
            units = min(units, self._min_score / self.scheme.scale.number(1))
        return round(units)

    def _encoded(self, queries: Sequence[Record]) -> tuple[bytes, list[int]]:
        letters = [query.letters for query in queries]
        return self.scheme.alphabet.encode("".join(letters)), list(map(len, letters))

    def _masked(self, codes: bytes, lengths: list[int]) -> bytes:
        if not self.masking:
            return codes
        sequences = native.Sequences(codes, lengths)
        return native.mask_low_complexity(sequences, self._plain, *self._tuning.mask_rule)

    def _seed_rule(
        self, strictness: Strictness, triggers: list[int]
    ) -> "native.Neighbourhood | native.SpacedSeeds | None":
        if not self.scheme.alphabet.is_protein:
            return None
        letters = self.scheme.alphabet.letters
        factor = self._nats_per_unit / _NATS_PER_BLOSUM62_UNIT
        table = [max(round(score * factor), -128) for score in self.scheme.table(letters)]
        allowance = strictness.allowance / _NATS_PER_BLOSUM62_UNIT
        return native.Neighbourhood(
            native.Scoring(table, len(letters), 0, 0),
            self._plain,
            tuning.NEIGHBOUR_THRESHOLDS[self.word_size] + strictness.threshold,
            [round(trigger * factor - allowance) for trigger in triggers],
        )


def nats_per_unit(scheme: Scheme) -> float:
    """The ungapped lambda of a scheme that has no `obstacle_to_seeding`."""
    return ungapped_lambda(_score_probabilities(scheme))


def _score_probabilities(scheme: Scheme) -> dict[int, float]:
    background = BACKGROUNDS[scheme.alphabet.name]
    return score_probabilities(scheme.table("".join(background)), background)


def _self_score(scheme: Scheme) -> float:
    """The mean score of a letter with itself."""
    background = BACKGROUNDS[scheme.alphabet.name]
    total = sum(count * scheme.table(letter)[0] for letter, count in background.items())
    return total / sum(background.values())
