"""Opens what a job is given, whether a file or Python's sequences, as a `Source`."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any, TypeAlias

from aligncli.core.alphabets import DNA
from aligncli.core.detection import share_of_bases
from aligncli.core.errors import DataError, UsageError
from aligncli.core.features import biopython_features
from aligncli.core.multiple_alignments import MultipleAlignment
from aligncli.core.options import TypedPath
from aligncli.core.primers import primer_bases
from aligncli.core.records import Annotation, Record, spelt_qualities
from aligncli.core.sources import Source
from aligncli.core.trees import GuideTree
from aligncli.formats.readers.alignments import GappedRecords, read_alignments
from aligncli.formats.readers.chunks import Chunk
from aligncli.formats.readers.records import ReadingOptions, RecordReader

if TYPE_CHECKING:
    from Bio.Seq import Seq
    from Bio.SeqRecord import SeqRecord

OneSequence: TypeAlias = "str | Seq | SeqRecord"
Sequences: TypeAlias = "OneSequence | Iterable[OneSequence] | Mapping[str, OneSequence]"
Input: TypeAlias = "Sequences | os.PathLike[str]"
AlignedInput: TypeAlias = "Input | MultipleAlignment"


class Letters(str):
    """A sequence that is meant as one, even if a file has the same name."""


def paths_among(inputs: Iterable[object], others: Sequence[str] = ()) -> list[str]:
    """The files that a run reads: those among its inputs, and the others."""
    paths = [*(os.fspath(each) for each in inputs if isinstance(each, os.PathLike)), *others]
    if paths.count("-") > 1:
        raise UsageError("standard input can be read only once; give '-' for one input at most")
    return paths


def as_option_input(given: AlignedInput) -> AlignedInput:
    """Where an option takes a file or sequences, a str is the file's path."""
    return TypedPath(given) if isinstance(given, str) else given


def open_tree(given: Any, names: Sequence[str]) -> GuideTree:
    """A guide tree from a path, from Newick text, or from a tree of `Bio.Phylo`."""
    from aligncli.formats.newick import read_tree

    if hasattr(given, "get_terminals"):
        from Bio.Phylo.BaseTree import Tree

        given = Tree(given.root).format("newick")  # which a clade lacks
    if isinstance(given, str) and given.rstrip().endswith(";") and not os.path.exists(given):
        return read_tree("the tree", names, given)
    return read_tree(os.fspath(given), names)


def open_source(given: AlignedInput, name: str, reading: ReadingOptions) -> Source:
    """One sequence is a literal, and several are like a file. Unnamed ones go by `name`."""
    if isinstance(given, os.PathLike):
        return RecordReader(os.fspath(given), reading).source()
    if type(given) is str and not given.isalpha() and os.path.isfile(given):
        raise UsageError(
            f"{given} is a file, but a str is taken as the {name} itself; give a pathlib.Path"
        )
    record_of = partial(_record, wants_features=reading.wants_features)
    if isinstance(given, MultipleAlignment):
        return Source("the alignment", [list(given.records)])
    if hasattr(given := _modern(given), "coordinates"):
        records = [
            replace(row, letters=row.letters.replace("-", "")) for row in _rows_of(given, name)
        ]
    elif hasattr(given, "items"):  # a mapping, or a Series of pandas
        records = [replace(record_of(each, name), name=str(key)) for key, each in given.items()]
    elif is_one_sequence(given) or isinstance(given, bytes) or not isinstance(given, Iterable):
        return _source(f"the {name}", [record_of(given, name)], reading, is_literal=True)
    else:
        records = [record_of(each, f"{name}{number}") for number, each in enumerate(given, 1)]
    if not records:
        raise DataError("the list of sequences is empty")
    return _source(f"the {name} list", records, reading, is_literal=False)


def refuse_name_as_database(given: Input, reading: ReadingOptions) -> None:
    """A str is a sequence, but BLAST's users name a database with one, such as "swissprot"."""
    if type(given) is not str or reading.is_free_text:
        return
    if os.path.isfile(given) or not (given.isupper() or share_of_bases(given) > 0.9):
        raise UsageError(
            f"{given[:40]!r} looks like a name, but a str is taken as the target itself; give a "
            "pathlib.Path for a file, or a Seq for such a sequence"
        )


def _modern(given: Any) -> Any:
    """An alignment of `Bio.AlignIO` as one of `Bio.Align`."""
    return given.alignment if hasattr(given, "get_alignment_length") else given


def _rows_of(alignment: Any, name: str) -> list[Record]:
    """The rows of a `Bio.Align.Alignment`, with their gaps."""
    return [
        _named(sequence, f"{name}{number + 1}", alignment[number])
        for number, sequence in enumerate(alignment.sequences)
    ]


def _source(name: str, records: list[Record], reading: ReadingOptions, is_literal: bool) -> Source:
    """Sequences are taken as they are, but for the marks on a primer's ends, which declare DNA."""
    declared = None
    for record in () if reading.is_free_text else records:
        if bases := primer_bases(record.letters, name if is_literal else record.name):
            record.letters, declared = bases, DNA
    return Source(name, [records], is_literal, declared)


def open_alignments(
    given: AlignedInput, reading: ReadingOptions, may_be_unaligned: bool = False
) -> list[GappedRecords]:
    """The alignments in a file, or the one that Python's rows make."""
    if isinstance(given, os.PathLike):
        return read_alignments(os.fspath(given), reading, may_be_unaligned)
    if hasattr(given := _modern(given), "coordinates"):
        return [GappedRecords.of("the alignment", Chunk(_rows_of(given, "row")))]
    source = open_source(given, "row", reading)
    if isinstance(given, MultipleAlignment):
        return [GappedRecords(source, given.rows, given.name, given.markup)]
    return [GappedRecords.of(source.name, Chunk(source.sample))]


def open_alignment(given: AlignedInput, reading: ReadingOptions) -> GappedRecords:
    """An input that must be one alignment."""
    return only_one(open_alignments(given, reading))


def only_one(alignments: Sequence[GappedRecords]) -> GappedRecords:
    """The one alignment of an input. Raises DataError if it has more."""
    first, *others = alignments
    if others:
        raise DataError(f"{first.source.name}: there are {len(others) + 1} alignments, not one")
    return first


def is_one_sequence(given: object) -> bool:
    """Whether it is a str, Seq or SeqRecord. Their methods tell, which spares importing them."""
    return isinstance(given, str) or hasattr(given, "reverse_complement")


def _record(sequence: object, name: str, wants_features: bool) -> Record:
    if not is_one_sequence(sequence):
        raise TypeError(f"{name} must be a str, Seq or SeqRecord, not {type(sequence).__name__}")
    record = _named(sequence, name, str(getattr(sequence, "seq", sequence)))
    scores = getattr(sequence, "letter_annotations", {}).get("phred_quality", ())
    record.qualities = spelt_qualities(scores)
    is_circle = getattr(sequence, "annotations", {}).get("topology") == "circular"
    given = getattr(sequence, "features", ()) if wants_features else ()
    features = list(biopython_features(given, record.name))
    record.annotation = Annotation(is_circle, features)
    return record


def _named(sequence: object, name: str, letters: str) -> Record:
    """A record with the ID and the description of a SeqRecord, or else with this name."""
    given = getattr(sequence, "id", None)
    name = given if given and given != "<unknown id>" else name
    header = getattr(sequence, "description", "").replace("<unknown description>", "")
    description = header.removeprefix(name).strip() if header.split()[:1] == [name] else header
    return Record(name, letters, description)
