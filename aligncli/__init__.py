"""Exact, fast sequence alignment. The names in `__all__` are public, and no others."""

from importlib import import_module
from typing import TYPE_CHECKING

from aligncli.core.version import __version__ as __version__

if TYPE_CHECKING:
    from aligncli.core.alignments import Alignment as Alignment
    from aligncli.core.comparisons import Comparison as Comparison
    from aligncli.core.comparisons import Difference as Difference
    from aligncli.core.errors import DataError as DataError
    from aligncli.core.errors import Note as Note
    from aligncli.core.errors import UsageError as UsageError
    from aligncli.core.multiple_alignments import MultipleAlignment as MultipleAlignment
    from aligncli.formats.output import Output as Output
    from aligncli.jobs.cluster import Cluster as Cluster
    from aligncli.jobs.compare import Compare as Compare
    from aligncli.jobs.dotplot import Dotplot as Dotplot
    from aligncli.jobs.index import Index as Index
    from aligncli.jobs.msa import Msa as Msa
    from aligncli.jobs.occurrences import Occurrences as Occurrences
    from aligncli.jobs.pairwise import EditDistance as EditDistance
    from aligncli.jobs.pairwise import Lcs as Lcs
    from aligncli.jobs.pcr import Pcr as Pcr
    from aligncli.jobs.score import Score as Score
    from aligncli.jobs.scored_pairs import Global as Global
    from aligncli.jobs.scored_pairs import Local as Local
    from aligncli.jobs.scoring import Scoring as Scoring
    from aligncli.jobs.search import Search as Search
    from aligncli.jobs.textbook import Bwt as Bwt
    from aligncli.jobs.textbook import Suffixes as Suffixes
    from aligncli.jobs.textbook import Tourist as Tourist
    from aligncli.jobs.view import View as View

# A name is imported when it is first used, so that the command line starts quickly.
_PUBLIC = {
    "core.alignments": ["Alignment"],
    "core.comparisons": ["Comparison", "Difference"],
    "core.errors": ["DataError", "Note", "UsageError"],
    "core.multiple_alignments": ["MultipleAlignment"],
    "formats.output": ["Output"],
    "jobs.cluster": ["Cluster"],
    "jobs.compare": ["Compare"],
    "jobs.dotplot": ["Dotplot"],
    "jobs.index": ["Index"],
    "jobs.msa": ["Msa"],
    "jobs.pairwise": ["EditDistance", "Lcs"],
    "jobs.scored_pairs": ["Global", "Local"],
    "jobs.pcr": ["Pcr"],
    "jobs.score": ["Score"],
    "jobs.scoring": ["Scoring"],
    "jobs.occurrences": ["Occurrences"],
    "jobs.search": ["Search"],
    "jobs.textbook": ["Bwt", "Suffixes", "Tourist"],
    "jobs.view": ["View"],
}

if not TYPE_CHECKING:
    _HOMES = {name: module for module, names in _PUBLIC.items() for name in names}
    __all__ = sorted(_HOMES)

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'aligncli' has no attribute {name!r}")
        globals()[name] = getattr(import_module(f"aligncli.{_HOMES[name]}"), name)
        return globals()[name]
