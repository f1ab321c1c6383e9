"""What edits to a coding sequence do to its protein. The edited gene is translated as it is."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from decimal import Decimal
from functools import cache, cached_property, lru_cache
from itertools import product
from typing import NamedTuple

from aligncli.core.alphabets import DNA, PROTEIN
from aligncli.core.prefixes import common_prefix
from aligncli.core.records import Record
from aligncli.core.translation import Frames
from aligncli.engines.comparison import tuning
from aligncli.engines.pairwise.aligner import GLOBAL_MODE
from aligncli.engines.pairwise.single import SinglePairs
from aligncli.scoring.gaps import AffineGaps
from aligncli.scoring.matrices import named_matrix
from aligncli.scoring.scheme import Scheme

USUAL_STARTS = "ATG", "GTG", "TTG"

Change = tuple[str, str]  # its name, if it has one, and its effect
UNKNOWN_CHANGE = "", "coding_sequence"


class Edit(NamedTuple):
    """A replacement of a slice of a coding sequence, with the index of its difference."""

    start: int
    end: int
    letters: str
    number: int
    overhang: int = 0  # the bases past the gene's end that it also replaces

    @property
    def shift(self) -> int:
        """By how much it changes the length."""
        return len(self.letters) - (self.end - self.start)

    @property
    def is_snv(self) -> bool:
        """Whether it changes one base for another."""
        return self.end - self.start == len(self.letters) == 1


def translated(letters: str, genetic_code: int) -> str:
    """The residues of the whole codons, with * for a stop and X where bases are unknown."""
    return Frames("+", genetic_code).of_record(Record("", letters))[0].letters


_residue = lru_cache(maxsize=4096)(translated)


@cache
def starts_of(genetic_code: int) -> Sequence[str]:
    """NCBI's standard table lists two more starts, which serve only rarely."""
    from Bio.Data.CodonTable import unambiguous_dna_by_id

    return ["ATG"] if genetic_code == 1 else unambiguous_dna_by_id[genetic_code].start_codons


def in_frame_groups(edits: Sequence[Edit]) -> Iterator[list[Edit]]:
    """Groups the edits, ending a group where the frame is restored and no codon is shared."""
    group, shift, end = list[Edit](), 0, 0
    for edit in sorted(edits):
        if group and not shift % 3 and edit.start // 3 * 3 >= end:
            yield group
            group, shift = [], 0
        group.append(edit)
        shift, end = shift + edit.shift, max(end, edit.end)
    if group:
        yield group


