"""Opens the reference of `compare`, and gives its records their genes."""

from collections import Counter
from dataclasses import replace
from typing import TypeVar

from aligncli.core.alphabets import DNA
from aligncli.core.detection import sure_alphabet
from aligncli.core.errors import DataError, note
from aligncli.core.records import Annotation, Record, total_letters
from aligncli.core.sources import Source
from aligncli.core.translation import parse_genetic_code
from aligncli.engines.comparison.double_peaks import folded
from aligncli.engines.comparison.masking import Masks
from aligncli.engines.comparison.spans import size_of, union
from aligncli.formats.readers.bed import read_bed
from aligncli.formats.readers.gff import annotation_of, read_gff
from aligncli.formats.readers.streams import display_name
from aligncli.runtime.memory import Memory

_BYTES_PER_BASE, _BYTES_PER_RECORD = 16, 1000  # with the index, as measured on bacteria
_Said = TypeVar("_Said")


def require_dna(source: Source) -> Source:
    """Refuses proteins, which would otherwise fail at their first letter that is no base."""
    alphabet = sure_alphabet(source, False)
    if alphabet and alphabet.is_protein:
        raise DataError(
            f"{source.name}: this is protein, and compare is for DNA; for proteins, use "
            "aligncli global SAMPLE REFERENCE --columns query,differences"
        )
    return source


def reference_records(
    source: Source, gff_path: str | None, are_circles: bool, memory: Memory
) -> list[Record]:
    """The records that have letters, in upper case and with all their features.

    The memory counts them, and their index, as taken.
    """
    records = []
    for record in require_dna(source).records(DNA):
        size = _BYTES_PER_BASE * len(record.letters) + _BYTES_PER_RECORD
        memory.require(size, f"the index of {source.name}")
        memory.used += size
        records += [replace(record, letters=folded(record.letters))] * bool(record.letters)
    if not records:
        raise DataError(f"{source.name}: there are no bases in it")
    [(name, count)] = Counter(each.name for each in records).most_common(1)
    if count > 1:
        raise DataError(f"{source.name}: the ID {name} is repeated; give each record its own")
    added = _by_record(read_gff(gff_path, memory), gff_path, records) if gff_path else {}
    for record in records:
        is_circle, file = are_circles or record.annotation.is_circle, source.name
        record.annotation = Annotation(is_circle, record.annotation.features)
        if gff_path and record.name in added:
            record.annotation = annotation_of(added[record.name], record.letters, is_circle)
            file = display_name(gff_path)
        _check_features(record, file)
    return records


def reference_masks(path: str, records: list[Record]) -> Masks:
    """The ranges of a BED file."""
    ranges = read_bed(path)
    by_name, masks = _by_record(ranges, path, records) if ranges else {}, {}
    for number, record in enumerate(records):
        if spans := union(by_name.get(record.name, ())):
            if spans[-1][1] > len(record.letters):
                raise DataError(
                    f"{display_name(path)}: a range ends at {spans[-1][1]:,}, but {record.name} "
                    f"has only {len(record.letters):,} bases; use the mask of this very sequence"
                )
            masks[number] = spans
    if not masks:
        note(f"{display_name(path)}: there are no ranges in it, so nothing is masked")
    elif sum(map(size_of, masks.values())) == total_letters(records):
        raise DataError(f"{display_name(path)}: it masks the whole reference, so nothing is left")
    return masks


def _by_record(found: dict[str, _Said], path: str, records: list[Record]) -> dict[str, _Said]:
    """What a file says of each record, under that record's name."""
    file, names = display_name(path), {each.name for each in records}
    # An accession is often written with its version in one file, and without it in the other.
    by_accession = {each.name.partition(".")[0]: each.name for each in records}
    owners = {
        name: name if name in names else by_accession.get(name.partition(".")[0])
        for name in found
        if name in names
        or (
            len(by_accession) == len(names)
            and by_accession.get(name.partition(".")[0]) not in found
        )
    }
    if len(records) == len(found) == 1 and not any(owners.values()):
        [name], owner = found, records[0].name
        note(f"{file} describes {name}, and the reference is {owner}; they are taken as the same")
        return {owner: found[name]}
    matched = {owner: found[name] for name, owner in owners.items() if owner}
    strays = [name for name in found if not owners.get(name)]
    if not matched:
        raise DataError(
            f"{file}: none of its sequence IDs, such as {strays[0]}, is among the reference's, "
            f"such as {records[0].name}; rename them to agree"
        )
    if strays and len(matched) < len(records):
        note(f"{file}: the reference has no record {strays[0]}, so its features are left out")
    return matched


def _check_features(target: Record, file: str) -> None:
    length = len(target.letters)
    for feature in target.annotation.features:
        end = max(part.end for part in feature.parts)
        if end > length * (2 if target.annotation.is_circle else 1):
            raise DataError(
                f"{file}: {feature.name} ends at {end:,}, but {target.name} has only {length:,} "
                "bases; use the annotation of this very sequence, or --circular if it is a circle"
            )
    for code in {each.genetic_code for each in target.annotation.features} - {None}:
        try:
            parse_genetic_code(code or 0)
        except ValueError as error:
            raise DataError(f"{file}, record {target.name}: {error}") from error
