"""Seeding a tandem repeat takes work in proportion to its length."""

import pytest
from engines.similarity.test_seeded_shortcuts import extensions, tandem_pair


@pytest.mark.parametrize("wear", [0, 0.05])
@pytest.mark.parametrize("period", [1, 6, 171])
def test_four_times_the_repeat_takes_about_four_times_the_work(period, wear):
    short, long = (extensions(*tandem_pair(period, wear, size))[0].work for size in (8000, 32_000))
    assert short < long < 7 * short