class CodingSequence:
    """The bases of a CDS, from its first whole codon."""

    def __init__(
        self,
        letters: str,
        genetic_code: int,
        may_have_start: bool,
        exceptions: Mapping[int, str],
        flank: Callable[[int], str],
    ) -> None:
        """`exceptions` is /transl_except by codon. `flank(n)` skips n bases after the gene."""
        if exceptions.get(len(letters) // 3) == "*":  # a stop that the poly-A tail completes
            letters += "A" * (3 - len(letters) % 3)
        self.letters, self._code, self._exceptions = letters, genetic_code, exceptions
        self._flank, start = flank, letters[:3]
        self._starts = {*starts_of(genetic_code), *USUAL_STARTS * (start in USUAL_STARTS[1:])}
        self._has_start = may_have_start and start in self._starts

    @cached_property
    def protein(self) -> str:
        """Its translation, with any stop."""
        residues = list(self._translation(self.letters, 0))
        for codon, residue in self._exceptions.items():
            residues[codon : codon + 1] = residue * (codon < len(residues))
        return "".join(residues)

    def changes(self, edits: Sequence[Edit]) -> Iterator[tuple[Edit, Change]]:
        """The protein change of each edit, when all are applied to one haplotype."""
        groups, is_lost = list(in_frame_groups(edits)), False
        for group, after in zip(groups, [*groups[1:], None], strict=False):
            first = group[0].start // 3 * 3
            if is_lost:  # downstream of a frameshift
                yield from ((edit, UNKNOWN_CHANGE) for edit in group)
            elif all(edit.is_snv for edit in group):
                change = self._codon_change(first, self._edited(group, first, first + 3))
                yield from ((edit, change) for edit in group)
            else:
                limit = after[0].start // 3 if after else len(self.protein)
                found = list(self._length_changes(group, first // 3, limit))
                is_lost = any(effect == "frameshift" for _, (_, effect) in found)
                yield from found

    def _edited(self, edits: Sequence[Edit], start: int, end: int) -> str:
        letters = ""
        for edit in edits:
            letters += self.letters[start : edit.start] + edit.letters
            start = max(start, edit.end)
        return letters + self.letters[start:end]

    def _translation(self, letters: str, codon: int) -> str:
        protein = (
            translated(letters, self._code) if len(letters) > 3 else _residue(letters, self._code)
        )
        is_started = not codon and self._has_start and letters[:3] in self._starts
        return "M" + protein[1:] if is_started else protein

    def _codon_change(self, place: int, codon: str) -> Change:
        old_codon = self.letters[place : place + 3]
        if len(codon) < 3 or "N" in codon or set(old_codon) - set("ACGT"):
            return UNKNOWN_CHANGE
        is_start = place == 0 and self._has_start
        old = self._exceptions.get(place // 3) or self._translation(old_codon, place)
        choices = map("".join, product(*(DNA.ambiguity_codes.get(each, each) for each in codon)))
        new = [old if each == old_codon else self._translation(each, place) for each in choices]
        others = sorted(set(new) - {old})
        if not others:
            kept = "start_retained" if is_start else "stop_retained" if old == "*" else "synonymous"
            return "", kept
        name = f"{old}{place // 3 + 1}{'/'.join([old] * (old in new) + others)}"
        if is_start:
            return name, "start_lost"
        # A stop within a CDS is one that is read through.
        if old == "*" and place + 3 >= len(self.letters):
            return name, "stop_lost"
        return name, "stop_gained" if "*" in others else "missense"

    def _length_changes(
        self, edits: list[Edit], first: int, limit: int
    ) -> Iterator[tuple[Edit, Change]]:
        """The changes of a group with an indel, from codon `first`. The next starts at `limit`."""
        protein, shift = self.protein, sum(edit.shift for edit in edits)
        last = -(-max(edit.end for edit in edits) // 3)
        runs_on = bool(shift % 3) or (last >= len(protein) and protein.endswith("*"))
        if runs_on:
            tail = self._flank(max(edit.overhang for edit in edits))
            new = self._translation(self._edited(edits, 3 * first, len(self.letters)) + tail, first)
            old = protein[first:]
        else:
            own = self._translation(self._edited(edits, 3 * first, 3 * last), first)
            old, new = protein[first:limit], own + protein[last:limit]
        same = len(common_prefix(old, new))
        if runs_on:
            stop = new.find("*", same)
        else:
            stop = -1 if "*" in old[: last - first] else own.find("*", same)
        place = first + same
        if same == len(old) and (runs_on or len(new) == same):
            effect = "stop_retained" if old.endswith("*") else "coding_sequence"
            change = "", effect if runs_on else "synonymous"
        elif place == 0 and self._has_start:
            change = "M1?", "start_lost"
        elif runs_on and old[same:] == "*":
            change = f"*{place + 1}{new[same : same + 1] or '?'}", "stop_lost"
        elif stop == same and place < len(protein):
            change = f"{protein[place]}{place + 1}*", "stop_gained"
        elif shift % 3 or (stop >= 0 and self._is_shifted(edits, first, stop)):
            change = f"{protein[place]}{place + 1}fs", "frameshift"
        elif stop >= 0 or runs_on:
            yield from self._with_new_end(
                edits, place, old[same:], new[same : stop + 1 or None], last
            )
            return
        else:
            yield from self._in_frame(edits, place, old[same:], new[same:])
            return
        # Once the frame is lost, the later edits change no residue of the reference.
        cause = next((edit for edit in edits if edit.shift), edits[0])
        for edit in edits:
            yield edit, change if edit.start // 3 <= max(place, cause.end // 3) else UNKNOWN_CHANGE

    @staticmethod
    def _is_shifted(edits: list[Edit], first: int, codon: int) -> bool:
        """Whether a codon of the edited gene, counted from `first`, is read in another frame."""
        shift = 0
        for edit in edits:
            if edit.start + shift + len(edit.letters) > 3 * (first + codon):
                break
            shift += edit.shift
        return bool(shift % 3)

    def _with_new_end(
        self, edits: list[Edit], place: int, old: str, new: str, last: int
    ) -> Iterator[tuple[Edit, Change]]:
        """Edits that keep the frame, but end the protein in a new place."""
        if last < len(self.protein):
            change = self._named(place, max(last, place), new), "stop_gained"
        elif new.endswith("*") and len(new) <= len(old) + sum(edit.shift for edit in edits) // 3:
            yield from self._in_frame(edits, place, old, new)
            return
        else:
            change = self._named(place, len(self.protein), ""), "stop_lost"
        yield from ((edit, change) for edit in edits)

    def _in_frame(
        self, edits: list[Edit], place: int, old: str, new: str
    ) -> Iterator[tuple[Edit, Change]]:
        """Aligns the old and new residues, and gives each change to its nearest edit."""
        same = len(common_prefix(old[::-1], new[::-1]))
        old, new = old[: len(old) - same], new[: len(new) - same]
        changes = [(place + start, place + end, added) for start, end, added in _aligned(old, new)]

        def distance(edit: Edit, change: tuple[int, int, str]) -> int:
            return max(change[0] - edit.end // 3, edit.start // 3 - change[1], 0)

        owners = [min(edits, key=lambda edit: distance(edit, each)) for each in changes]
        for edit in edits:
            own = [each for each, owner in zip(changes, owners, strict=True) if owner is edit]
            nearest = min(changes, key=lambda each: distance(edit, each))
            if not own and edit.is_snv and distance(edit, nearest):
                yield edit, ("", "synonymous")
                continue
            for start, end, added in own or [nearest]:
                gain = len(added) - (end - start)
                effect = (
                    "inframe_insertion" if gain > 0 else "inframe_deletion" if gain else "missense"
                )
                yield edit, (self._named(start, end, added), effect)

    def _named(self, start: int, end: int, added: str) -> str:
        """HGVS's name for residues in place of a slice of the protein."""
        protein = self.protein

        def residues(first: int, last: int) -> str:
            ends = dict.fromkeys(at for at in (first, last - 1) if 0 <= at < len(protein))
            return "_".join(f"{protein[at]}{at + 1}" for at in ends)

        if start == end and protein.endswith(added, 0, start):
            return f"{residues(start - len(added), start)}dup"
        if start == end:
            return f"{residues(start - 1, start + 1)}ins{added}"
        if end - start == len(added) == 1:
            return residues(start, end) + added
        return residues(start, end) + (f"delins{added}" if added else "del")


def _aligned(old: str, new: str) -> list[tuple[int, int, str]]:
    """Aligns old and new residues. Gives each differing slice of `old`, with its new residues."""
    is_long = min(len(old), len(new)) >= tuning.SHORTEST_ALIGNED
    found = _protein_pairs().align(new, old) if is_long else None
    changes: list[tuple[int, int, int, int]] = []
    for step, first, last, start, end, *_ in found.path.runs() if found else ():
        if step != "=":
            if changes and start - changes[-1][1] < tuning.LEAST_ANCHOR:
                start, _, first, _ = changes.pop()
            changes.append((start, end, first, last))
    replaced = [(start, end, new[first:last]) for start, end, first, last in changes]
    return replaced or [(0, len(old), new)]


@cache
def _protein_pairs() -> SinglePairs:
    matrix, _ = named_matrix("BLOSUM62").fitted_to(PROTEIN)
    scheme = Scheme(PROTEIN, matrix, AffineGaps(Decimal(12), Decimal(1)))
    return SinglePairs(
        PROTEIN, scheme.for_kernels(PROTEIN.letters), GLOBAL_MODE, lambda score, *_: score
    )
