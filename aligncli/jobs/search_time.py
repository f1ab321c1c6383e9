"""Tells the user at the start if a search will take long, and what would be quicker."""

from collections.abc import Sequence

from aligncli.core.errors import note
from aligncli.core.records import Record
from aligncli.engines.similarity.pipeline import SimilaritySearch
from aligncli.native.selection import kernel_set

_LONG_SECONDS = 600
# Cells of the table that one thread of an AMD EPYC gets through in a second, in Swiss-Prot.
_CELLS_PER_SECOND = {
    "sw": {"portable": 3e9, "avx2": 2.2e10, "avx512": 4.4e10},
    "blast": {"portable": 6e10, "avx2": 4e11, "avx512": 5e11},
}
_SLOWER_FOR_DNA = 3  # whose scores need wider lanes


def note_long_search(
    method: str,
    search: SimilaritySearch,
    queries: Sequence[Record],
    database_letters: int,
    rounds: int,
    threads: int,
) -> None:
    """The time is an estimate from the sizes of the inputs. That of DNA seeds cannot be told."""
    alphabet = search.scheme.alphabet
    if method not in _CELLS_PER_SECOND or not (alphabet.is_protein or method == "sw"):
        return
    strands = len(search.query_frames.signs) * len(search.target_frames.signs)
    cells = sum(len(query.letters) for query in queries) * database_letters * strands * rounds
    seconds = cells / _CELLS_PER_SECOND[method][kernel_set()] / threads
    if not alphabet.is_protein:
        seconds *= _SLOWER_FOR_DNA
    if seconds <= _LONG_SECONDS:
        return
    remedy = ""
    if not alphabet.is_text and (alphabet.is_protein or rounds == 1):
        quicker = "fast" if alphabet.is_protein else "blast"
        remedy = f"; --method {quicker} is much quicker, but can miss weak hits"
    note(f"this search will take about {_in_words(seconds)}{remedy}")


def _in_words(seconds: float) -> str:
    if seconds < 5400:
        return f"{max(5 * round(seconds / 300), 10)} minutes"
    hours = round(seconds / 3600)
    return f"{hours} hours" if hours < 48 else f"{round(hours / 24):,} days"
