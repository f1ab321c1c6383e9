"""Lets the command load Biopython's FASTA parser without the rest of Bio.SeqIO.

That package imports every format and NumPy, which would double the time of a small job, and the
parser brings in the genetic codes, which take long to build. This changes how the whole process
imports, so it is for the command and never for the library.
"""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from threading import RLock
from types import ModuleType

# Each module that waits, and the part of it that must work meanwhile.
_DEFERRED = {"Bio.SeqIO": "Bio.SeqIO.FastaIO", "Bio.Data.CodonTable": None}


def defer_biopython_formats() -> None:
    """From here on, each of those modules sets itself up only when one of its names is used."""
    sys.meta_path.insert(0, _Finder())


class _Finder:
    """Gives those modules the deferring loader, if they are installed as ordinary source files."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path, target) if name in _DEFERRED else None
        if spec is None or not isinstance(spec.loader, SourceFileLoader):
            return None
        spec.loader = _DeferringLoader(name, spec.loader.path)
        return spec


class _DeferringLoader(SourceFileLoader):
    """Runs a module's code at the first use of a name that it defines."""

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
                raise AttributeError(f"module {self.name!r} has no attribute {name!r}")
            return names[name]

        try:
            if part := _DEFERRED[self.name]:
                import_module(part)
        except (ImportError, AttributeError):  # this Biopython's parser needs its package
            set_up(module)
        else:
            names["__getattr__"] = look_up
