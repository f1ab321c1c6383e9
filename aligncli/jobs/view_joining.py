"""Joins the alignments that `view` is given, side by side by ID."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from aligncli.core.errors import DataError, note
from aligncli.core.multiple_alignments import MultipleAlignment
from aligncli.core.records import Record
from aligncli.jobs.msa_notes import listed


class Part(NamedTuple):
    """One of the alignments, and its columns among those of all."""

    file: str
    alignment: MultipleAlignment
    columns: slice


def parts_of(files: Sequence[str], alignments: Sequence[MultipleAlignment]) -> list[Part]:
    """The alignments, end to end."""
    parts, start = [], 0
    for file, alignment in zip(files, alignments, strict=True):
        parts.append(Part(file, alignment, slice(start, start + alignment.length)))
        start += alignment.length
    return parts


def joined(parts: Sequence[Part]) -> MultipleAlignment:
    """A row for each ID, in the order in which they appear, with gaps where a part lacks it."""
    alignments = [part.alignment for part in parts]
    if len(parts) == 1:
        return alignments[0]
    counts = Counter(name for each in alignments for name in each.names)
    _check_ids(parts, counts)
    by_name = [
        (dict(zip(each.names, each.rows, strict=True)), "-" * each.length) for each in alignments
    ]
    rows = ["".join(own.get(name, gaps) for own, gaps in by_name) for name in counts]
    records = [Record(name, row.replace("-", "")) for name, row in zip(counts, rows, strict=True)]
    whole = MultipleAlignment(records, rows, alignments[0].alphabet)
    confidences = [each.confidence for each in alignments]
    if None in confidences:
        return whole
    return whole.with_confidence([percent for each in confidences for percent in each or ()])


def _check_ids(parts: Sequence[Part], counts: Counter[str]) -> None:
    for file, alignment, _ in parts:
        [(name, count)] = Counter(alignment.names).most_common(1)
        if count > 1:
            raise DataError(
                f"{file}: alignments are joined by ID, but {name} is repeated; keep one row for "
                "each, or add --whole-header if the rest of the header tells them apart"
            )
        if all(counts[name] == 1 for name in alignment.names):
            raise DataError(
                f"{file}: alignments are joined by ID, but no other has any of its IDs, such as "
                f"{name}; give the rows of one sample or species the same ID in every file"
            )
    if lacking := [name for name, count in counts.most_common()[::-1] if count < len(parts)]:
        rarest = [f"{name} (in {counts[name]:,})" for name in lacking]
        note(
            f"some of the {len(parts):,} alignments have no row for "
            f"{listed(rarest, len(rarest))}; gaps stand there"
        )
