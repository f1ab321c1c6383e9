"""What the user asked of an occurrence search."""

from dataclasses import dataclass


@dataclass(frozen=True)
class OccurrenceOptions:
    edits: int | None = None
    hamming: bool = False
    circular: bool = False
    all_ends: bool = False
    best: bool = False
    ambiguous_text: bool = False
