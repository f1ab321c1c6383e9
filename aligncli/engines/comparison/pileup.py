"""The pileup of one sample's records, and what is called from it. The work is done in C++."""

from typing import NamedTuple

from aligncli import native
from aligncli.core.alphabets import DNA
from aligncli.core.comparisons import MIXED, PASS
from aligncli.core.views import Span
from aligncli.engines.comparison.placing import Placer

VERDICTS = PASS, MIXED, "low_quality", "conflict", "repeat", "near_N"  # by the kernel's numbers
_MASKS = bytes(
    sum(1 << "ACGT".index(base) for base in DNA.ambiguity_codes.get(letter, letter))
    for letter in DNA.letters
)


class CalledAllele(NamedTuple):
    """An allele that the pileup calls for a span of a target, with its filter and read counts."""

    start: int
    end: int
    letters: str
    verdict: int = 0
    support: int = 1
    depth: int = 1
    is_major: bool = True  # whether no other allele has as many reads


class Breakpoint(NamedTuple):
    """A position at which a sample stops following the reference."""

    target: int
    position: int
    keeps_left: bool  # whether the aligned bases lie to the left of it, and not to the right


class Junction(NamedTuple):
    """Two breakpoints that are adjacent in the sample, with any bases inserted between them."""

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
    split: int  # records whose pieces are not collinear
    good_bases: int
    aligned_bases: int
    piled_bases: int


class Findings(NamedTuple):
    """What is called from a pileup. The first two are keyed by the target's number."""

    calls: dict[int, list[CalledAllele]]
    covered: dict[int, list[Span]]
    junctions: list[Junction]
    # Where reads are clipped, by how much, and whether those are most of the reads.
    loose_ends: list[tuple[Breakpoint, int, bool]]


def new_pileup(placer: Placer, are_contigs: bool) -> "native.Pileup":
    """An empty pileup on a reference."""
    return native.Pileup(placer.index(), _MASKS, are_contigs)


def doubt_lone_reads(findings: Findings) -> None:
    """Among many reads some have errors, however good their qualities. One alone proves nothing."""
    doubt = VERDICTS.index("low_quality")
    for calls in findings.calls.values():
        for index, call in enumerate(calls):
            if call.support == 1 and VERDICTS[call.verdict] == PASS:
                calls[index] = call._replace(verdict=doubt)


def findings_of(pileup: "native.Pileup", min_quality: int, min_frequency: float) -> Findings:
    """Calls alleles and junctions. `min_frequency` is a share from 0 to 1."""
    targets, junctions, loose = pileup.findings(
        min_quality, min_frequency, DNA.letters, native.Monitor()
    )
    return Findings(
        {target: list(map(CalledAllele._make, calls)) for target, calls, _ in targets},
        {target: covered for target, _, covered in targets},
        [Junction(Breakpoint(*each[0]), Breakpoint(*each[1]), *each[2:]) for each in junctions],
        [(Breakpoint(*side), length, is_major) for side, length, is_major in loose],
    )
