from contextlib import closing

import pytest

from aligncli.runtime import spool


@pytest.mark.parametrize("in_memory", [1, 1 << 20])
def test_items_can_be_added_after_a_reading_that_stopped_early(monkeypatch, in_memory):
    monkeypatch.setattr(spool, "_MOST_BYTES_IN_MEMORY", in_memory)
    with closing(spool.Spool()) as items:
        items.append(["first"])
        items.append("second" * 9000)
        assert next(iter(items)) == ["first"]
        items.append(3)
        assert list(items) == list(items) == [["first"], "second" * 9000, 3]
