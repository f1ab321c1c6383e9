"""The confidence of each column: about what percent of its pairs of letters are rightly aligned.

It is the mean posterior of a sample of those pairs, calibrated on reference alignments.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from math import exp, isqrt
from typing import NamedTuple

import numpy as np

from aligncli import native
from aligncli.core.errors import LimitError
from aligncli.engines.msa import tuning
from aligncli.engines.msa.accurate import LONGEST_ACCURATE, thread_bytes
from aligncli.engines.msa.clustering import evenly_spaced, full_length
from aligncli.engines.msa.methods import MultipleAligner
from aligncli.engines.msa.outliers import family_size
from aligncli.engines.msa.rows import GAP
from aligncli.engines.msa.support import CERTAIN, Member, PairSupport
from aligncli.engines.work import Work
from aligncli.runtime.progress import Progress
from aligncli.runtime.threads import run_in_order


class _Pairs(NamedTuple):
    """One member with some others, and the columns for which these pairs count."""

    query: int
    partners: list[int]
    counted: np.ndarray


def longest_compared(sequences: Sequence[bytes], aligner: MultipleAligner) -> int:
    """The length up to which sequences take part. Only outliers may be longer, or it raises."""
    distinct = sorted(set(sequences), key=lambda sequence: (len(sequence), sequence))
    limit = LONGEST_ACCURATE if aligner.method == "accurate" else tuning.LONGEST_ADDED
    longest, memory = len(distinct[-1]), aligner.memory
    if longest > limit or thread_bytes(longest) > memory.free:
        longest = len(distinct[family_size(distinct, aligner.alphabet) - 1])
    if longest > limit:
        raise LimitError(
            "confidence",
            f"confidence is computed for sequences of up to {limit:,} letters, and one here has "
            f"{longest:,}; align a gene or a region",
        )
    memory.require(thread_bytes(longest), "computing confidence", "confidence")
    return longest


def column_confidence(rows: Sequence[Member], method: str, aligner: MultipleAligner) -> list[int]:
    """From 0 to 100. Copies of a row count once, and a column without a pair of letters has 0."""
    # N and X fit anywhere, which says nothing on the letters that are known.
    unknown = aligner.alphabet.unknown_code
    rows = [each.without(unknown) if unknown in each.row else each for each in rows]
    longest, copies = longest_compared([each.sequence for each in rows], aligner), Counter(rows)
    confidence = np.zeros(len(rows[0].row), int)
    if members := sorted(each for each in copies if 0 < each.length <= longest):
        means, is_sampled = mean_posteriors(members, aligner)
        # ESM-2 takes the fit of the built-in model.
        kind = "context" if aligner.scores.for_family(len(members)).model else aligner.alphabet.name
        own = tuning.CALIBRATIONS[kind, method in ("accurate", "backbone")]
        confidence[is_sampled] = _calibrated(means, _depth(members), own)[is_sampled]
    if repeated := [each for each, count in copies.items() if count > 1]:
        # What only the copies of one sequence have is surely aligned.
        confidence[(_depth(repeated) == 1) & (_depth(list(copies)) == 1)] = 100
    percents: list[int] = confidence.tolist()
    return percents


def mean_posteriors(
    members: Sequence[Member], aligner: MultipleAligner
) -> tuple[np.ndarray, np.ndarray]:
    """The mean of each column's sampled pairs, and whether it has any. The members are sorted."""
    has_letters, lengths = _has_letters(members), [each.length for each in members]
    sample = list(_sampled_pairs(has_letters, full_length(lengths)))
    sums, counts = (np.zeros(has_letters.shape[1], np.int64) for _ in range(2))
    if not sample:
        return sums, counts > 0
    used = (members[at] for pairs in sample for at in (pairs.query, *pairs.partners))
    support = PairSupport(used, lengths, aligner.scores, aligner.threads)

    def add_up(task: Work[_Pairs], monitor: "native.Monitor") -> tuple[np.ndarray, np.ndarray]:
        query, partners, counted = task.item
        shares = support.of(members[query], [members[at] for at in partners], monitor)
        total = np.frombuffer(shares, np.uint8).reshape(len(partners), -1).sum(0, np.int64)
        return counted * total, counted * has_letters[partners].sum(0)

    tasks = [
        Work(pairs, lengths[pairs.query] * sum(lengths[at] for at in pairs.partners))
        for pairs in sample
    ]
    needed, progress = thread_bytes(lengths[-1]), Progress(sum(task.cost for task in tasks))
    threads = aligner.memory.threads_for(needed, aligner.threads, "computing confidence")
    for total, count in run_in_order(add_up, tasks, threads, progress):
        sums += total
        counts += count
    return sums / (CERTAIN * np.maximum(counts, 1)), counts > 0


def _has_letters(members: Sequence[Member]) -> np.ndarray:
    return np.array([np.frombuffer(each.row, np.uint8) != GAP for each in members])


def _depth(members: Sequence[Member]) -> np.ndarray:
    depth: np.ndarray = _has_letters(members).sum(0)
    return depth


def _sampled_pairs(has_letters: np.ndarray, length: int) -> Iterator[_Pairs]:
    """All pairs of some rows, and then others for the columns in which those rows have gaps."""
    affordable = tuning.CONFIDENCE_CELLS // length**2
    size = min(max(isqrt(2 * affordable), tuning.FEWEST_SAMPLED_ROWS), tuning.MOST_SAMPLED_ROWS)
    chosen = evenly_spaced(range(len(has_letters)), size)
    for rank, query in enumerate(chosen[1:], 1):
        yield _Pairs(query, chosen[:rank], has_letters[query])
    depth = has_letters.sum(0)
    lacking = has_letters[chosen].sum(0) < np.minimum(depth, tuning.FEWEST_IN_COLUMN) * (depth > 1)
    for _ in range(affordable // tuning.FURTHER_PARTNERS):
        if not lacking.any():
            break
        holders = np.flatnonzero(has_letters[:, (depth * lacking).argmax()]).tolist()
        partners = evenly_spaced(holders, tuning.FURTHER_PARTNERS + 1)
        query = partners.pop(len(partners) // 2)
        counted = lacking & has_letters[query]
        yield _Pairs(query, partners, counted)
        found = 1 + has_letters[partners].sum(0)
        lacking &= ~counted | (found < np.minimum(depth, tuning.FEWEST_IN_COLUMN))


def _calibrated(means: np.ndarray, depth: np.ndarray, own: tuning.Calibration) -> np.ndarray:
    margin = tuning.POSTERIOR_MARGIN
    odds = (
        exp(own.offset)
        * ((means + margin) / (1 - means + margin)) ** own.per_posterior
        * np.clip(depth, 1, tuning.MOST_SAMPLED_ROWS) ** own.per_depth
    )
    percents: np.ndarray = (100 * odds / (1 + odds)).round()
    return percents
