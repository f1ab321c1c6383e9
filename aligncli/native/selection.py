"""Choose the kernel set: the widest that the CPU has, unless ALIGNCLI_SIMD names another."""

import os
from functools import cache
from importlib import import_module
from types import ModuleType


class KernelSetError(ValueError):
    """ALIGNCLI_SIMD names a kernel set that this CPU cannot run."""


@cache
def available_kernel_sets() -> list[str]:
    """The kernel sets that this CPU can run, slowest first."""
    return list(import_module("_aligncli.cpu").kernel_sets())


def kernel_set() -> str:
    """The name of the kernel set in use."""
    available = available_kernel_sets()
    name = os.environ.get("ALIGNCLI_SIMD", "").strip().lower() or available[-1]
    if name not in available:
        raise KernelSetError(
            f"ALIGNCLI_SIMD is {name!r}, but the kernel sets for this CPU are "
            + ", ".join(available)
        )
    return name


@cache
def kernel_module() -> ModuleType:
    """The extension module of the kernel set in use."""
    return import_module(f"_aligncli.{kernel_set()}")
