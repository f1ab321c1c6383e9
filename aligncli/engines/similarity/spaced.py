"""The seeds of the fast method: spaced words on a reduced alphabet, with their neighbours."""

from collections.abc import Sequence
from functools import cached_property
from math import exp, log

from aligncli import native
from aligncli.engines.similarity import tuning
from aligncli.engines.similarity.seeding import Seeder
from aligncli.engines.similarity.statistics import BACKGROUNDS
from aligncli.engines.similarity.tuning import Strictness
from aligncli.scoring.scheme import Scheme

_STEPS_PER_NAT = 10  # word scores are whole numbers in these units
_LIKENESS_UNIT = 256  # `likeness_unit` in spaced_table.hpp
_UNLIKE_ANY = 13  # a class that only ambiguous letters of the query and the target share


class SpacedSeeder(Seeder):
    """Sets up the kernel that seeds and extends, for proteins in a large database."""

    def __init__(self, scheme: Scheme, masking: bool, min_score: float) -> None:
        super().__init__(scheme, len(tuning.SPACED.shape), masking, min_score, False)
        self._shape, counts = tuning.SPACED.shape, BACKGROUNDS["protein"]
        self._shares = {letter: count / sum(counts.values()) for letter, count in counts.items()}

    def strictness(self, evalue: float, are_targets_translated: bool) -> Strictness:
        """This method is for strong hits, whatever the limit."""
        return tuning.FOR_STRONG_HITS

    def least_chain_score(self, length: int) -> int:
        """What the chained HSPs of a pair must score, for a query of this length."""
        strict = tuning.FOR_STRONG_HITS
        return self.trigger(strict._replace(trigger=strict.trigger + tuning.SPACED.excess), length)

    def _seed_rule(self, strictness: Strictness, triggers: list[int]) -> "native.SpacedSeeds":
        rule, letters = tuning.SPACED, self.scheme.alphabet.letters
        classes = rule.classes.split()
        fine, coarse = (_numbered(each.split(), letters) for each in rule.likeness_classes)
        chances = [self._chance_likeness(letter) for letter in letters]
        return native.SpacedSeeds(
            [offset for offset, mark in enumerate(rule.shape) if mark == "1"],
            len(classes),
            _numbered(classes, letters),
            self._class_scores,
            round(_STEPS_PER_NAT * rule.threshold),
            round(_STEPS_PER_NAT * rule.widest_drop),
            rule.short_query,
            round(_STEPS_PER_NAT * rule.leniency),
            [low | high << 4 for low, high in zip(fine, coarse, strict=True)],
            chances,
            round(sum(map(float.__mul__, self._shares.values(), map(float, chances)))),
            rule.seed_likeness,
            rule.deviations,
            round(rule.allowance / self._nats_per_unit),
        )

    @cached_property
    def _class_scores(self) -> list[list[int]]:
        """The log-odds of each plain letter with each class."""
        plain, shares, rows = "".join(self._shares), self._shares, []
        table = iter(self.scheme.table(plain))
        for _ in plain:
            odds = {other: exp(self._nats_per_unit * next(table)) for other in plain}
            means = (
                sum(shares[each] * odds[each] for each in kind) / sum(map(shares.__getitem__, kind))
                for kind in tuning.SPACED.classes.split()
            )
            rows.append([round(_STEPS_PER_NAT * log(max(mean, 1e-9))) for mean in means])
        return rows

    def _chance_likeness(self, letter: str) -> int:
        kinds = " ".join(tuning.SPACED.likeness_classes).split()
        alike = "".join(kind for kind in kinds if letter in kind)
        return round(_LIKENESS_UNIT * sum(map(self._shares.__getitem__, alike)))


def _numbered(classes: Sequence[str], letters: str) -> list[int]:
    numbers = {letter: number for number, kind in enumerate(classes) for letter in kind}
    return [numbers.get(letter, _UNLIKE_ANY) for letter in letters]
