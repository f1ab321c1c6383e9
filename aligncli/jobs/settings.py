"""What every job takes: its settings, its scoring, and sequences from Python."""

import os
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import TYPE_CHECKING, TypeAlias

from aligncli.core.errors import DataError, UsageError
from aligncli.formats.readers.scoring_files import load_matrix, read_gap_table
from aligncli.core.sources import Source, choose_alphabet
from aligncli.runtime.memory import Memory
from aligncli.core.records import Record
from aligncli.core.alphabets import ALPHABETS, Alphabet
from aligncli.scoring.ambiguity import AMBIGUITY_RULES
from aligncli.scoring.gaps import LogGaps
from aligncli.scoring.numbers import parse_cost, parse_number
from aligncli.scoring.scheme import PRESETS, ScoringOptions

if TYPE_CHECKING:
    from Bio.Seq import Seq
    from Bio.SeqRecord import SeqRecord

Number: TypeAlias = float | Decimal
FilePath: TypeAlias = str | os.PathLike[str]
OneSequence: TypeAlias = "str | Seq | SeqRecord"
Sequences: TypeAlias = "OneSequence | Iterable[OneSequence] | Mapping[str, OneSequence]"

_LEAST_WHOLE_NUMBERS = {"edits": 0} | dict.fromkeys(
    ["threads", "max_memory", "top", "max_hits", "word_size"], 1
)


def require_choice(name: str, value: object, choices: Collection[object]) -> None:
    if value not in choices:
        raise UsageError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}")


def as_score(
    name: str, value: Number, parse: Callable[[Number], Decimal] = parse_number
) -> Decimal:
    try:
        return parse(value)
    except ValueError as error:
        raise UsageError(f"{name}: {error}") from error


def as_cost(name: str, value: Number) -> Decimal:
    return as_score(name, value, parse_cost)


class Scoring(ScoringOptions):
    """The scoring options of the command line. What is left out follows the alphabet."""

    def __init__(
        self,
        *,
        match: Number | None = None,
        mismatch: Number | None = None,
        transition: Number | None = None,
        matrix: FilePath | None = None,
        gap: Number | None = None,
        gap_open: Number | None = None,
        gap_extend: Number | None = None,
        gap_log: tuple[Number, Number] | None = None,
        gap_table: FilePath | None = None,
        preset: str | None = None,
        ambiguous: str | None = None,
    ) -> None:
        require_choice("ambiguous", ambiguous, (None, *AMBIGUITY_RULES))
        require_choice("preset", preset, (None, *PRESETS))
        super().__init__(
            None if match is None else as_score("match", match),
            None if mismatch is None else as_score("mismatch", mismatch),
            None if transition is None else as_score("transition", transition),
            None if matrix is None else load_matrix(os.fspath(matrix)),
            None if gap is None else as_cost("gap", gap),
            None if gap_open is None else as_cost("gap_open", gap_open),
            None if gap_extend is None else as_cost("gap_extend", gap_extend),
            None if gap_log is None else LogGaps(*(as_cost("gap_log", each) for each in gap_log)),
            None if gap_table is None else read_gap_table(os.fspath(gap_table)),
            preset,
            ambiguous,
        )


@dataclass(frozen=True, kw_only=True)
class Settings:
    alphabet: str = "auto"
    threads: int = 1
    max_memory: int | None = None  # bytes

    def __post_init__(self) -> None:
        require_choice("alphabet", self.alphabet, ("auto", *ALPHABETS))
        for name, least in _LEAST_WHOLE_NUMBERS.items():
            value = getattr(self, name, None)
            if value is not None and not (isinstance(value, int) and value >= least):
                raise UsageError(f"{name} must be a whole number from {least}, not {value!r}")
        if not isinstance(getattr(self, "scoring", ScoringOptions()), ScoringOptions):
            raise UsageError("scoring must be a Scoring, such as Scoring(matrix='BLOSUM62')")

    @property
    def _memory(self) -> Memory:
        return Memory() if self.max_memory is None else Memory(self.max_memory)

    def _choose_alphabet(self, sources: Sequence[Source], implied: Alphabet | None) -> Alphabet:
        return choose_alphabet(sources, ALPHABETS.get(self.alphabet), implied)


def source_of(sequences: Sequences, name: str) -> Source:
    """One sequence is like a literal, and several are like a file. Unnamed ones are numbered."""
    if isinstance(sequences, str) and not sequences.isalpha() and os.path.isfile(sequences):
        raise UsageError(
            f"{sequences} is a file, but a str is taken as the {name} itself; read it with "
            "Bio.SeqIO, or give a database as a pathlib.Path"
        )
    if isinstance(sequences, Mapping):
        records = [replace(_record(each, name), name=str(key)) for key, each in sequences.items()]
    elif _is_one(sequences) or isinstance(sequences, bytes) or not isinstance(sequences, Iterable):
        return Source(f"the {name}", [[_record(sequences, name)]], is_literal=True)
    else:
        records = [_record(each, f"{name}{number}") for number, each in enumerate(sequences, 1)]
    if not records:
        raise DataError("the list of sequences is empty")
    return Source(f"the {name} list", [records])


def _is_one(sequences: object) -> bool:
    # Their own methods tell Biopython's classes, which spares importing them.
    return isinstance(sequences, str) or hasattr(sequences, "reverse_complement")


def _record(sequence: object, name: str) -> Record:
    if not _is_one(sequence):
        raise TypeError(f"{name} must be a str, Seq or SeqRecord, not {type(sequence).__name__}")
    given = getattr(sequence, "id", None)
    name = given if given and given != "<unknown id>" else name
    return Record(name, str(getattr(sequence, "seq", sequence)))
