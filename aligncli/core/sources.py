"""An input as a stream of checked records, with a sample read ahead."""

from collections.abc import Iterable, Iterator
from itertools import chain

from aligncli.core.alphabets import Alphabet, hold_only
from aligncli.core.errors import DataError, UsageError
from aligncli.core.records import Record, total_letters

_SAMPLE_LETTERS = 2_000_000
_SAMPLE_RECORDS = 20_000


class Source:
    """One input, which can be read only once unless it is small. Its sample tells its alphabet."""

    def __init__(
        self,
        name: str,
        chunks: Iterable[list[Record]],
        is_literal: bool = False,
        declared: Alphabet | None = None,
    ) -> None:
        self.name = name
        self.is_literal = is_literal
        self.declared = declared  # the alphabet that the input itself says it has
        self.sample: list[Record] = []
        self._rest, self._is_read = iter(chunks), False
        self.is_all_sampled = self._read_sample()

    def _read_sample(self) -> bool:
        letters = 0
        for chunk in self._rest:
            self.sample += chunk
            if letters > _SAMPLE_LETTERS or len(self.sample) > _SAMPLE_RECORDS:
                return False
            letters += total_letters(chunk)
        return True

    def unchecked(self) -> Iterator[list[Record]]:
        """The records, some at a time, whatever characters they hold."""
        if self._is_read and not self.is_all_sampled:
            raise UsageError(
                f"{self.name} has been read, so these results are used up; run the job again"
            )
        self._is_read = True
        return chain([self.sample], self._rest)

    def records(self, alphabet: Alphabet) -> Iterator[Record]:
        """The records one by one. A character outside the alphabet is an error."""
        return chain.from_iterable(self.chunks(alphabet))

    def chunks(self, alphabet: Alphabet) -> Iterator[list[Record]]:
        """The records, some at a time. A character outside the alphabet is an error."""
        for chunk in self.unchecked():
            self.check(chunk, alphabet)
            yield chunk

    def check(self, records: list[Record], alphabet: Alphabet) -> None:
        """Raises DataError if any of these has a character outside the alphabet."""
        sequences = [record.letters for record in records]
        is_valid = alphabet.is_open or hold_only(sequences, "".join(alphabet.groups))
        if not is_valid and (invalid := alphabet.invalid_characters("".join(sequences))):
            record = next(record for record in records if invalid[0] in record.letters)
            raise self._refusal(record, invalid[0], alphabet)

    def _refusal(self, record: Record, character: str, alphabet: Alphabet) -> DataError:
        place = self.name if self.is_literal else f"{self.name}, record {record.name}"
        _, position = record.span(0, record.letters.index(character) + 1)
        owner, remedy = f"the {alphabet.name} alphabet", "--alphabet"
        if alphabet.matrix_name:
            owner, remedy = f"the matrix {alphabet.matrix_name}", "matrix"
        return DataError(
            f"{place}, letter {position}: {character!r} is not in {owner}; "
            f"correct it, or choose another {remedy}"
        )


def declared_by_all(declared: Iterable[Alphabet | None]) -> Alphabet | None:
    """The alphabet of an input whose parts each declare one or none, if they all agree."""
    distinct = set(declared)
    return distinct.pop() if len(distinct) == 1 else None
