"""Brings the inputs of `msa` into the form that is aligned, and the aligned rows back from it."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from heapq import nlargest
from typing import TYPE_CHECKING

from aligncli.core.alphabets import PROTEIN, Alphabet, reverse_complement
from aligncli.core.errors import DataError, LimitedNotes, UsageError, note
from aligncli.core.multiple_alignments import MultipleAlignment, PlacedRow
from aligncli.core.records import Record
from aligncli.core.sources import Source
from aligncli.core.views import WHOLE
from aligncli.engines.msa import codons
from aligncli.engines.msa.direction import FixedDirection, reversed_records
from aligncli.engines.msa.tuning import MOST_FRAME_RELATIVES
from aligncli.jobs.msa_notes import MOST_NAMES, listed
from aligncli.jobs.scoring import DEFAULT_SCORING

if TYPE_CHECKING:
    from aligncli.engines.msa.frames import FrameFinder

_MOST_REMEMBERED_IDS = 100_000  # so that a stream of rows takes constant memory


@dataclass(frozen=True)
class Preparation:
    """Turns DNA to one direction, and translates genes."""

    alphabet: Alphabet  # of the inputs
    adjusts: bool | None  # None flips only the records that are clearly on the other strand
    genetic_code: int | None  # if the records are aligned as genes

    def __post_init__(self) -> None:
        if self.adjusts and not self.alphabet.has_strands:
            raise UsageError(
                f"`adjust_direction` is for dna, and this input is {self.alphabet.name}"
            )

    @property
    def _flips(self) -> bool:
        return self.alphabet.has_strands and self.adjusts is not False

    def oriented(self, added: MultipleAlignment, fixed: Sequence[Record]) -> MultipleAlignment:
        """A second alignment, which is flipped whole if most of its rows need that."""
        everyone = [*fixed, *added.records]
        flipped = (
            reversed_records(everyone, len(fixed), self.genetic_code, not self.adjusts)
            if self._flips
            else []
        )
        if 2 * len(flipped) <= len(added.records):
            return added
        _note_flipped(added.names, len(added.records))
        rows = list(map(reverse_complement, added.rows))
        return MultipleAlignment(list(map(_turned, added.records)), rows, added.alphabet)

    def records(self, records: Sequence[Record], fixed: Sequence[Record] = ()) -> list[Record]:
        """The records in the direction of the `fixed` ones, or else in that of their relatives."""
        prepared, everyone, names = list(records), [*fixed, *records], []
        if self._flips:
            for index in reversed_records(
                everyone, len(fixed), self.genetic_code, not self.adjusts
            ):
                prepared[index - len(fixed)] = _turned(everyone[index])
                names.append(everyone[index].name)
        _note_flipped(names, len(names))
        if not self.genetic_code:
            return prepared
        # Whole genes, open frames and long records go first, to tell the others their frames.
        code, finder = self.genetic_code, self._finder(fixed)
        ranks = [
            (codons.likeness_to_a_gene(each.letters, code), len(each.letters), each.letters)
            for each in prepared
        ]
        proteins = {}
        for index in sorted(range(len(prepared)), key=ranks.__getitem__, reverse=True):
            proteins[index] = finder.translated(prepared[index])
            finder.learn(proteins[index])
        return [_noted(proteins[index]) for index in range(len(prepared))]

    def _finder(self, fixed: Sequence[Record]) -> "FrameFinder":
        from aligncli.engines.msa.frames import FrameFinder

        scheme = DEFAULT_SCORING.unknowns_unrewarded(PROTEIN, is_translated=True)
        finder = FrameFinder(self.genetic_code or 1, scheme)
        for each in nlargest(MOST_FRAME_RELATIVES, fixed, key=lambda record: len(record.letters)):
            finder.learn(finder.translated(each))
        return finder

    def stream(self, records: Iterable[Record], fixed: MultipleAlignment) -> Iterator[Record]:
        """The same for records that are judged one by one, and are not kept."""
        if not self.alphabet.has_strands:
            yield from records
            return
        direction = self._flips and FixedDirection(fixed, self.genetic_code, not self.adjusts)
        names, count, finder = [], 0, self._finder(fixed.records) if self.genetic_code else None
        for record in records:
            if direction and direction.is_reversed(record):
                record, count = _turned(record), count + 1
                names += [record.name] * (count <= MOST_NAMES)
            yield _noted(finder.translated(record)) if finder else record
        _note_flipped(names, count)

    def alignment(self, given: MultipleAlignment, file_name: str) -> MultipleAlignment:
        """An alignment whose columns stay."""
        if not self.genetic_code:
            return given
        if given.length % 3:
            raise DataError(
                f"{file_name}: --codon needs whole codons here, and {given.length:,} columns "
                "are no multiple of three"
            )
        proteins, rows = [], []
        for record, row in zip(given.records, given.rows, strict=True):
            if not (translated := codons.translated_row(record, row, self.genetic_code)):
                raise DataError(
                    f"{file_name}, record {record.name}: a gap splits a codon; "
                    "make this alignment with --codon too"
                )
            _note_faults(translated[0])
            proteins.append(translated[0])
            rows.append(translated[1])
        return MultipleAlignment(proteins, rows, PROTEIN)

    def restored(self, alignment: MultipleAlignment) -> MultipleAlignment:
        """The alignment in the letters of the inputs."""
        return codons.as_dna(alignment) if self.genetic_code else alignment

    def restored_row(self, row: PlacedRow) -> PlacedRow:
        """The row in the letters of the inputs."""
        return codons.placed_as_dna(row) if self.genetic_code else row


def records_of(
    sources: Sequence[Source], alphabet: Alphabet, fixed_names: Iterable[str] = ()
) -> Iterable[Record]:
    """The records of all the sources. A note names the first whose ID an earlier input has."""
    earlier, notes = set(fixed_names), LimitedNotes()
    for source in sources:
        own: set[str] = set()
        for record in map(_with_range, source.records(alphabet)):
            if record.name in earlier:
                message = f"the ID {record.name} is in more than one input; all its rows are kept"
                notes.note("repeated", message)
            if source is not sources[-1] and len(earlier) + len(own) < _MOST_REMEMBERED_IDS:
                own.add(record.name)
            yield record
        earlier |= own


def _with_range(record: Record) -> Record:
    """A row has no coordinates of its own, so a region's go in its name."""
    if record.view == WHOLE:
        return record
    start, end = record.span(0, len(record.letters))
    return replace(record, name=f"{record.name}/{start + 1}-{end}")


