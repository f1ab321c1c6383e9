"""Tell DNA from protein, once for a run, from a sample of every input."""

import re
from collections.abc import Sequence

from aligncli.core.alphabets import DNA, PROTEIN, TEXT, Alphabet
from aligncli.core.errors import DataError, note
from aligncli.core.records import Record
from aligncli.core.sources import Source

_PLAIN_BASES = dict.fromkeys(map(ord, "ACGTUNacgtun"))
_SPACES_AND_DASHES = re.compile(r"[\s-]")
_PEPTIDE = re.compile("[ACDEFGHIKLMNPQRSTVWY]+")
_SAMPLE_RECORDS = 2000
_SAMPLE_LETTERS = 5000
# No protein this long is nine tenths A, C, G, T and N.
_SURELY_DNA_LENGTH = 50
_SURELY_DNA_LITERAL = 15


def choose_alphabet(
    sources: Sequence[Source], named: Alphabet | None, implied: Alphabet | None
) -> Alphabet:
    """The alphabet that the user named, else that of their matrix, else that of the inputs."""
    if named:
        return named
    if all(source.is_literal for source in sources):
        declared = next((source.declared for source in sources if source.declared), None)
        return (
            implied or declared or detect_in_literals([each.sample[0].letters for each in sources])
        )
    if implied and implied.is_text:
        return implied
    detected = detect_in_files(sources)
    if implied and implied.is_protein and detected.has_strands:
        note("the input looks like dna, but the matrix is for protein, so it is read as protein")
    return implied or detected


def sure_alphabet(source: Source, is_among_literals: bool) -> Alphabet | None:
    """DNA or protein, if one input is surely that. Beside another literal, GATTACA is a peptide."""
    if source.declared:
        return source.declared
    look = _look_of_file(source.name, source.sample)
    if is_among_literals:
        letters = source.sample[0].letters
        is_text = PROTEIN.invalid_characters(letters) or letters.istitle()
        if is_text or (look is DNA and len(letters) < _SURELY_DNA_LITERAL):
            return None
    return look


def detect_in_files(sources: Sequence[Source], *known: tuple[str, Alphabet]) -> Alphabet:
    """The alphabet of files, from what each declares or else its first records, or as `known`."""
    undeclared = [source for source in sources if not source.declared]
    looks = {_look_of_file(each.name, each.sample): each.name for each in reversed(undeclared)}
    for name, alphabet in (
        *((each.name, each.declared) for each in sources if each.declared),
        *known,
    ):
        looks[DNA if alphabet.has_strands else PROTEIN] = name
    if DNA in looks and PROTEIN in looks:
        raise DataError(
            f"{looks[DNA]} looks like dna, but {looks[PROTEIN]} looks like protein; "
            "aligncli search translates DNA to compare it with protein. If they are of one kind, "
            "name it with --alphabet"
        )
    if PROTEIN in looks:
        return PROTEIN
    if DNA in looks:
        return DNA
    return _by_majority([letters for each in undeclared for letters in _sample(each.sample)])


def detect_in_literals(literals: Sequence[str]) -> Alphabet:
    """The alphabet of sequences given by themselves. Unlike files, they may be text."""
    joined = "".join(literals)
    if joined.isascii() and not joined.encode().translate(None, b"ACGTUNacgtun"):
        return DNA
    if not DNA.invalid_characters(joined) and (
        any(_look_of(letters) is DNA for letters in literals if len(letters) >= 8)
        or _by_majority(literals) is DNA
    ):
        return DNA
    bare = _SPACES_AND_DASHES.sub("", joined)
    if bare != joined and bare and (not bare.translate(_PLAIN_BASES) or _PEPTIDE.fullmatch(bare)):
        note("spaces or dashes make these sequences text; remove them to align dna or protein")
    is_a_word = any(len(letters) > 1 and letters.istitle() for letters in literals)
    return TEXT if is_a_word or PROTEIN.invalid_characters(joined) else PROTEIN


def _sample(records: Sequence[Record]) -> list[str]:
    return [record.letters[:_SAMPLE_LETTERS] for record in records[:_SAMPLE_RECORDS]]


def share_of_bases(letters: str) -> float:
    """How many of the letters are A, C, G, T, U or N, from 0 to 1."""
    return 1 - len(letters.translate(_PLAIN_BASES)) / len(letters) if letters else 1


def _unmasked(letters: str) -> str:
    """Some programs mask DNA with X too, so it says nothing where enough other letters are left."""
    others = letters.replace("X", "").replace("x", "")
    return others if len(others) >= _SURELY_DNA_LENGTH else letters


def _by_majority(sequences: Sequence[str]) -> Alphabet:
    return DNA if share_of_bases(_unmasked("".join(sequences))) >= 0.6 else PROTEIN


def _look_of(letters: str) -> Alphabet | None:
    """None if it has only IUPAC codes, but many of them ambiguous: a primer or a peptide."""
    if not letters:
        return None
    letters = _unmasked(letters)
    mostly_bases = share_of_bases(letters) >= 0.9
    if mostly_bases and len(letters) >= _SURELY_DNA_LENGTH:
        return DNA  # a stray letter is then reported, and does not turn it into protein
    if any(map(str.isalpha, DNA.invalid_characters(letters))):
        return PROTEIN
    return DNA if mostly_bases else None


def _look_of_file(name: str, records: Sequence[Record]) -> Alphabet | None:
    looks = list(zip(map(_look_of, _sample(records)), records, strict=False))
    proteins = [record for look, record in looks if look is PROTEIN]
    dna = [record for look, record in looks if look is DNA]
    if not proteins:
        is_dna = dna and _by_majority(_sample(records)) is DNA
        return DNA if is_dna else None
    long_dna = [record for record in dna if len(record.letters) >= _SURELY_DNA_LENGTH]
    # Large protein sets do hold the odd repeat of glycine, alanine and threonine.
    if 20 * len(long_dna) > len(proteins):
        raise DataError(
            f"{name}: record {long_dna[0].name} looks like dna, but record {proteins[0].name} "
            "looks like protein; if they are of one kind, name it with --alphabet"
        )
    return PROTEIN
