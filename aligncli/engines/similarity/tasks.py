"""The units of a search: a group of queries against a block of the database."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import inf, log
from typing import NamedTuple, Protocol

from aligncli import native
from aligncli.core.alignments import Alignment
from aligncli.core.paths import as_path
from aligncli.core.records import Record
from aligncli.engines.pairwise.aligner import Request
from aligncli.engines.pairwise.neutral import NeutralColumns
from aligncli.engines.similarity import tuning
from aligncli.engines.similarity.composition import Correction
from aligncli.engines.similarity.hits import Hit, Hsp, Selection
from aligncli.engines.similarity.statistics import SetSize
from aligncli.engines.similarity.targets import TargetBlock
from aligncli.scoring.scheme import Scheme


class TooManyHspsError(Exception):
    """The candidates of a task need more memory than it has."""


# The index of a target, and where a chunk of it starts and ends.
Chunk = tuple[int, int, int]
HitsByQuery = dict[int, list[Hit]]  # by the query's number


class QueryFrame(NamedTuple):
    """One strand or reading frame of a query."""

    number: int  # of the query in the input
    frame: int
    record: Record  # as it is aligned
    length: int  # for the statistics, which is the same in every frame


class SearchMethod(Protocol):
    """A way to find HSPs, such as Smith-Waterman on every pair, or seed and extend."""

    group_size: SetSize  # of the queries in one task
    block_size: SetSize  # and of its targets

    @property
    def description(self) -> str:
        """The method with its settings, in words for the user."""

    def takes(self, query: Record, length: int) -> bool:
        """Whether it suits a query with so many letters in each frame. If not, sw takes that."""

    def rounds(
        self, task: "SearchTask", so_far: HitsByQuery, monitor: "native.Monitor"
    ) -> Iterator[list[Hsp]]:
        """The rescored HSPs, some at a time, until the rest cannot displace the hits so far."""


@dataclass(frozen=True)
class SearchTask:
    """The work of one thread at a time: some queries against some targets."""

    method: SearchMethod
    scheme: Scheme
    correction: Correction | None
    selection: Selection
    request: Request
    queries: Sequence[QueryFrame]
    targets: TargetBlock
    seen: int  # letters that the database is known to have, which these targets are among
    threads: int  # that may share out the chunks of long targets
    longest_flank: int = 0  # of the target, that a hit keeps on each side

    @property
    def cost(self) -> int:
        """The cells that an exhaustive search would fill."""
        return sum(len(each.record.letters) for each in self.queries) * sum(self.targets.lengths)

    def lengths_of(self, query_index: int, target_index: int) -> tuple[int, int]:
        """The lengths of a pair, as the statistics count them."""
        return self.queries[query_index].length, self.targets.whole_length(target_index)

    def rescored(self, hsps: list[Hsp], monitor: "native.Monitor") -> list[Hsp]:
        """Gives each HSP the score that the correction for repeats and composition leaves."""
        if self.correction and hsps:
            queries = [each.record for each in self.queries]
            scores = self.correction.corrected_scores(queries, self.targets.codes, hsps, monitor)
        else:
            scores = [hsp.score / self.selection.unit for hsp in hsps]
        return [Hsp(*hsp[:4], score) for hsp, score in zip(hsps, scores, strict=True)]

    def is_discounted(self, hsp: Hsp) -> bool:
        """Whether the correction for repeats and composition took most of an HSP's score."""
        return 2 * (hsp.corrected_score + self.selection.headroom) * self.selection.unit < hsp.score

    def significant_score(self, query_index: int, target_index: int) -> float:
        """A lower bound on the scores that are well beyond chance in their own target."""
        if (statistics := self.selection.statistics) is None:
            return inf
        query, target = self.lengths_of(query_index, target_index)
        least = statistics.least_score(
            self.selection.significant_evalue, query, target.bit_length(), target
        )
        return least * self.selection.unit

    def is_significant(self, hsp: Hsp) -> bool:
        """Whether an HSP's corrected score is well beyond chance in its own target."""
        return self._reaches(hsp, self.selection.significant_evalue)

    def _reaches(self, hsp: Hsp, evalue: float) -> bool:
        if (statistics := self.selection.statistics) is None:
            return False
        query, target = self.lengths_of(hsp.query_index, hsp.target_index)
        log_evalue = statistics.log_evalue(hsp.corrected_score, query, target, SetSize(target, 1))
        return log_evalue <= log(evalue)

    def is_mere_repeat(self, hsp: Hsp) -> bool:
        """Whether an HSP spans most of its query, but owes its score to a repeat or a bias."""
        least = tuning.NEARLY_WHOLE * self.queries[hsp.query_index].length
        uncorrected = hsp.score / self.selection.unit - self.selection.headroom
        return (
            self.is_discounted(hsp)
            and hsp.path.query_end - hsp.path.query_start >= least
            and self._reaches(hsp._replace(corrected_score=uncorrected), tuning.SIGNIFICANT_EVALUE)
        )

    def alignment(self, hsp: Hsp) -> Alignment:
        """An HSP as a result, which holds the aligned letters of its target, and any flanks."""
        query, path = self.queries[hsp.query_index].record, hsp.path
        start, end, head = path.target_start, path.target_end, 0
        if self.longest_flank:
            flank = min(len(query.letters) + tuning.HIT_MARGIN, self.longest_flank)
            head, end = min(flank, start), min(end + flank, self.targets.lengths[hsp.target_index])
        part = self.targets.part(hsp.target_index, start - head, end)
        within_part = as_path((*path[:2], head, head + path.target_end - start, *path[4:]))
        alignment = Alignment(query, part, hsp.score, within_part)
        if self._neutral.may_occur_in([part, query.part(*path[:2])]):
            self._neutral.count(alignment)
        return alignment

    @cached_property
    def _neutral(self) -> NeutralColumns:
        return NeutralColumns(self.scheme)


def chunks_of(lengths: Sequence[int], size: int, before: int, after: int) -> list[Chunk]:
    """Cuts targets every `size` letters. Each chunk also takes some letters on either side."""
    return [
        (target, max(start - before, 0), min(start + size + after, length))
        for target, length in enumerate(lengths)
        for start in range(0, length, size)
    ]
