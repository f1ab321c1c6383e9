"""The ways to read a sequence: on its strands, and for DNA against protein in its frames."""

from collections.abc import Iterable
from functools import cache
from itertools import product
from typing import NamedTuple

from aligncli import native
from aligncli.core.alphabets import DNA, PROTEIN, reverse_complement
from aligncli.core.records import Record
from aligncli.core.views import View

_CODES_IN_A_TABLE = 16  # for each letter of a codon
_RESIDUES = bytes.maketrans(bytes(range(len(PROTEIN.letters))), PROTEIN.letters.encode())


def parse_genetic_code(given: str | int) -> int:
    """The number of one of NCBI's tables. Raises ValueError, with the reason."""
    from Bio.Data.CodonTable import unambiguous_dna_by_id as tables

    if str(given) not in map(str, tables):
        raise ValueError(f"NCBI has no genetic code {given}; it has {', '.join(map(str, tables))}")
    return int(given)


class Frames(NamedTuple):
    """How one side of a comparison is read: on which strands, and with any genetic code."""

    signs: str = "+"
    genetic_code: int | None = None

    @property
    def step(self) -> int:
        """The letters of the input that make one aligned letter."""
        return 3 if self.genetic_code else 1

    @property
    def number(self) -> int:
        """How many frames a sequence has. Without translation, each strand is one."""
        return len(self.signs) * self.step

    def of_record(self, record: Record) -> list[Record]:
        """The record in each frame."""
        if not self.genetic_code:
            return [record.on_strand(sign) for sign in self.signs]
        count = len(record.letters)
        frames = self.of_codes(native.Sequences(DNA.encode(record.letters), [count]))
        return [
            Record(
                record.name,
                residues(frames.codes(frame, 0, self.length(frame, count))),
                record.description,
                view=self.view(frame, record.view, count),
                origin=record,
            )
            for frame in range(self.number)
        ]

    def of_records(self, records: Iterable[Record]) -> list[Record]:
        """All the frames of one record, then those of the next."""
        return [frame for record in records for frame in self.of_record(record)]

    def of_codes(self, dna: "native.Sequences") -> "native.Sequences":
        """The translations of encoded DNA: all the frames of one sequence, then of the next."""
        tables = [(codon_table(self.genetic_code, sign), sign == "-") for sign in self.signs]
        return native.translate(dna, tables)

    def length(self, frame: int, count: int) -> int:
        """The whole codons in one frame of `count` bases."""
        return max(count - frame % 3, 0) // 3

    def view(self, frame: int, bases: View, count: int) -> View:
        """The view of one translated frame, from the view of `count` bases."""
        strand = bases if self.signs[frame // 3] == "+" else bases.flipped()
        start = min(frame % 3, count)
        return strand.part(start, start + 3 * self.length(frame, count), count)._replace(step=3)


def residues(codes: bytes) -> str:
    """The letters of encoded protein."""
    return codes.translate(_RESIDUES).decode()


def start_codons(genetic_code: int) -> list[str]:
    """Those of the table, and GTG, with which many bacterial genes begin whatever is asked for."""
    from Bio.Data.CodonTable import unambiguous_dna_by_id

    return sorted({*unambiguous_dna_by_id[genetic_code].start_codons, "GTG"})


def translation(bases: str, genetic_code: int) -> str:
    """The residues of the whole codons, from the first base on."""
    codes = Frames("+", genetic_code).of_codes(native.Sequences(DNA.encode(bases), [len(bases)]))
    return residues(codes.codes(0, 0, len(bases) // 3))


@cache
def codon_table(genetic_code: int, sign: str) -> bytes:
    """The residue for each three letters of the forward strand, as read on the given strand.

    As in BLAST, a codon with ambiguity codes is X unless all that it may be give the same residue.
    """
    from Bio.Data.CodonTable import unambiguous_dna_by_id

    amino_acids = unambiguous_dna_by_id[genetic_code].forward_table
    plain = {}
    for bases in product("ACGT", repeat=3):
        codon = "".join(bases)
        plain[bases] = amino_acids.get(codon if sign == "+" else reverse_complement(codon), "*")
    letters = DNA.letters.ljust(_CODES_IN_A_TABLE, DNA.unknown)
    meanings = [DNA.ambiguity_codes.get(letter, letter) for letter in letters]
    table = []
    for choices in product(meanings, repeat=3):
        possible = set(map(plain.__getitem__, product(*choices)))
        table.append(possible.pop() if len(possible) == 1 else PROTEIN.unknown)
    return PROTEIN.encode("".join(table))
