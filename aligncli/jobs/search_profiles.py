"""The alignments that a profile search reads and saves. Only it imports this module, and NumPy."""

import os
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain

from aligncli.core.alphabets import Alphabet
from aligncli.core.errors import DataError, UsageError
from aligncli.core.multiple_alignments import MultipleAlignment
from aligncli.core.sources import Source, declared_by_all
from aligncli.engines.profiles.families import Family, family_of_alignment
from aligncli.formats.files import write_files
from aligncli.formats.output import Output
from aligncli.formats.readers.alignments import GappedRecords
from aligncli.formats.writers.multiple import MULTIPLE_WRITERS

_FORMATS_FOR_SEVERAL = "stockholm", "clustal"


class FamilySource(Source):
    """The alignments of one input. As a source, it gives their rows without gaps."""

    def __init__(self, alignments: Sequence[GappedRecords]) -> None:
        self._alignments = alignments
        sources = [each.source for each in alignments]
        declared = declared_by_all(source.declared for source in sources)
        samples = [source.sample for source in sources]
        super().__init__(sources[0].name, samples, declared=declared)

    def families(self, alphabet: Alphabet) -> Iterator[Family]:
        """One for each alignment. Unless it has an ID of its own, it is named after the file."""
        stem = os.path.basename(self.name).partition(".")[0].replace(" ", "_") or "profile"
        uses = Counter(rows.name for rows in self._alignments)
        for number, rows in enumerate(self._alignments, start=1):
            name = rows.name or stem
            if len(self._alignments) > 1 and not (rows.name and uses[name] == 1):
                name += f"_{number}"
            alignment = rows.alignment(alphabet, "; align it first, with `aligncli msa`")
            family = family_of_alignment(alignment, name)
            if not family.query.letters:
                raise DataError(f"{self.name}: no column has letters in half of the rows")
            yield family


def alignment_format(output: Output, count: int) -> str:
    """The format for so many alignments: Stockholm, unless the extension names another."""
    if output.named_format(MULTIPLE_WRITERS) is None:
        output.refuse_other_formats("end the name in .sto")
    chosen = output.choose_format([_FORMATS_FOR_SEVERAL[0], *MULTIPLE_WRITERS])
    if count > 1 and chosen not in _FORMATS_FOR_SEVERAL:
        raise UsageError(
            f"{output.file}: {chosen} holds one alignment, and there are {count:,} queries; "
            "end the name in .sto"
        )
    return chosen


def write_alignments(alignments: Sequence[MultipleAlignment], output: Output, chosen: str) -> None:
    """Saves the family of each query."""
    texts = (MULTIPLE_WRITERS[chosen](each, output.style()) for each in alignments)
    write_files([(output.file, chain.from_iterable(texts))])
