"""The ranges of a BED file."""

from collections import defaultdict

from aligncli.core.errors import DataError
from aligncli.core.views import Span
from aligncli.formats.readers.chunks import excerpt
from aligncli.formats.readers.streams import display_name, read_lines


def read_bed(path: str) -> dict[str, list[Span]]:
    """The slices of each sequence. Columns after the third are passed over."""
    ranges = defaultdict[str, list[Span]](list)
    for number, line in enumerate(read_lines(path), 1):
        words = line.split()
        if not words or words[0].startswith("#") or words[0] in ("track", "browser"):
            continue
        cells = [each.strip() for each in line.split("\t")]
        name, start, end, *_ = *(cells if len(cells) > 2 else words), "", ""
        if not ranges and "start" in start.lower():  # a header, as a spreadsheet has
            continue
        if not (start.isdecimal() and end.isdecimal() and len(end) < 20 and len(start) < 20):
            cause = "is not BED, whose lines have an ID, a start counted from 0, and an end"
        elif int(start) >= int(end):
            cause = "holds no base; BED counts its start from 0, and its end from 1"
        else:
            ranges[name].append((int(start), int(end)))
            continue
        raise DataError(f"{display_name(path)}, line {number}: {excerpt(line)} {cause}")
    return ranges
