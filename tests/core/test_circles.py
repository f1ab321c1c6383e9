"""The arithmetic of circles, against positions counted one by one."""

from itertools import product

import pytest

from aligncli.core import circles
from aligncli.core.records import Annotation, Record

LETTERS = "ACGTN"


@pytest.mark.parametrize("length", [1, 4, 5])
def test_spans_are_split_and_sliced_across_the_origin(length):
    letters = LETTERS[:length]
    for start, size in product(range(-length, 2 * length), range(3 * length)):
        positions = [each % length for each in range(start, start + size)]
        parts = circles.split_span(start, start + size, length)
        assert [each for part in parts for each in range(*part)] == positions
        assert circles.split_span(start, start + size, length, "-") == parts[::-1]
        sliced = circles.letters_in(letters, start, start + size)
        assert sliced == "".join(letters[each] for each in positions)


@pytest.mark.parametrize("length", [1, 4, 5])
def test_the_shortest_offset_leads_there_within_half_a_circle(length):
    for start, end in product(range(2 * length), repeat=2):
        offset = circles.shortest_offset(start, end, length)
        assert circles.wrapped(start + offset, length) == circles.wrapped(end, length)
        assert 2 * abs(offset) <= length


def test_ends_and_points_at_the_origin():
    assert [circles.wrapped_end(end, 5) for end in (1, 5, 6, 10)] == [1, 5, 1, 5]
    assert circles.split_span_or_point(5, 5, 5) == [(5, 5)]
    assert circles.at_both_ends(3, 5, 5) == [(3, 5)]
    assert circles.at_both_ends(3, 6, 5) == [(3, 6), (-2, 1)]


@pytest.mark.parametrize(
    ("letters", "reach", "expected"), [("", 2, ""), ("ACG", 1, "GACGA"), ("AC", 9, "AC" * 4)]
)
def test_unrolling_repeats_the_ends(letters, reach, expected):
    circle = Record("circle", letters, annotation=Annotation(is_circle=True))
    assert circles.unrolled(circle, reach).letters == expected
