"""What edits to a coding sequence do to its protein."""

from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache
from itertools import product
from typing import NamedTuple

from aligncli.core.alphabets import DNA
from aligncli.core.prefixes import common_prefix
from aligncli.core.records import Record
from aligncli.core.translation import Frames
from aligncli.engines.comparison import tuning

_USUAL_STARTS = "ATG", "GTG", "TTG"
UNKNOWN_CHANGE = "", "coding_sequence"


class Edit(NamedTuple):
    """Letters in place of a slice of a coding sequence, and the number of their difference."""

    start: int
    end: int
    letters: str
    number: int

    @property
    def is_gap(self) -> bool:
        """Whether it changes the length."""
        return self.end - self.start != len(self.letters)


def translated(letters: str, genetic_code: int) -> str:
    """The residues of the whole codons, with * for a stop and X where bases are unknown."""
    return Frames("+", genetic_code).of_record(Record("", letters))[0].letters


_residue = lru_cache(maxsize=4096)(translated)


def acting_together(edits: Sequence[Edit]) -> Iterator[list[Edit]]:
    """The runs of edits that cannot be judged apart.

    They share a codon, or one of them soon restores the frame that another has shifted.
    """
    edits, first = sorted(edits), 0
    while first < len(edits):
        cut, shift, end = None, 0, 0
        for last in range(first, len(edits)):
            edit = edits[last]
            shift, end = shift + len(edit.letters) - (edit.end - edit.start), max(end, edit.end)
            after = edits[last + 1] if last + 1 < len(edits) else None
            is_replacement = after and after.start == end and after.is_gap and edit.is_gap
            if after and (after.start // 3 * 3 < end or is_replacement):
                continue
            cut = last if cut is None or shift % 3 == 0 else cut
            if shift % 3 == 0 or not after or after.start - edits[cut].end > tuning.RESTORED_WITHIN:
                break
        assert cut is not None
        yield edits[first : cut + 1]
        first = cut + 1


class CodingSequence:
    """The bases of a CDS, from its first whole codon."""

    def __init__(self, letters: str, genetic_code: int) -> None:
        self.letters, self._code = letters, genetic_code
        self._has_start = letters[:3] in _USUAL_STARTS or self._is_start(letters[:3])

    @cached_property
    def protein(self) -> str:
        """Its translation, with any stop."""
        return self._translation(self.letters)

    def change(self, edits: Sequence[Edit]) -> tuple[str, str]:
        """The name of the change that some neighbouring edits make, if any, and its effect."""
        first = edits[0].start // 3 * 3
        letters, done = "", first
        for start, end, new, _ in edits:
            letters, done = letters + self.letters[done:start] + new, max(done, end)
        if not any(edit.is_gap for edit in edits):
            return self._codon_change(first, letters + self.letters[done : first + 3])
        return self._length_change(self.letters[:first] + letters + self.letters[done:])

    def _is_start(self, codon: str) -> bool:
        """NCBI's standard table lists two more starts, which serve only rarely."""
        from Bio.Data.CodonTable import unambiguous_dna_by_id

        starts = ["ATG"] if self._code == 1 else unambiguous_dna_by_id[self._code].start_codons
        return codon in starts

    def _translation(self, letters: str) -> str:
        protein, start = translated(letters, self._code), letters[:3]
        is_started = self._has_start and (start == self.letters[:3] or self._is_start(start))
        return "M" + protein[1:] if is_started else protein

    def _codon_change(self, place: int, codon: str) -> tuple[str, str]:
        old_codon = self.letters[place : place + 3]
        if len(codon) < 3 or "N" in codon or set(old_codon) - set("ACGT"):
            return UNKNOWN_CHANGE
        is_start = place == 0 and self._has_start
        choices = map("".join, product(*(DNA.ambiguity_codes.get(each, each) for each in codon)))
        old, *new = (
            self._translation(each) if is_start else _residue(each, self._code)
            for each in (old_codon, *choices)
        )
        others = sorted(set(new) - {old})
        if not others:
            return (
                "",
                "start_retained" if is_start else "stop_retained" if old == "*" else "synonymous",
            )
        name = f"{old}{place // 3 + 1}{'/'.join([old] * (old in new) + others)}"
        if is_start:
            return name, "start_lost"
        # A stop within a CDS is one that is read through, as for selenocysteine.
        if old == "*" and place + 3 >= len(self.letters):
            return name, "stop_lost"
        return name, "stop_gained" if "*" in others else "missense"

    def _length_change(self, letters: str) -> tuple[str, str]:
        """Named as HGVS does, at the last place in the protein that the change could have."""
        old, new = self.protein, self._translation(letters)
        shift, first = len(letters) - len(self.letters), len(common_prefix(old, new))
        if first == len(old):
            return ("", "stop_retained") if old.endswith("*") else UNKNOWN_CHANGE
        if first == 0 and self._has_start:
            return "M1?", "start_lost"
        if shift % 3:
            is_stop = old[first:] == "*"
            return f"{old[first]}{first + 1}fs", "stop_lost" if is_stop else "frameshift"
        same = len(common_prefix(old[first:][::-1], new[first:][::-1]))
        last, added = len(old) - same, new[first : len(new) - same]
        effect = "inframe_deletion" if shift < 0 else "inframe_insertion" if shift else "missense"
        if "*" in added:
            effect, added = "stop_gained", added[: added.index("*") + 1]
        elif last == len(old) and old.endswith("*"):
            effect = "stop_lost"
        if first == last:
            flanks = f"{old[first - 1]}{first}_" if first else ""
            return f"{flanks}{old[first]}{first + 1}ins{added}", effect
        place = f"{old[first]}{first + 1}" + (f"_{old[last - 1]}{last}" if last > first + 1 else "")
        return place + (f"delins{added}" if added else "del"), effect
