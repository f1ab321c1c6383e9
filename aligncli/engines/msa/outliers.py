"""Finds the few very long sequences that would decide how a whole family is aligned.

The longest sequence limits the methods that can be afforded, and beside it all the others would
count as fragments. So such outliers wait until the family has been aligned without them.
"""

from statistics import mean

from aligncli.core.alphabets import Alphabet
from aligncli.engines.msa import tuning
from aligncli.engines.msa.clustering import evenly_spaced, full_length
from aligncli.engines.msa.scores import local_score_table, local_scoring

_SAMPLE_SIZE, _MOST_CELLS = 8, 10**10


def family_size(sequences: list[bytes], alphabet: Alphabet) -> int:
    """How many of the sequences, which are in order of length, are no outliers."""
    lengths = list(map(len, sequences))
    count = len(lengths) - max(int(tuning.MOST_OUTLIERS * len(lengths)), 1)
    if count < 2:
        return len(lengths)
    usual = full_length(lengths[:count])
    limit = float("inf")
    if usual <= tuning.AFFORDABLE_LENGTH:
        limit = max(tuning.AFFORDABLE_LENGTH, tuning.CLEARLY_LONGER * usual)
    if full_length(lengths) > tuning.CLEARLY_LONGER * usual:
        limit = min(limit, tuning.FAR_LONGER * usual)
    count += sum(length <= limit for length in lengths[count:])
    if count < len(lengths) and _are_pieces(sequences[:count], sequences[count:], alphabet):
        return len(lengths)
    return count


def _are_pieces(family: list[bytes], longer: list[bytes], alphabet: Alphabet) -> bool:
    """Whether a family fits a long sequence far better than itself, and so needs it as a frame."""
    sample, wholes = evenly_spaced(family, _SAMPLE_SIZE), evenly_spaced(longer, _SAMPLE_SIZE)
    count, every = len(sample), sample + wholes
    if sum(map(len, sample)) * sum(map(len, every)) > _MOST_CELLS:
        return True  # such lengths get the fast method anyway
    table = local_score_table(sample, every, local_scoring(alphabet))
    among = mean(row[at] for own, row in enumerate(table) for at in range(count) if at != own)
    in_whole = mean(max(row[count:]) for row in table)
    in_itself = mean(table[at][at] for at in range(count))
    return in_whole > max(tuning.CLEARLY_BETTER_FIT * among, tuning.LEAST_FIT * in_itself)
