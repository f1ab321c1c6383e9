"""A named sequence, with its letters as they were given."""

from dataclasses import dataclass

_DNA_COMPLEMENTS = str.maketrans(
    "ACGTURYKMBDHVacgturykmbdhv",
    "TGCAAYRMKVHDBtgcaayrmkvhdb",
)
_RNA_COMPLEMENTS = _DNA_COMPLEMENTS | str.maketrans("Aa", "Uu")


def reverse_complement(letters: str) -> str:
    is_rna = ("U" in letters or "u" in letters) and not ("T" in letters or "t" in letters)
    return letters.translate(_RNA_COMPLEMENTS if is_rna else _DNA_COMPLEMENTS)[::-1]


@dataclass(slots=True)
class Record:
    name: str
    letters: str
    description: str = ""
    # The letters may be a part of the named sequence. These count what lies around that part.
    before: int = 0
    after: int = 0

    @property
    def full_length(self) -> int:
        return self.before + len(self.letters) + self.after

    def reverse_complement(self) -> "Record":
        letters = reverse_complement(self.letters)
        return Record(self.name, letters, self.description, self.after, self.before)
