import os

import pytest

from aligncli.native.selection import available_kernel_sets, kernel_module

FORCED = os.environ.get("ALIGNCLI_SIMD")


@pytest.fixture(params=[FORCED] if FORCED else available_kernel_sets())
def kernel_set(request, monkeypatch):
    """Runs a test once on each kernel set that this CPU has, unless one is forced."""
    monkeypatch.setenv("ALIGNCLI_SIMD", request.param)
    kernel_module.cache_clear()
    yield request.param
    kernel_module.cache_clear()
