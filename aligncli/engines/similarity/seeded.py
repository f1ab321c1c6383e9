"""Seed and extend, as in BLAST: any number of HSPs for each pair, and none guaranteed."""

from collections.abc import Iterator
from functools import cache

from aligncli import native
from aligncli.core.errors import DataError
from aligncli.core.paths import as_path
from aligncli.engines.similarity import tuning
from aligncli.engines.similarity.hits import Hsp
from aligncli.engines.similarity.seeding import Seeder
from aligncli.engines.similarity.targets import TranslatedBlock
from aligncli.engines.similarity.tasks import HitsByQuery, SearchTask, TooManyHspsError, chunks_of
from aligncli.runtime.threads import shared_out

_HIGHEST_SCORE = 1 << 62  # that the kernel takes


class SeededMethod:
    """Finds HSPs by extending the k-mers that a query and a target share."""

    bytes_per_hsp = 2000  # as each ungapped one may become a hit in Python

    def __init__(self, seeder: Seeder) -> None:
        self.seeder, self.takes = seeder, seeder.takes
        self.group_size, self.block_size = tuning.SEEDED_TASK_SIZES[seeder.scheme.alphabet.name]
        masking = "on" if seeder.masking else "off"
        self.description = f"blast (word size {seeder.word_size}, masking {masking})"

    def rounds(
        self, task: SearchTask, so_far: HitsByQuery, monitor: "native.Monitor"
    ) -> Iterator[list[Hsp]]:
        """One round, which extends all the ungapped HSPs with gaps."""
        kernel, ungapped = self.ungapped_hsps(task, monitor)
        rows = kernel.extend(task.targets.codes, ungapped, least_scores(task), monitor)
        hsps = as_hsps(task, rows)
        del ungapped, rows  # the hits need their memory
        yield task.rescored(hsps, monitor)

    def ungapped_hsps(
        self, task: SearchTask, monitor: "native.Monitor"
    ) -> "tuple[native.SeededSearch, list[native.Hsps]]":
        """Seeds every pair, and extends the seeds without gaps. The kernel can take them on."""
        codes = task.targets.codes
        is_translated = isinstance(task.targets, TranslatedBlock)
        strictness = self.seeder.strictness(task.selection.evalue, is_translated)
        most = task.request.memory.free // (self.bytes_per_hsp * task.request.threads)
        try:
            kernel = self.seeder.kernel([each.record for each in task.queries], strictness)
            if task.targets.longest <= tuning.SEEDED_CHUNK:
                return kernel, [kernel.hsps(codes, None, most, monitor)]
            chunks = chunks_of(task.targets.lengths, tuning.SEEDED_CHUNK, 0, tuning.SEEDED_OVERLAP)
            ungapped = shared_out(
                lambda run: kernel.hsps(codes, run, most, monitor), chunks, task.threads
            )
        except MemoryError as error:
            raise TooManyHspsError from error
        except OverflowError as error:
            raise DataError(str(error)) from error
        return kernel, ungapped


def as_hsps(task: SearchTask, rows: "list[tuple[int, int, int, native._Path]]") -> list[Hsp]:
    """The gapped alignments that a kernel gave, with their scores in the user's units."""
    number = task.scheme.scale.number
    return [Hsp(query, target, number(units), as_path(path)) for query, target, units, path in rows]


def least_scores(task: SearchTask) -> list[int]:
    """For each query, the least score that any target of the task could report."""
    classes = task.targets.length_classes
    selection, unit = task.selection, task.scheme.scale.number(1)

    @cache
    def least_score(length: int) -> int:
        least = min(selection.least_score(length, each, task.seen) for each in classes)
        return min(int(least / unit * (1 - 1e-9)), _HIGHEST_SCORE)

    lengths = [each.length for each in task.queries]
    if task.scheme.alphabet.is_protein:
        # Protein cutoffs are slow to compute. Rounding lengths down lets queries share one, and can
        # only lower it.
        low_bits = [max(length.bit_length() - 2, 0) for length in lengths]  # all but the top two
        lengths = [length >> bits << bits for length, bits in zip(lengths, low_bits, strict=True)]
    return list(map(least_score, lengths))
