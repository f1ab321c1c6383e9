"""How one sample differs from a reference."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from aligncli.core.circles import wrapped_end

PASS, MIXED = "PASS", "mixed"
FILTERS = {
    MIXED: "The sample clearly has two alleles here.",
    "low_quality": "The bases that show it are too poor or too few.",
    "conflict": "Other reads or contigs of the sample say otherwise.",
    "repeat": "It is on a piece that fits another copy of a repeat as well.",
    "near_N": "Unknown bases beside it may have caused it.",
}
REARRANGEMENTS = "inversion", "relocation"
# A sample is unrelated if these percentages of the reference and of itself align, and no more.
_LITTLE_OF_THE_REFERENCE, _LITTLE_OF_THE_SAMPLE = 10, 20


def difference_name(before: int, last: int, replaced: str, letters: str, length: int) -> str:
    """The name of one change to a slice of a target of this length."""
    first = before + 1
    if last > length:  # past the origin of a circle
        before, first, last = (wrapped_end(each, length) for each in (before, first, last))
    if not replaced:
        return f"{before}ins{letters}"
    if len(replaced) == len(letters) == 1:
        return f"{replaced}{first}{letters}"
    place = f"{last}" if last == first else f"{first}_{last}"
    return f"{place}delins{letters}" if letters else f"{place}del"


class Consequence(NamedTuple):
    """What a difference does to one gene."""

    gene: str
    protein_change: str  # such as D614G; empty if there is none, or it is not known
    effect: str  # a term of the Sequence Ontology, without "_variant"


@dataclass(slots=True)
class Difference:
    """One finding, or a range of the reference with no evidence."""

    target: str
    start: int  # of a slice of the target, which is empty for an insertion
    end: int  # above the target's length if the slice runs past the origin of a circle
    type: str
    ref: str
    alt: str
    name: str  # such as A23403G
    filter: str = PASS
    support: int = 1  # the reads or contigs that have it
    depth: int = 1  # and those that show its place
    consequences: tuple[Consequence, ...] = ()
    features: tuple[str, ...] = ()  # the names of those that are no genes

    @property
    def position(self) -> int:
        """Its first base, counted from 1. For an insertion, it is the base before."""
        return self.start + (self.start < self.end)

    @property
    def frequency(self) -> float:
        """The share of the reads that have it, from 0 to 1."""
        return self.support / self.depth if self.depth else 0

    @property
    def passes(self) -> bool:
        """Whether there is no doubt about it."""
        return self.filter == PASS

    @property
    def is_rearrangement(self) -> bool:
        """Whether it is an inversion or a relocation."""
        return self.type in REARRANGEMENTS

    @property
    def is_range(self) -> bool:
        """Whether it has only a place, and no letters."""
        return not (self.ref or self.alt)

    @property
    def protein_changes(self) -> list[str]:
        """Its changes with their genes, such as S:D614G."""
        return [f"{gene}:{change}" for gene, change, _ in self.consequences if change]

    def add(self, consequence: Consequence) -> None:
        """Adds a consequence. The products of one gene often share theirs."""
        if consequence not in self.consequences:
            self.consequences += (consequence,)


class Unplaced(NamedTuple):
    """A stretch of a sample that has no place on the reference."""

    bases: int  # without N
    beside: tuple[str, int] | None  # the target and the position that it adjoins, if any


class Reads(NamedTuple):
    """What became of the reads of a sample. The first three are percentages of them."""

    off_target: float
    multimers: float
    chimeras: float
    depths: dict[str, list[float]]  # along each of the first targets, in equal steps


@dataclass(kw_only=True)
class Comparison:
    """The answer for one sample."""

    sample: str
    reference: str
    rows: list[Difference]  # with the missing ranges, in the order of the reference
    covered: float  # the percentage of the reference that it shows
    sample_covered: float  # the percentage of its own good bases that align
    identity: float  # the percentage of the shown bases that it has too; an indel counts once
    depth: float  # the mean over the whole reference
    loose: list[Unplaced]
    overlap: int  # by which the ends of a record pass each other on a circle
    records: int
    is_joined: bool  # whether those were taken for one sample because of where they lie
    reads: Reads | None  # unless they are contigs
    has_good_bases: bool
    new_circles: list[str]  # the targets that it goes round, though they were not called circles
    consensus: Callable[[], dict[str, str]] = field(repr=False, compare=False)  # by target
    row: Callable[[], str] = field(repr=False, compare=False)  # in the columns of the reference

    @property
    def result(self) -> str:
        """The answer in one word: identical, differs, mixed, incomplete or unrelated."""
        is_little = self.covered < _LITTLE_OF_THE_REFERENCE and self.has_good_bases
        if is_little and self.sample_covered < _LITTLE_OF_THE_SAMPLE:
            return "unrelated"
        if any(each.type != MIXED for each in self.differences):
            return "differs"
        if self.mixed:
            return "mixed"
        return "incomplete" if self.rows or self.loose or self.overlap else "identical"

    @property
    def reason(self) -> str:
        """Why it has no identity worth the name, if it has none."""
        if not self.has_good_bases:
            return "the sample has no good bases"
        if not self.covered:
            return "nothing aligns"
        return "too little aligns" * (self.result == "unrelated")

    @property
    def unplaced(self) -> int:
        """Its good bases that have no place on the reference."""
        return sum(each.bases for each in self.loose)

    @cached_property
    def missing(self) -> list[Difference]:
        """The ranges of the reference of which it says nothing."""
        return [each for each in self.rows if each.type == "missing"]

    @cached_property
    def differences(self) -> list[Difference]:
        """The differences that pass."""
        return [each for each in self.rows if each.filter == PASS and each.type != "missing"]

    @cached_property
    def doubtful(self) -> list[Difference]:
        """The differences that do not pass, and are not clearly mixed."""
        return [each for each in self.rows if each.filter not in (PASS, MIXED)]

    @cached_property
    def mixed(self) -> list[Difference]:
        """The places at which it clearly has two alleles: in its reads, or in a base's code."""
        return [
            each
            for each in self.rows
            if each.filter == MIXED or (each.type, each.filter) == (MIXED, PASS)
        ]

    @cached_property
    def counts(self) -> Counter[str]:
        """How many differences of each type pass."""
        return Counter(each.type for each in self.differences)

    @property
    def protein_changes(self) -> list[str]:
        """The changes to proteins that are sure, each once."""
        sure = (each for each in self.differences if each.consequences and each.type != "mixed")
        changes = (change for each in sure for change in each.protein_changes)
        return list(
            dict.fromkeys(change for change in changes if "/" not in change.rpartition(":")[2])
        )
