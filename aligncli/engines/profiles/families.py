"""The aligned sequences behind a profile, from an alignment or a search, and their weights."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from aligncli.core.alignments import Alignment
from aligncli.core.alphabets import Alphabet, reverse_complement
from aligncli.core.multiple_alignments import MultipleAlignment, PlacedRow, name_and_range
from aligncli.core.profiles import ROW_SIZE, Profile
from aligncli.core.records import Record
from aligncli.core.views import one_based
from aligncli.engines.msa.fixed_columns import without_insertions
from aligncli.engines.msa.insertions import whole_rows
from aligncli.engines.msa.rows import GAP, GAP_BYTE, encode_row
from aligncli.engines.profiles import tuning
from aligncli.scoring.scheme import Scheme


class Family(NamedTuple):
    """A query, and rows that have one column for each of its letters."""

    query: Record
    rows: Sequence[PlacedRow]

    def with_rows(self, added: Iterable[PlacedRow]) -> "Family":
        """The family with those of the rows of hits that it does not have already.

        So a part of a target joins once, though it may match each copy of a repeat in the query.
        """
        known = defaultdict(list)
        for record, *_ in self.rows:
            known[_place_of(record)[0]].append(record)
        rows = list(self.rows)
        for each in added:
            earlier = known[_place_of(each.record)[0]]
            if not any(_repeats(each.record, old) for old in earlier):
                earlier.append(each.record)
                rows.append(each)
        return Family(self.query, rows)

    def alignment(self, alphabet: Alphabet) -> MultipleAlignment:
        """The rows with their insertions, which start at the left of their columns.

        Stockholm needs unique IDs, so a repeated one is numbered.
        """
        uses: Counter[str] = Counter()
        rows = []
        for each in self.rows:
            uses[name := each.record.name] += 1
            record = replace(each.record, name=f"{uses[name]}|{name}")
            rows.append(each if uses[name] == 1 else each._replace(record=record))
        whole = whole_rows(
            rows, alphabet, lambda runs: [run.ljust(len(runs[-1]), GAP_BYTE) for run in runs]
        )
        return replace(whole, name=self.query.name)


def _place_of(row: Record) -> tuple[str, range | None]:
    """The record that a row comes from, and its positions if its ID gives them."""
    if not (parts := name_and_range(row.name)):
        return row.name, None
    first, last = sorted(parts[1:])
    return parts[0], range(first, last + 1)


def _repeats(hit: Record, row: Record) -> bool:
    """Whether a hit is an older row of the same ID again. Their ends may differ a little."""
    (_, place), (_, old_place), quarter = _place_of(hit), _place_of(row), len(hit.letters) // 4
    if place and old_place and place[len(place) // 2] not in old_place:
        return False
    return hit.letters[quarter : len(hit.letters) - quarter].upper() in row.letters.upper()


def family_of_alignment(alignment: MultipleAlignment, name: str) -> Family:
    """The query is the consensus, and only the columns in which that has a letter are taken.

    As in the scores, equal rows count once and their order does not matter.
    """
    consensus = replace(alignment, rows=sorted(set(alignment.rows))).consensus().letters
    pattern = encode_row(consensus, alignment.alphabet)
    rows = [
        without_insertions(record, row, pattern)
        for record, row in zip(alignment.records, alignment.rows, strict=True)
    ]
    return Family(Record(name, consensus.replace("-", "")), rows)


def rows_of_hits(hits: Iterable[Alignment], length: int, scheme: Scheme) -> Iterator[PlacedRow]:
    """The well-supported part of each hit, in the columns of a query of this length."""
    table = np.array(scheme.table(scheme.alphabet.letters)).reshape(
        len(scheme.alphabet.letters), -1
    )
    for hit in hits:
        own, other = hit.query_row, hit.target_row
        start, end = _well_aligned_part(_column_scores(hit, table, scheme))
        first = hit.path.query_start + start - own.count("-", 0, start)
        skipped = hit.path.target_start + start - other.count("-", 0, start)
        own, other = own[start:end], other[start:end]
        part = hit.target.part(skipped, skipped + len(other) - other.count("-"))
        after = length - first - (len(own) - own.count("-"))
        own, other = ("x" * first + own + "x" * after), ("-" * first + other + "-" * after)
        if hit.query.view.strand == "-":
            own, other = own[::-1], reverse_complement(other)
        name = "{}/{}-{}".format(part.name, *one_based(part.span(0, len(part.letters))))
        record = Record(name, other.replace("-", ""), part.description)
        yield without_insertions(record, other, own.encode().replace(b"-", GAP_BYTE))


def _column_scores(hit: Alignment, table: np.ndarray, scheme: Scheme) -> np.ndarray:
    own, other = as_array(
        [encode_row(row, scheme.alphabet) for row in (hit.query_row, hit.target_row)]
    )
    is_pair, (gap_open, gap_extend) = (own != GAP) & (other != GAP), scheme.affine_gaps().values()
    if isinstance(hit.query, Profile):
        table = np.frombuffer(hit.query.strands[0].scores, np.int8).reshape(-1, ROW_SIZE)
        own = hit.path.query_start + np.cumsum(own != GAP) - 1
    scores = np.where(np.roll(is_pair, 1), -float(gap_open), -float(gap_extend))
    scores[is_pair] = table[own[is_pair], other[is_pair]]
    return scores


def _well_aligned_part(scores: np.ndarray) -> tuple[int, int]:
    """Guards against drift: an alignment often runs on past a shared domain, for a few points."""
    sums = np.concatenate([[0], np.cumsum(scores - tuning.LEAST_DENSITY * scores.mean())])
    end = int(np.argmax(sums - np.minimum.accumulate(sums)))
    return int(np.argmin(sums[: end + 1])), end


def as_array(rows: Sequence[bytes]) -> np.ndarray:
    """Encoded rows of one length, as a matrix."""
    return np.frombuffer(b"".join(rows), np.uint8).reshape(len(rows), -1)


def spans(codes: np.ndarray) -> np.ndarray:
    """For each cell, whether it lies between the first and the last letter of its row."""
    is_letter = codes != GAP
    started = np.logical_or.accumulate(is_letter, axis=1)
    within: np.ndarray = started & np.logical_or.accumulate(is_letter[:, ::-1], axis=1)[:, ::-1]
    return within


def sequence_weights(codes: np.ndarray) -> np.ndarray:
    """The position-based weights of Henikoff and Henikoff (1994), which add up to 1.

    In each column, the letters that occur get equal shares, and a row gets the mean of its shares.
    A share is taken relative to an even one, so that columns which few rows reach count no more.
    """
    width, is_letter = codes.shape[1], codes != GAP
    cells = codes + (GAP + 1) * np.arange(width)
    counts = np.bincount(cells[is_letter], minlength=(GAP + 1) * width)
    kinds = np.count_nonzero(counts.reshape(width, -1), axis=1)
    depths = is_letter.sum(axis=0)
    shares = is_letter * depths / np.maximum(kinds * counts[cells], 1)
    weights: np.ndarray = shares.sum(axis=1) / np.maximum(is_letter.sum(axis=1), 1)
    weights /= weights.sum() or 1
    return weights
