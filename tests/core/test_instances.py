from dataclasses import dataclass, field

import pytest

from aligncli import native
from aligncli.core.alignments import Alignment
from aligncli.core.instances import from_columns
from aligncli.core.records import Record


def test_instances_equal_those_made_one_by_one():
    columns = ["one", "two"], ["ACGT", ""], ["a gene", ""]
    records = from_columns(Record, *columns)
    assert records == list(map(Record, *columns))
    scores = [3, 0.5]
    assert from_columns(Alignment, records, reversed(records), scores) == list(
        map(Alignment, records, reversed(records), scores)
    )
    assert from_columns(Record, [], []) == []


def test_columns_must_be_equally_long():
    with pytest.raises(ValueError, match="differ in length"):
        from_columns(Record, ["one", "two"], ["ACGT"])


def test_a_class_that_needs_its_init_is_refused():
    @dataclass(slots=True)
    class WithFactory:
        name: str
        parts: list = field(default_factory=list)

    @dataclass
    class WithoutSlots:
        name: str = ""

    for kind in WithFactory, WithoutSlots, Record:
        with pytest.raises(TypeError):
            from_columns(kind, ["one"])


def test_a_slot_of_another_class_is_refused():
    class Borrower:
        name = Record.name

    with pytest.raises(TypeError):
        native.instances(Borrower, ["name"], [("one",)], ())
