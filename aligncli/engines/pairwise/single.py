"""One short pair at a time, for Python programs that call `align` in a loop."""

from collections.abc import Callable
from string import ascii_letters

from aligncli import native
from aligncli.core.alignments import Alignment
from aligncli.core.alphabets import Alphabet
from aligncli.core.display import Printer
from aligncli.core.paths import as_path
from aligncli.core.records import Record

_REFUSED = 255


def plain_alphabet(alphabet: Alphabet) -> Alphabet:
    """An alphabet with fixed codes. An open one is cut down to the ASCII letters."""
    return alphabet.for_comparing(ascii_letters, ascii_letters)


class SinglePairs:
    """A kernel that is prepared once and kept, with no batch, thread or source around it."""

    printer: Printer | None = None  # for its results

    def __init__(
        self,
        alphabet: Alphabet,
        scoring: "native.Scoring",
        mode: str,
        result: Callable[[int, int, int], float],
        finds_strand: bool = False,
    ) -> None:
        """`result` makes the job's score from the kernel's, and the lengths of the two sides."""
        # A pair with ambiguity codes is refused, and goes through a batch, which counts them.
        refused = alphabet.ambiguity_codes
        codes = bytearray([_REFUSED]) * 256
        for code, group in enumerate(alphabet.groups):
            for character in group:
                if character.isascii() and group[0] not in refused:
                    codes[ord(character)] = code
        self._kernel = native.PairAligner(scoring, native.Mode[mode], bytes(codes), finds_strand)
        self._result = result

    def align(self, query: str, target: str) -> Alignment | None:
        """The best alignment, or None for a pair that is long or has other letters."""
        found = self._kernel.align(query, target)
        if found is None:
            return None
        score = self._result(found[0], len(query), len(target))
        best = Alignment(Record("query", query), Record("target", target), score, as_path(found[1]))
        best.printer = self.printer
        return best
