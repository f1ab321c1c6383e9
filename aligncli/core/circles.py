"""The arithmetic of circular sequences.

A span across the origin ends above the sequence's length. Engines and writers use this module to
wrap, split and measure such spans.
"""

from aligncli.core.records import Record
from aligncli.core.views import Span, View

MOST_SIGHTINGS = 4  # of one hit: before the record, in it, and twice after it


def wrapped(position: int, length: int) -> int:
    """A position counted from 0, or the start of a span, brought within the circle."""
    return position % length


def wrapped_end(position: int, length: int) -> int:
    """A position counted from 1, or the end of a span, brought within the circle."""
    return (position - 1) % length + 1


def shortest_offset(start: int, end: int, length: int) -> int:
    """The shorter way round from `start` to `end`, which is negative if it goes backwards."""
    return (end - start + length // 2) % length - length // 2


def laps(start: int, end: int, length: int) -> list[tuple[int, int, int]]:
    """The parts of a span between origins, each after the position of the origin before it."""
    origins = range(start - start % length, end, length) if start < end else ()
    return [(origin, max(origin, start), min(origin + length, end)) for origin in origins]


def split_span(start: int, end: int, length: int, strand: str = "+") -> list[Span]:
    """The parts of a span within the circle, in the order of a strand. An empty span has none."""
    parts = [(low - origin, high - origin) for origin, low, high in laps(start, end, length)]
    return parts if strand == "+" else parts[::-1]


def split_span_or_point(start: int, end: int, length: int) -> list[Span]:
    """As `split_span`, but an empty span, such as the site of an insertion, is kept."""
    return split_span(start, end, length) or [(start, end)]


def at_both_ends(start: int, end: int, length: int) -> list[Span]:
    """A span and, if it crosses the origin, its copy that starts below 0."""
    return [(start, end), (start - length, end - length)] if end > length else [(start, end)]


def letters_in(letters: str, start: int, end: int) -> str:
    """A slice of a sequence, which may run across its origin."""
    if 0 <= start <= end <= len(letters):
        return letters[start:end]
    return "".join(letters[low:high] for low, high in split_span(start, end, len(letters)))


def unrolled(record: Record, reach: int) -> Record:
    """A circle as a linear record that holds every hit of up to `reach` letters.

    A hit near the origin is then found more than once. A record that is no circle stays as it is.
    """
    if not record.is_circle:
        return record
    letters = record.letters
    before, after = min(reach, len(letters)), min(reach, 2 * len(letters))
    joined = letters_in(letters, -before, len(letters) + after)
    return Record(record.name, joined, record.description, view=View(-before, -after))
