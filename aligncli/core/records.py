"""A named sequence, with its letters as they were given."""

from collections.abc import Iterable
from dataclasses import dataclass

Reference = tuple[str, int]  # the name and the length of a whole record

_BASES = b"ACGTURYKMBDHVacgturykmbdhv"
_DNA_COMPLEMENTS = bytes.maketrans(_BASES, b"TGCAAYRMKVHDBtgcaayrmkvhdb")
_RNA_COMPLEMENTS = bytes.maketrans(_BASES, b"UGCAAYRMKVHDBugcaayrmkvhdb")


def reverse_complement(letters: str, start: int = 0, end: int | None = None) -> str:
    """Of the given slice. RNA stays RNA, which its beginning tells."""
    head = letters[:1000]
    is_rna = ("U" in head or "u" in head) and not ("T" in head or "t" in head)
    complements = _RNA_COMPLEMENTS if is_rna else _DNA_COMPLEMENTS
    return letters[start:end].encode().translate(complements)[::-1].decode()


@dataclass(slots=True)
class Record:
    name: str
    letters: str
    description: str = ""
    # The letters may be a part of the named sequence. These count what lies around that part.
    before: int = 0
    after: int = 0
    qualities: str = ""  # as FASTQ spells them, one for each letter, if the file had any

    @property
    def full_length(self) -> int:
        return self.before + len(self.letters) + self.after

    @property
    def key(self) -> tuple[str, str]:
        """Queries that follow each other with the same key are reported as one."""
        return self.name, self.letters

    def reverse_complement(self) -> "Record":
        letters = reverse_complement(self.letters)
        qualities = self.qualities[::-1]
        return Record(self.name, letters, self.description, self.after, self.before, qualities)


def references_of(records: Iterable[Record], are_regions: bool) -> Iterable[Reference]:
    """Regions of one record share its reference."""
    references = ((record.name, record.full_length) for record in records)
    return dict.fromkeys(references) if are_regions else references
