"""What a Sanger trace holds beside its base caller's calls: second peaks, and a person's edits."""

from collections.abc import Mapping, Sequence
from typing import Any

from aligncli.core.alphabets import DNA

# Of the highest peak. An allele in half of the molecules stands well above this, and noise below.
_LEAST_SHARE = 0.35
_REACH = 3  # samples on each side of a call, about a quarter of the way to the next
_EDITED_QUALITY = 60
_CHANNELS = "DATA9", "DATA10", "DATA11", "DATA12"  # as the sequencer has processed them
_CODES = {frozenset(bases): code for code, bases in DNA.ambiguity_codes.items()}


def with_edits(
    letters: str, qualities: Sequence[int], peaks: str, tags: Mapping[str, Any]
) -> tuple[str, Sequence[int], str]:
    """The same three with the edited calls, which are trusted. `peaks` has the second peaks too."""
    edited = tags.get("PBAS1")
    edited = edited.decode("latin-1").upper() if isinstance(edited, bytes) else ""
    if edited in ("", letters.upper()):
        return letters, qualities, peaks
    from difflib import SequenceMatcher

    scores, mixed = [_EDITED_QUALITY] * len(edited) if qualities else [], list(edited)
    matcher = SequenceMatcher(None, letters.upper(), edited, autojunk=False)
    for old, new, size in matcher.get_matching_blocks():
        scores[new : new + size] = qualities[old : old + size]
        mixed[new : new + size] = peaks[old : old + size]
    return edited, scores, "".join(mixed)


def with_second_peaks(letters: str, tags: Mapping[str, Any]) -> str:
    """The called bases, with the IUPAC code of both wherever another base has a peak too."""
    places, order = tags.get("PLOC2"), tags.get("FWO_1")
    signals = [tags.get(tag) for tag in _CHANNELS]
    if not (isinstance(order, bytes) and sorted(order) == sorted(b"ACGT")):
        return letters
    if not all(isinstance(each, tuple) for each in (places, *signals)):
        return letters
    channels: dict[str, Any] = dict(zip(order.decode(), signals, strict=True))
    called = list(letters)
    for index, (letter, place) in enumerate(zip(letters, places or (), strict=False)):
        windows = {
            base: signal[max(place - _REACH, 0) : place + _REACH + 1]
            for base, signal in channels.items()
        }
        if letter not in windows or not all(windows.values()):
            continue
        # The slope of a neighbouring peak is highest at an edge of the window.
        peaks = {
            base: max(window)
            for base, window in windows.items()
            if base != letter and max(window) > max(window[0], window[-1])
        }
        second = max(peaks, key=peaks.__getitem__, default=None)
        if second and peaks[second] >= _LEAST_SHARE * max(windows[letter]):
            called[index] = _CODES[frozenset(letter + second)]
    return "".join(called)
