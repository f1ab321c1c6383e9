import pytest

from aligncli.native.selection import available_kernel_sets, kernel_module


@pytest.fixture(params=available_kernel_sets())
def kernel_set(request, monkeypatch):
    """Runs a test once on each kernel set that this CPU has."""
    monkeypatch.setenv("ALIGNCLI_SIMD", request.param)
    kernel_module.cache_clear()
    yield request.param
    kernel_module.cache_clear()
