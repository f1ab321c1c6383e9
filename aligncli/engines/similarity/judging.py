"""Turns the HSPs of either method into hits: corrects their scores and applies the filters."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from aligncli import native
from aligncli.core.alignments import Alignment, as_path
from aligncli.engines.filters import HitFilter
from aligncli.engines.pairwise.neutral import NeutralColumns
from aligncli.engines.similarity.composition import Correction, Hsp
from aligncli.engines.similarity.hits import Hit, Selection
from aligncli.engines.similarity.tasks import Found, SearchTask
from aligncli.scoring.scheme import Scheme


@dataclass(frozen=True)
class Judge:
    """All that decides whether an HSP is reported."""

    scheme: Scheme
    selection: Selection
    correction: Correction | None
    hit_filter: HitFilter

    @property
    def needs_path(self) -> bool:
        """Whether an HSP must be traced back before it can be judged."""
        return bool(self.correction or self.hit_filter.needs_path or self.selection.top)

    def hits(
        self, task: SearchTask, hsps: Sequence[Hsp], monitor: "native.Monitor", are_placed: bool
    ) -> Found:
        """Those of the HSPs that may be reported.

        Position breaks ties only if `are_placed`, so that the order never depends on the columns.
        """
        if self.correction and hsps:
            queries = [each.record for each in task.queries]
            evidence = self.correction.evidence(queries, task.targets.codes, hsps, monitor)
        else:
            evidence = [hsp.score / self.selection.unit for hsp in hsps]
        neutral = NeutralColumns(self.scheme)
        found: Found = defaultdict(list)
        for (query, target, score, path), own in zip(hsps, evidence, strict=True):
            number, frame, record, length = task.queries[query]
            whole_length = task.targets.whole_length(target)
            if not self.selection.may_report(score, own, length, whole_length, task.seen):
                continue
            start, end = path.target_start, path.target_end
            part = task.targets.part(target, start, end)
            within_part = as_path((*path[:2], 0, end - start, *path[4:]))
            alignment = Alignment(record, part, score, within_part)
            if neutral.may_occur_in([part, record.part(*path[:2])]):
                neutral.count(alignment)
            if self.hit_filter.passes(alignment):
                place = alignment.target_span[0] if are_placed else 0, frame, target
                found[number].append(Hit(alignment, own, task.targets.number(target), place))
        return found