def _turned(record: Record) -> Record:
    flipped = record.on_strand("-")
    flipped.description = f"(reverse complement) {record.description}".rstrip()
    return flipped


def _note_flipped(names: Sequence[str], count: int) -> None:
    if count:
        note(f"reverse-complemented {listed(names, count)}")


def _noted(protein: codons.Translated) -> Record:
    """The protein, once the user has been told of its frame and its faults."""
    if skipped := protein.skipped:
        note(f"{protein.name} starts within a codon, and is read from its base {skipped + 1}")
    _note_faults(protein)
    return protein


def _note_faults(protein: codons.Translated) -> None:
    """A fragment that starts within a codon may well end within one."""
    if places := protein.frameshifts:
        note(
            f"{protein.name} has {'frameshifts' if places[1:] else 'a frameshift'} after letter "
            f"{listed([f'{place:,}' for place in places], len(places))}; gaps restore its frame"
        )
    is_cut, faults = protein.codons.endswith("-"), []
    inner = protein.letters[: -1 - is_cut]
    if is_cut and not (protein.skipped or places):
        faults.append(
            f"has {len(protein.as_given.letters):,} letters, which is no multiple of three"
        )
    if stops := inner.count("*"):
        others = f", and {stops - 1:,} more" if stops > 1 else ""
        letter = protein.bases_before(inner.index("*")) + 1
        faults.append(f"has an inner stop codon at letter {letter:,}{others}")
    if faults:
        note(f"{protein.name} {', and '.join(faults)}; check its frame and --genetic-code")
