"""Exact, fast sequence alignment. The names in `__all__` are public, and no others."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from aligncli.core.alignments import Alignment
    from aligncli.jobs.multiple import Msa
    from aligncli.jobs.pairs import EditDistance, Global, Lcs, Local
    from aligncli.jobs.searches import Occurrences, Search
    from aligncli.jobs.settings import Scoring
    from aligncli.core.errors import DataError, Note, UsageError
    from aligncli.core.multiple_alignments import MultipleAlignment

__version__ = "0.1.0"
__all__ = [
    "Alignment",
    "DataError",
    "EditDistance",
    "Global",
    "Lcs",
    "Local",
    "Msa",
    "MultipleAlignment",
    "Note",
    "Occurrences",
    "Scoring",
    "Search",
    "UsageError",
]

# A name is imported when it is first used, so that the command line starts quickly.
_HOMES = {
    "Alignment": "alignment",
    "Msa": "api.multiple",
    "MultipleAlignment": "multiple_alignment",
    "Scoring": "api.settings",
    **dict.fromkeys(["DataError", "Note", "UsageError"], "errors"),
    **dict.fromkeys(["EditDistance", "Global", "Lcs", "Local"], "api.pairs"),
    **dict.fromkeys(["Occurrences", "Search"], "api.searches"),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'aligncli' has no attribute {name!r}")
        return getattr(import_module(f"aligncli.{_HOMES[name]}"), name)
