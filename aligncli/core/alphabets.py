"""Which letters exist, which are the same or opposite, and their codes in the kernels."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any, SupportsIndex

from aligncli import native
from aligncli.core.errors import DataError

NeutralPairs = frozenset[tuple[str, str]]  # of letters that are no evidence either way
_MOST_CODES = 256
ASCII = "".join(map(chr, range(128)))
_NO_CODE = 255
_BASES = b"ACGTURYKMBDHVacgturykmbdhv"
_DNA_COMPLEMENTS = bytes.maketrans(_BASES, b"TGCAAYRMKVHDBtgcaayrmkvhdb")
_RNA_COMPLEMENTS = bytes.maketrans(_BASES, b"UGCAAYRMKVHDBugcaayrmkvhdb")


class TooManyLettersError(DataError):
    """Two texts share more characters than a byte has codes."""


@dataclass(frozen=True, eq=False)
class Alphabet:
    """The letters of a run. Code asks for its traits, and only tables are keyed by its name."""

    name: str
    groups: Sequence[str]  # the characters of each letter; with none, any character is a letter
    unit: str = "characters"  # of a length
    has_strands: bool = False
    is_protein: bool = False
    ambiguity_codes: Mapping[str, str] = field(default_factory=dict)  # and what each stands for
    unknown: str = ""  # the code that stands for any residue
    matrix_name: str = ""  # of a matrix that has narrowed the letters down to its own

    def __reduce_ex__(self, protocol: SupportsIndex) -> str | tuple[Any, ...]:
        """A copy of a usual alphabet is that alphabet, as they are compared by identity."""
        is_usual = ALPHABETS.get(self.name) is self
        return self.name.upper() if is_usual else super().__reduce_ex__(protocol)

    @property
    def is_text(self) -> bool:
        """Whether the letters are not residues."""
        return not (self.has_strands or self.is_protein)

    @cached_property
    def is_open(self) -> bool:
        """Whether any character is a letter, so that codes are given out pair by pair."""
        return not self.groups

    @cached_property
    def letters(self) -> str:
        """One spelling of each letter, in the order of their codes."""
        return "".join(group[0] for group in self.groups)

    @cached_property
    def unknown_code(self) -> bytes:
        """The code of N or X, or nothing where a matrix leaves that letter out."""
        return self.encode(self.unknown) if self.unknown in self.letters else b""

    def encode(self, letters: str) -> bytes:
        """The codes that the kernels take."""
        if letters.isascii():  # bytes translate several times faster than strings
            return letters.encode().translate(self._ascii_codes)
        return letters.translate(self._codes).encode("latin-1")

    def fold(self, letters: str) -> str:
        """One spelling for all the characters that are the same letter."""
        return letters.translate(self._folds)

    def invalid_characters(self, letters: str) -> str:
        """Those of the characters that are outside the alphabet."""
        if self.is_open:
            return ""
        if letters.isascii() and not letters.encode().translate(None, self._ascii_members):
            return ""
        return letters.translate(dict.fromkeys(self._codes))

    def for_comparing(self, queries: str, targets: str) -> "Alphabet":
        """An alphabet that can encode both sides, also where this one is open."""
        if not self.is_open:
            return self
        in_queries, in_targets = set(queries), set(targets)
        # A character on one side only never matches, so all of those can share a code.
        unshared = ["".join(in_queries - in_targets), "".join(in_targets - in_queries)]
        groups = [*sorted(in_queries & in_targets), *filter(None, unshared)]
        if len(groups) > _MOST_CODES:
            raise TooManyLettersError(
                f"the texts share {len(in_queries & in_targets)} different characters; "
                f"the limit is {_MOST_CODES - 2}"
            )
        return replace(self, groups=groups or [" "])

    @cached_property
    def _codes(self) -> dict[int, int]:
        return {ord(each): code for code, group in enumerate(self.groups) for each in group}

    @cached_property
    def _folds(self) -> dict[int, str]:
        return {character: self.letters[code] for character, code in self._codes.items()}

    @cached_property
    def _ascii_codes(self) -> bytes:
        return bytes(self._codes.get(byte, 0) for byte in range(256))

    @cached_property
    def _ascii_members(self) -> bytes:
        return bytes(character for character in self._codes if character < 128)


def _either_case(groups: Iterable[str]) -> list[str]:
    return [group + group.lower() for group in groups]


_NUCLEOTIDE_CODES = {"R": "AG", "Y": "CT", "S": "CG", "W": "AT", "K": "GT", "M": "AC"}
_NUCLEOTIDE_CODES |= {"B": "CGT", "D": "AGT", "H": "ACT", "V": "ACG", "N": "ACGT"}
_AMINO_ACIDS = "ARNDCQEGHILKMFPSTWYV"

DNA = Alphabet(
    "dna",
    _either_case(["A", "C", "G", "TU", *_NUCLEOTIDE_CODES]),
    "nt",
    has_strands=True,
    ambiguity_codes=_NUCLEOTIDE_CODES,
    unknown="N",
)
# A pattern may also hold inosine, which pairs with any base, so it shares the code of N.
DNA_PATTERNS = replace(DNA, groups=[*DNA.groups[:-1], "NnIi"])
PROTEIN = Alphabet(
    "protein",
    _either_case(f"{_AMINO_ACIDS}BZXJUO*"),
    "aa",
    is_protein=True,
    ambiguity_codes={"B": "DN", "Z": "EQ", "J": "IL", "X": f"{_AMINO_ACIDS}UO"},
    unknown="X",
)
TEXT = Alphabet("text", [])
ALPHABETS = {alphabet.name: alphabet for alphabet in (DNA, PROTEIN, TEXT)}


def for_patterns(alphabet: Alphabet) -> Alphabet:
    """The letters that a pattern may have, with the codes that they have in `alphabet`."""
    return DNA_PATTERNS if alphabet.has_strands else alphabet


def hold_only(sequences: list[str], characters: str) -> bool:
    """Whether all that the sequences hold is both in ASCII and among these characters."""
    return native.are_encodable(sequences, _marks_of(characters))


def encode_all(sequences: list[str], alphabet: Alphabet) -> "native.Sequences":
    """Valid sequences as the kernels take them."""
    if (encoded := native.encode(sequences, alphabet.encode(ASCII))) is not None:
        return encoded
    return native.Sequences(alphabet.encode("".join(sequences)), list(map(len, sequences)))


@lru_cache(maxsize=16)
def _marks_of(members: str) -> bytes:
    return bytes(0 if character in members else _NO_CODE for character in ASCII)


def complement_codes(alphabet: Alphabet) -> bytes:
    """For each code, that of the letter on the other strand. Without strands, it is its own."""
    letters = alphabet.letters
    return alphabet.encode(reverse_complement(letters)[::-1] if alphabet.has_strands else letters)


def reverse_complement(letters: str) -> str:
    """The other strand. RNA stays RNA, which its beginning tells."""
    head = letters[:1000]
    is_rna = ("U" in head or "u" in head) and not ("T" in head or "t" in head)
    complements = _RNA_COMPLEMENTS if is_rna else _DNA_COMPLEMENTS
    return letters.encode().translate(complements)[::-1].decode()
