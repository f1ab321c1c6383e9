"""The faults that are the user's to fix. Each message names the place and the cause."""

import warnings
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_MOST_KEPT_NOTES = 20
_kept_notes: ContextVar[list[str]] = ContextVar("notes")
_subject = ContextVar("subject", default="")


class DataError(Exception):
    """Input that cannot be used, or output that cannot be written."""


class LimitError(DataError):
    """Input that is beyond an engine, which gives the fact. `jobs/advice.py` adds the flags."""

    def __init__(self, limit: str, fact: str) -> None:
        super().__init__(limit, fact)
        self.limit, self.fact = limit, fact

    def __str__(self) -> str:
        return self.fact


class UsageError(Exception):
    """Options that make no sense, alone or together."""


class ClosedPipeError(Exception):
    """The reader of the output has seen enough and gone."""


class Note(UserWarning):
    """Something the user should know, which does not stop the work."""


def note(message: str) -> None:
    """Tells the user something, as a warning of the class `Note`."""
    kept, subject = _kept_notes.get(None), _subject.get()
    if not message.startswith(subject):
        message = f"{subject}: {message}"
    if kept is not None and len(kept) < _MOST_KEPT_NOTES and message not in kept:
        kept.append(message)
    warnings.warn(message, Note, stacklevel=2)


class LimitedNotes:
    """Gives only the first note of each kind, or the first few, where any record might get one."""

    def __init__(self, most: int = 1) -> None:
        self.most, self.counts = most, Counter[str]()

    def note(self, kind: str, message: str) -> None:
        """Counts a note, and gives it unless there have been enough of its kind."""
        self.counts[kind] += 1
        if self.counts[kind] <= self.most:
            note(message)


@contextmanager
def keeping_notes(kept: list[str] | None = None) -> Iterator[None]:
    """Also adds the notes that are given meanwhile to a list, or to a new one, for a page."""
    token = _kept_notes.set([] if kept is None else kept)
    try:
        yield
    finally:
        _kept_notes.reset(token)


@contextmanager
def naming_notes(subject: str) -> Iterator[None]:
    """Begins each note that is given meanwhile with the name of what it is about."""
    token = _subject.set(subject)
    try:
        yield
    finally:
        _subject.reset(token)


def kept_notes() -> list[str]:
    """The list that `keeping_notes` is filling."""
    return _kept_notes.get([])


@contextmanager
def missing_extra(extra: str, package: str, purpose: str) -> Iterator[None]:
    """Turns a failed import into advice. To install the extra itself would compile all again."""
    try:
        yield
    except ImportError as error:
        raise DataError(
            f"{purpose} needs {error.name}, which comes with the extra aligncli[{extra}]; "
            f"to add it, run: pip install {package}"
        ) from error
