"""Rounds of search, in which the hits of one round make the profile of the next."""

from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import replace
from itertools import starmap
from typing import Any, NamedTuple, cast

from aligncli.core.alignments import NO_TARGET, Alignment
from aligncli.core.multiple_alignments import MultipleAlignment, PlacedRow
from aligncli.core.profiles import Profile
from aligncli.core.records import Record
from aligncli.engines.context.models import ContextModel
from aligncli.engines.index.file import IndexFile
from aligncli.engines.pairwise.aligner import Request
from aligncli.engines.profiles import tuning
from aligncli.engines.profiles.building import ProfileBuilder
from aligncli.engines.profiles.families import Family, rows_of_hits
from aligncli.engines.profiles.significance import (
    ForwardCorrection,
    WithHeadroom,
    without_fragments,
)
from aligncli.engines.similarity.exhaustive import ExhaustiveMethod
from aligncli.engines.similarity.pipeline import SimilaritySearch
from aligncli.engines.similarity.published import Published
from aligncli.engines.similarity.targets import Targets
from aligncli.runtime.progress import Progress
from aligncli.runtime.spool import Spool
from aligncli.runtime.threads import Machines


def _fields(each: Record) -> tuple[Any, ...]:
    """What a later round needs of a target."""
    return each.name, each.letters, each.description, "", each.view, None, each.annotation


class _Rereadable:
    """Gives the targets any number of times. Until the last, a stream waits in a file."""

    def __init__(self, targets: Targets) -> None:
        self._index = targets if isinstance(targets, IndexFile) else None
        self._unread = iter(() if isinstance(targets, IndexFile) else targets)
        self._spool = Spool[list[tuple[Any, ...]]]()

    def read(self, is_last_time: bool) -> Targets:
        return self._index or self._chunks(is_last_time)

    def _chunks(self, is_last_time: bool) -> Iterator[list[Record]]:
        for fields in self._spool:
            yield list(starmap(Record, fields))
        for chunk in self._unread:
            if not is_last_time:
                self._spool.append(list(map(_fields, chunk)))
            yield chunk

    def skip_the_rest(self) -> None:
        deque(self._unread, 0)

    def close(self) -> None:
        self._spool.close()


class _Round(NamedTuple):
    """The latest round of one query."""

    query: Record  # a profile, once there is more than one row to make it from
    hits: list[Alignment]


class IteratedSearch:
    """Searches again and again, until a round finds no new target or the rounds are used up.

    The user's filters and limits apply to what is reported, and not to what joins a profile.
    """

    def __init__(
        self,
        search: SimilaritySearch,
        published: Published,
        families: Mapping[str, Family],
        rounds: int,
        inclusion_evalue: float,
        model: ContextModel | None,
    ) -> None:
        """`families` has the alignments that queries start from, by the query's name."""
        self._selection, self._scheme, self._families = search.selection, search.scheme, families
        self._rounds, self._inclusion = rounds, inclusion_evalue
        self._builder = ProfileBuilder(search.scheme, model)
        lenient = search.selection.lenient(inclusion_evalue)
        rule, composition = self._builder.rule, search.correction is not None
        raised = replace(
            lenient, statistics=WithHeadroom.above(published.statistics, rule.headroom)
        )
        if search.scheme.alphabet.has_strands:
            raised = replace(raised, significant_evalue=tuning.FURTHER_DNA_EVALUE)
        correction = ForwardCorrection(search.scheme, published, composition, rule)
        for_profiles = replace(search, selection=raised, correction=correction)
        self._searches = {False: replace(search, selection=lenient), True: for_profiles}
        self._finished: list[tuple[Family, _Round]] = []

    @property
    def description(self) -> str:
        """The method, in words for the user."""
        rounds = f", up to {self._rounds} rounds" if self._rounds > 1 else ""
        return f"profile ({cast(ExhaustiveMethod, self._searches[True].method).algorithm}{rounds})"

    def run(
        self,
        queries: Sequence[Record],
        database: Targets,
        request: Request,
        workers: int | Machines,
    ) -> Iterator[list[Alignment]]:
        """The hits of each query's last round. A query with none has one with `NO_TARGET`."""
        starts = [
            self._families.get(query.name) or Family(query, [PlacedRow(query, query.letters)])
            for query in queries
        ]
        with closing(_Rereadable(database)) as targets:
            latest = self._last_rounds(starts, targets, replace(request, wants_path=True), workers)
            targets.skip_the_rest()  # with no query to search, SAM still lists the targets
        self._finished = list(zip(starts, latest, strict=True))
        for query, hits in latest:
            reported = self._selection.among(hit for hit in hits if not hit.is_miss)
            yield reported or [Alignment(query, NO_TARGET, 0)]

    def alignments(self) -> list[MultipleAlignment]:
        """After a run, each query with the hits that its last round would have included."""
        alphabet = self._scheme.alphabet
        return [self._family(*each).alignment(alphabet) for each in self._finished]

    def _last_rounds(
        self, starts: list[Family], targets: _Rereadable, request: Request, workers: int | Machines
    ) -> list[_Round]:
        latest = []
        with closing(Progress(len(starts), "profiles")) as progress:
            for start in starts:
                latest.append(_Round(self._builder.profile(start), []))
                progress.show(len(latest))
        seen: list[set[str]] = [set() for _ in starts]
        waiting = list(range(len(starts)))
        for rounds_left in reversed(range(self._rounds)):
            for is_profile, search in self._searches.items():
                own = [at for at in waiting if isinstance(latest[at].query, Profile) == is_profile]
                if own:
                    database = targets.read(not rounds_left and (is_profile or own == waiting))
                    found = search.run([latest[at].query for at in own], database, request, workers)
                    for at, hits in zip(own, found, strict=True):
                        if is_profile and self._scheme.alphabet.has_strands and not hits[0].is_miss:
                            hits[:] = list(without_fragments(hits))
                        latest[at] = _Round(latest[at].query, hits)
            searched, waiting = waiting if rounds_left else [], []
            for at in searched:
                # A copy of the query teaches nothing.
                names = {hit.target.name for hit in self._included(latest[at]) if hit.path.edits}
                if not names <= seen[at]:
                    seen[at] |= names
                    family = self._family(starts[at], latest[at])
                    latest[at] = _Round(self._builder.profile(family), [])
                    waiting.append(at)
        return latest

    def _family(self, start: Family, latest: _Round) -> Family:
        """The rows of the start, and under them the hits that pass the inclusion threshold."""
        length = len(start.query.letters)
        return start.with_rows(rows_of_hits(self._included(latest), length, self._scheme))

    def _included(self, latest: _Round) -> list[Alignment]:
        return [
            hit for hit in latest.hits if hit.evalue is not None and hit.evalue <= self._inclusion
        ]
