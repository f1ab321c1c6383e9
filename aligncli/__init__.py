"""Exact, fast sequence alignment. The names in `__all__` are public, and no others."""

import re
from importlib import import_module

__version__ = "0.3.0"

# The stub lists the names for type checkers. Here each is imported only when it is first used, so
# that the command line starts quickly.
_STUB = __spec__.loader.get_data(f"{__path__[0]}/__init__.pyi").decode()
_HOMES = {name: module for module, name in re.findall(r"from (\S+) import (\w+)", _STUB)}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'aligncli' has no attribute {name!r}")
    globals()[name] = getattr(import_module(_HOMES[name]), name)
    return globals()[name]
