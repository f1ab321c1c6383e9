"""The sequence of a sample by the majority of its reads."""

from bisect import bisect_left
from collections.abc import Sequence

from aligncli.core.alphabets import reverse_complement
from aligncli.core.circles import split_span
from aligncli.core.comparisons import MIXED, PASS
from aligncli.core.records import Record
from aligncli.core.views import Span
from aligncli.engines.comparison import tuning
from aligncli.engines.comparison.molecules import molecules
from aligncli.engines.comparison.pileup import VERDICTS, CalledAllele, Findings, Junction
from aligncli.engines.comparison.spans import gaps, shared


class _Edited:
    """One target with a sample's alleles applied, and N where it is uncovered or doubtful."""

    def __init__(
        self, letters: str, calls: Sequence[CalledAllele], covered: Sequence[Span]
    ) -> None:
        masked, self._insertions = bytearray(letters, "ascii"), dict[int, str]()
        for start, end in gaps(covered, 0, len(letters)):
            masked[start:end] = b"N" * (end - start)
        for start, end, new, verdict, support, depth, is_major in calls:
            is_sure, is_snv = VERDICTS[verdict] in (PASS, MIXED), len(new) == end - start == 1
            if is_snv and not is_sure and (is_major or 3 * support >= depth):
                masked[start : start + 1] = b"N"
            elif is_major and (is_sure or (2 * support > depth and VERDICTS[verdict] != "near_N")):
                for low, high in split_span(start, end, len(letters)):
                    masked[low:high] = new.encode() if is_snv else b"-" * (high - low)
                if not is_snv:
                    self._insertions[start] = self._insertions.get(start, "") + new
        self._masked, self._places = masked.decode(), sorted(self._insertions)

    def between(self, start: int, end: int) -> str:
        """The sample's letters for a slice. An insertion goes with the base after it, if any."""
        last = bisect_left(self._places, end + (end == len(self._masked)))
        parts: list[str] = []
        for place in self._places[bisect_left(self._places, start) : last]:
            parts += self._masked[start:place], self._insertions[place]
            start = place
        return "".join([*parts, self._masked[start:end]]).replace("-", "")


def consensus(
    targets: Sequence[Record], findings: Findings, junctions: Sequence[Junction]
) -> dict[str, str]:
    """The consensus for each target. A target that was joined into another one is left out."""
    calls = {number: list(own) for number, own in findings.calls.items()}
    # An insertion that no read spans becomes a run of N, as long as the clipped ends. Reads are
    # clipped on both its sides, so nearby positions count once.
    unspanned = {
        (side.target, side.position // 100): (side, size)
        for side, size, is_major in findings.loose_ends
        if is_major
    }
    for (number, position, _), size in unspanned.values():
        if shared(findings.covered[number], position - 2, position + 2) == 4:
            calls[number].append(CalledAllele(position, position, "N" * size))
    edited = [
        _Edited(each.letters, calls.get(number, ()), findings.covered.get(number, ()))
        for number, each in enumerate(targets)
    ]
    lengths, rearranged = [len(each.letters) for each in targets], dict[int, list[str]]()
    for molecule in molecules(junctions, lengths):
        for each in molecule:
            rearranged.setdefault(each.target, [])
        covered = shared(findings.covered[molecule[0].target], molecule[0].start, molecule[0].end)
        if len(molecule) == 1 and covered <= tuning.BREAKPOINT_SLACK:
            continue
        for target, strand, start, end, _, letters in molecule:
            own = edited[target].between(start, end)
            owner = min(each.target for each in molecule)
            rearranged[owner] += own if strand == "+" else reverse_complement(own), letters
    whole = (
        "".join(rearranged[number]) if number in rearranged else own.between(0, lengths[number])
        for number, own in enumerate(edited)
    )
    return {each.name: letters for each, letters in zip(targets, whole, strict=True) if letters}
