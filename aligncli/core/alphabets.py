"""Which letters exist, which of them count as the same, and their codes in the kernels."""

from collections.abc import Iterable

from aligncli.core.errors import DataError

_MOST_CODES = 256


class TooManyLettersError(DataError):
    pass


class Alphabet:
    """Each group of characters is one letter. An alphabet with no groups takes any character."""

    def __init__(self, name: str, groups: Iterable[str], owner: str = "") -> None:
        self.name = name
        self.owner = owner or f"the {name} alphabet"
        self.groups = list(groups)
        self.letters = "".join(group[0] for group in self.groups)
        self._codes = {
            ord(character): code for code, group in enumerate(self.groups) for character in group
        }
        self._folds = {character: self.letters[code] for character, code in self._codes.items()}
        self._removals = dict.fromkeys(self._codes)
        # Bytes translate several times faster than strings.
        self._ascii_codes = bytes(self._codes.get(byte, 0) for byte in range(256))
        self._ascii_members = bytes(character for character in self._codes if character < 128)

    def encode(self, letters: str) -> bytes:
        if letters.isascii():
            return letters.encode().translate(self._ascii_codes)
        return letters.translate(self._codes).encode("latin-1")

    def fold(self, letters: str) -> str:
        """One spelling for all the characters that are the same letter."""
        return letters.translate(self._folds)

    def strangers(self, letters: str) -> str:
        """The characters that are outside the alphabet."""
        if not self.groups:
            return ""
        if letters.isascii() and not letters.encode().translate(None, self._ascii_members):
            return ""
        return letters.translate(self._removals)

    def restricted_to(self, letters: Iterable[str], owner: str) -> "Alphabet":
        kept = set(letters)
        return Alphabet(self.name, (group for group in self.groups if group[0] in kept), owner)

    def for_comparing(self, queries: str, targets: str) -> "Alphabet":
        """An alphabet that can encode both sides, also where this one is open."""
        if self.groups:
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
        return Alphabet(self.name, groups or [" "])


def _either_case(groups: Iterable[str]) -> list[str]:
    return [group + group.lower() for group in groups]


DNA = Alphabet("dna", _either_case(["A", "C", "G", "TU", *"RYSWKMBDHVN"]))
# A pattern may also hold inosine, which pairs with any base, so it shares the code of N.
DNA_PATTERNS = Alphabet("dna", [*DNA.groups[:-1], "NnIi"])
PROTEIN = Alphabet("protein", _either_case("ARNDCQEGHILKMFPSTWYVBZXJUO*"))
TEXT = Alphabet("text", [])
ALPHABETS = {alphabet.name: alphabet for alphabet in (DNA, PROTEIN, TEXT)}

# The letters that each code stands for, by alphabet.
AMBIGUITY_CODES = {
    "dna": {
        "R": "AG",
        "Y": "CT",
        "S": "CG",
        "W": "AT",
        "K": "GT",
        "M": "AC",
        "B": "CGT",
        "D": "AGT",
        "H": "ACT",
        "V": "ACG",
        "N": "ACGT",
    },
    "protein": {
        "B": "DN",
        "Z": "EQ",
        "J": "IL",
        "X": "".join(letter for letter in PROTEIN.letters if letter not in "BZJX*"),
    },
}


def for_patterns(alphabet: Alphabet) -> Alphabet:
    """The letters that a pattern may have, with the codes that they have in `alphabet`."""
    return DNA_PATTERNS if alphabet.name == "dna" else alphabet
