import pytest

from aligncli.core.prefixes import common_prefix


@pytest.mark.parametrize(
    ("texts", "prefix"),
    [
        (["clone_F"], "clone_F"),
        (["clone_R", "clone2", "clone_F"], "clone"),
        (["MKW", "MK"], "MK"),
        (["MKW", "AKW"], ""),
        (["MKW", ""], ""),
    ],
)
def test_common_prefix(texts, prefix):
    assert common_prefix(*texts) == prefix
