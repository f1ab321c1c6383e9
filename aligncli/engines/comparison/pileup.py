"""What the records of one sample show together. The counting and the judging are in C++."""

from typing import NamedTuple

from aligncli import native
from aligncli.core.alphabets import DNA
from aligncli.core.comparisons import MIXED, PASS
from aligncli.core.views import Span
from aligncli.engines.comparison.placing import PlacedBatch, Placer

VERDICTS = PASS, MIXED, "low_quality", "conflict", "repeat", "near_N"  # by the kernel's numbers
_MASKS = bytes(
    sum(1 << "ACGT".index(base) for base in DNA.ambiguity_codes.get(letter, letter))
    for letter in DNA.letters
)


class Call(NamedTuple):
    """A slice of a target, the letters that some reads have there, and how far that holds."""

    start: int
    end: int
    letters: str
    verdict: int = 0
    support: int = 1
    depth: int = 1
    is_major: bool = True  # whether no other allele has as many reads


class Breakpoint(NamedTuple):
    """A place at which a sample leaves the reference."""

    target: int
    position: int
    keeps_left: bool  # whether it has the bases before that place, and not those after


class Junction(NamedTuple):
    """A sample reads up to the first breakpoint, then the letters, then on from the second."""

    first: Breakpoint
    second: Breakpoint
    letters: str
    verdict: int
    support: int
    depth: int
    is_major: bool


class Totals(NamedTuple):
    """The counts of a sample's records, and of their bases."""

    records: int
    off_target: int
    multimers: int
    split: int  # into pieces that are out of line
    good_bases: int
    aligned_bases: int
    piled_bases: int


class Findings(NamedTuple):
    """All that a pileup shows. The first two are by target."""

    calls: dict[int, list[Call]]
    shown: dict[int, list[Span]]
    junctions: list[Junction]
    # Where reads stop fitting, for how many bases, and whether those are most of the reads.
    loose_ends: list[tuple[Breakpoint, int, bool]]


def new_pileup(placer: Placer, are_contigs: bool) -> "native.Pileup":
    """An empty pileup on a reference."""
    return native.Pileup(placer.index(), _MASKS, are_contigs)


def pile_up(pileup: "native.Pileup", batch: PlacedBatch) -> None:
    """Adds some records."""
    pileup.add(*batch.encoded, batch.placements)


def findings_of(pileup: "native.Pileup", min_quality: int, min_frequency: float) -> Findings:
    """Judges the alleles. `min_frequency` is a share from 0 to 1."""
    targets, junctions, loose = pileup.findings(
        min_quality, min_frequency, DNA.letters, native.Monitor()
    )
    return Findings(
        {target: list(map(Call._make, calls)) for target, calls, _ in targets},
        {target: shown for target, _, shown in targets},
        [Junction(Breakpoint(*each[0]), Breakpoint(*each[1]), *each[2:]) for each in junctions],
        [(Breakpoint(*side), length, is_major) for side, length, is_major in loose],
    )
