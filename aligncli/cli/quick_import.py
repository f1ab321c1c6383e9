"""Lets the command load Biopython's FASTA parser without the rest of Bio.SeqIO.

That package imports every format and NumPy, which would double the time of a small job. This
changes how the whole process imports, so it is for the command and never for the library.
"""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from threading import RLock
from types import ModuleType

_PACKAGE, _PARSER = "Bio.SeqIO", "Bio.SeqIO.FastaIO"


def defer_biopython_formats() -> None:
    """From here on, Bio.SeqIO sets itself up only when one of its own names is asked for."""
    sys.meta_path.insert(0, _Finder())


class _Finder:
    """Gives Bio.SeqIO the deferring loader, if it is installed as ordinary source files."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path, target) if name == _PACKAGE else None
        if spec is None or not isinstance(spec.loader, SourceFileLoader):
            return None
        spec.loader = _DeferringLoader(name, spec.loader.path)
        return spec


class _DeferringLoader(SourceFileLoader):
    """Runs a package's `__init__` at the first use of a name that it defines."""

    def exec_module(self, module: ModuleType) -> None:
        names, lock, set_up = vars(module), RLock(), super().exec_module
        has_begun = False

        def look_up(name: str) -> object:
            nonlocal has_begun
            with lock:
                if not has_begun and not name.startswith("__"):
                    has_begun = True
                    set_up(module)
            if name not in names:
                raise AttributeError(f"module {_PACKAGE!r} has no attribute {name!r}")
            return names[name]

        try:
            import_module(_PARSER)
        except (ImportError, AttributeError):  # this Biopython's parser needs its package
            set_up(module)
        else:
            names["__getattr__"] = look_up
