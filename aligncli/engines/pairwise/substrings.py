"""Longest common substrings, from the suffix array of both sequences and its LCP array."""

from aligncli import native
from aligncli.core.alignments import Alignment
from aligncli.core.errors import DataError
from aligncli.core.paths import NO_PATH, Path
from aligncli.core.records import Record
from aligncli.engines.pairwise.aligner import Aligner
from aligncli.engines.pairwise.batches import Batch, Budget
from aligncli.engines.pairwise.optima import Optima

_BYTES_PER_LETTER = 32
_MOST_LETTERS = 2 * 10**9


class SubstringAligner(Aligner):
    """Finds a longest common substring of each pair."""

    _path_budget = _score_budget = Budget(1_000_000_000, 512)

    def optima(self, best: Alignment, monitor: "native.Monitor") -> Optima:
        """A path for each distinct longest common substring."""
        paths = self._longest(best.query, best.target, monitor)
        return len(paths), paths

    def _align_forward(self, batch: Batch, monitor: "native.Monitor") -> list[Alignment]:
        paths = [self._longest(*pair, monitor)[0] for pair in zip(*batch.pairs(), strict=True)]
        return list(map(Alignment, *batch.pairs(), (path.matches for path in paths), paths))

    def _longest(self, query: Record, target: Record, monitor: "native.Monitor") -> list[Path]:
        """Each distinct longest substring where it first occurs in both, in target order."""
        import numpy
        from pydivsufsort import divsufsort

        size, name = len(query.letters) + len(target.letters), f"{query.name} against {target.name}"
        if size > _MOST_LETTERS:
            raise DataError(
                f"{name}: the search for a substring takes {_MOST_LETTERS:,} letters in all"
            )
        self.request.memory.require(_BYTES_PER_LETTER * size, name)
        alphabet = self.alphabet.for_comparing(query.letters, target.letters)
        one, other = map(alphabet.encode, (query.letters, target.letters))
        separator = next(code for code in range(256) if code not in other)
        text = bytearray().join([one, bytes([separator]), other])
        suffixes = divsufsort(text)
        shared = numpy.empty_like(suffixes)
        native.fill_lcp_array(text, suffixes, shared, monitor)
        shared, in_target = shared[:-1], suffixes > len(one)
        is_mixed = in_target[:-1] != in_target[1:]
        length = int(shared[is_mixed].max(initial=0))
        if not length:
            return [NO_PATH]
        # The suffixes that begin with one substring are neighbours.
        bounds = numpy.concatenate([[0], numpy.flatnonzero(shared < length) + 1, [len(text)]])
        inside = numpy.flatnonzero(is_mixed & (shared == length))
        places = []
        for after in numpy.unique(bounds.searchsorted(inside, "right")):
            group = suffixes[bounds[after - 1] : bounds[after]]
            places.append((int(group[group > len(one)].min()) - len(one) - 1, int(group.min())))
        return [
            Path(row, row + length, column, column + length, f"{length}=", length, 0, 0, 0)
            for column, row in sorted(places)
        ]
