"""Keeps the contigs of an assembly from claiming what belongs to another of them.

Assemblers break contigs in repeats. Such an end fits some other copy of its repeat, which would
look like a relocation, or like a long deletion of what other contigs hold. And a contig of a gene
that the reference lacks fits that gene's relatives, which would look like many SNVs.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import chain, pairwise

from aligncli.core.circles import split_span
from aligncli.core.views import Span
from aligncli.engines.comparison import tuning
from aligncli.engines.comparison.placing import Piece, Placed
from aligncli.engines.comparison.spans import add_to_union, shared


class _Claims:
    """The spans of the reference that accepted pieces cover so far."""

    def __init__(self, lengths: Sequence[int]) -> None:
        self._lengths, self._taken = lengths, defaultdict[int, list[Span]](list)

    def take(self, piece: Piece) -> None:
        for span in split_span(*piece.span, self._lengths[piece.target]):
            add_to_union(self._taken[piece.target], span)

    def hold_most_of(self, target: int, start: int, end: int) -> bool:
        spans = split_span(start, end, self._lengths[target])
        return 2 * sum(shared(self._taken[target], *span) for span in spans) > end - start


def without_extra_copies(
    records: Sequence[Placed], lengths: Sequence[int]
) -> tuple[list[Placed], list[tuple[int, Span]]]:
    """The same contigs, without the pieces that lie mostly where better pieces align.

    Pieces are first split at long deletions, so that each part is judged by itself.

    Also returns the relocations: long deletions with long flanks in one contig, whose bases align
    uniquely in another piece.
    """
    parts = [[piece.split_at_deletions() for piece in record.pieces] for record in records]
    mains = [
        max((each for own in pieces for each in own), key=_ungapped_score, default=None)
        for pieces in parts
    ]
    claims, dropped = _Claims(lengths), set()
    # Each contig's best piece comes first, so that no end of a long contig can oust a short contig.
    for main in sorted(filter(None, mains), key=_ungapped_score, reverse=True):
        is_distant = main.path.mismatches > tuning.DISTANT_COPY * main.path.matches
        if is_distant and claims.hold_most_of(main.target, *main.span):
            dropped.add(id(main))
        else:
            claims.take(main)
    others = (
        (_ungapped_score(piece), each)
        for record, pieces, main in zip(records, parts, mains, strict=True)
        for piece, own in zip(record.pieces, pieces, strict=True)
        for each in own
        if each is not main
    )
    for _, each in sorted(others, key=lambda other: -other[0]):
        if claims.hold_most_of(each.target, *each.span):
            dropped.add(id(each))
        else:
            claims.take(each)
    tidied, moved, sure = [], [], _Claims(lengths)
    for each in chain.from_iterable(chain.from_iterable(parts)):
        if not each.is_repeat and id(each) not in dropped:
            sure.take(each)
    for record, pieces in zip(records, parts, strict=True):
        kept = []
        for piece, own in zip(record.pieces, pieces, strict=True):
            left = [each for each in own if id(each) not in dropped]
            kept += _rejoined(piece, left, claims)
            for before, after in pairwise(own if len(left) == len(own) else ()):
                is_firm = min(before.path.matches, after.path.matches) >= tuning.FIRM_FLANK
                gap = before.span[1], after.span[0]
                if is_firm and sure.hold_most_of(piece.target, *gap):
                    moved.append((piece.target, gap))
        tidied.append(record._replace(pieces=kept))
    return tidied, moved


def _ungapped_score(piece: Piece) -> int:
    return tuning.MATCH * piece.path.matches + tuning.MISMATCH * piece.path.mismatches


def _rejoined(piece: Piece, parts: list[Piece], claims: _Claims) -> list[Piece]:
    """Rejoins the kept parts of a piece, except across a gap that other pieces mostly cover."""
    spans: list[Span] = []
    for start, end in (each.span for each in parts):
        if spans and not claims.hold_most_of(piece.target, spans[-1][1], start):
            start, _ = spans.pop()
        spans.append((start, end))
    if spans == [piece.span]:
        return [piece]
    rejoined = [piece._replace(path=path) for path in piece.path.parts(spans)]
    return rejoined if piece.strand == "+" else rejoined[::-1]
