"""Tell a line of sequence letters from a line of words, which has the same characters."""

import re

from aligncli.core.primers import PRIMES

_NOT_LETTERS = re.compile(rf"[\s\d.*~?!{PRIMES}\u2010-\u2015-]+")
_BASES = re.compile(r"[ACGTUN]*", re.I)
_BASES_AND_CODES = re.compile(r"[ACGTUNRYKMSWBDHV]*", re.I)
_PRIMER_END = re.compile(rf"[35][{PRIMES}]")
# O and U are common in words, but nearly absent from proteins.
_RESIDUES = re.compile(r"(?i:[ACGTUN]+)|[A-NP-TV-Z]+|[A-Z]{10,}|[A-Za-z]{20,}")
_WORD = re.compile(r"[Oo]|\b[A-Z][a-z]{2,}\b")
_NAME_OR_MARKUP = re.compile(r"""[A-Za-z]\d|\d[A-Za-z]|[_,;:=/"<>({\[]""")
_LONGEST_WORD = 14
_SURELY_BLOCKS = 4  # so many words in a row hardly ever have one length


def is_prose(line: str) -> bool:
    """Whether a line with spaces may be words, such as an error message that a download left."""
    if len(line.split(None, 1)) < 2:
        return False
    letters, words = _NOT_LETTERS.sub("", line), _words(line)
    if _BASES.fullmatch(letters) or max(map(len, words)) > _LONGEST_WORD or _width(words) == 10:
        return False
    if _WORD.search(line):
        return True
    if len(words) == 1 or _width(words) == 1 or _PRIMER_END.search(line):
        return False
    if _width(words) and (len(words) >= _SURELY_BLOCKS or _BASES_AND_CODES.fullmatch(letters)):
        return False
    return not line.isupper() or "U" in line


def looks_like_letters(line: str) -> bool:
    """Whether a line in the place of a comment or a title may be a piece of a sequence."""
    letters = _NOT_LETTERS.sub("", line)
    if not _RESIDUES.fullmatch(letters) or is_prose(line):
        return False
    return may_be_bare_sequence(line) or (len(letters) >= 10 and _width(_words(line)) > 0)


def may_be_bare_sequence(line: str) -> bool:
    """Whether a line can be letters alone, with no name or other field beside them."""
    if _NAME_OR_MARKUP.search(line):
        return False
    words = _words(line)
    if len(words) <= 1 or _BASES.fullmatch(_NOT_LETTERS.sub("", line)):
        return True
    is_in_blocks = _width(words) in (1, 3, 10) and not is_prose(line)
    return is_in_blocks or min(map(len, words)) > _LONGEST_WORD


def _words(line: str) -> list[str]:
    return [word for word in line.split() if not word.isdigit()]


def _width(words: list[str]) -> int:
    """The width of the blocks, of which only the last may be short, or 0 if they are uneven."""
    width = len(words[0])
    return (
        width if len(words[-1]) <= width and all(len(word) == width for word in words[:-1]) else 0
    )
