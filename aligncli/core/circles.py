"""Lets a search for linear targets see across the origin of a circle.

The circle is unrolled, with some of its end before its start and some of its start after its end.
A hit near the origin then shows more than once, and only the one that starts in the middle counts.
"""

from aligncli.core.alignments import Alignment
from aligncli.core.records import Record
from aligncli.core.views import View

MOST_SIGHTINGS = 4  # of one hit: before the record, in it, and twice after it


def unrolled(record: Record, reach: int) -> Record:
    """A circle with room for hits of up to `reach` letters. Any other record stays as it is."""
    if not record.is_circle:
        return record
    letters = record.letters
    before, after = min(reach, len(letters)), min(reach, 2 * len(letters))
    joined = letters[len(letters) - before :] + letters + (2 * letters[:after])[:after]
    return Record(record.name, joined, record.description, view=View(-before, -after))


def is_first_sighting(hit: Alignment) -> bool:
    """Whether a hit starts within its target, and not in a part that unrolling has added."""
    return 0 <= hit.target_span[0] < hit.target.full_length
