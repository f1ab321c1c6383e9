"""Finds the rows that are no members of a family, as lysozyme is among globins.

Three tests follow each other, and each costs more and takes fewer rows than the one before.
"""

from collections.abc import Sequence
from functools import partial
from itertools import islice
from statistics import median

from aligncli import native
from aligncli.core.alphabets import Alphabet
from aligncli.engines.msa import tuning
from aligncli.engines.msa.accurate import thread_bytes
from aligncli.engines.msa.clustering import evenly_spaced
from aligncli.engines.msa.methods import MultipleAligner
from aligncli.engines.msa.rows import GAP, GAP_BYTE, encode_row
from aligncli.engines.msa.scores import local_score_table, local_scoring
from aligncli.engines.msa.support import CERTAIN, Member, PairSupport
from aligncli.runtime.threads import run_alone

_MOST_COLUMNS = 255  # so that a byte holds a row's count
_MOST_SUSPECTS = 8


def unrelated_rows(rows: Sequence[str], aligner: MultipleAligner) -> list[int]:
    """The numbers of such rows. There are none unless the others plainly are a family."""
    alphabet, sample = aligner.alphabet, evenly_spaced(rows, tuning.JUDGING_ROWS)
    if median(len(row) - row.count("-") for row in sample) > tuning.LONGEST_ADDED:
        return []  # such as genomes, whose unrelated stretches have been set apart
    distinct = sorted(set(rows))
    if len(distinct) < 3:
        return []
    unlike = _unlike_the_consensus(distinct, alphabet)
    if not unlike or 2 * len(unlike) >= len(distinct):
        return []
    others = evenly_spaced(sorted(set(distinct).difference(unlike)), tuning.JUDGING_ROWS)
    family = sorted(Member.of(row, alphabet) for row in others)
    family = [each for each in family if 0 < each.length <= tuning.LONGEST_ADDED]
    if len(family) < 2:
        return []
    # A fragment may be too short to show its kinship.
    shortest = min(
        tuning.SHORTEST_JUDGED_SHARE * median(each.length for each in family),
        tuning.LONG_ENOUGH_TO_JUDGE,
    )
    members = ((Member.of(row, alphabet), row) for row in unlike)
    judged = (
        pair
        for pair in members
        if max(shortest, tuning.SHORTEST_JUDGED)
        <= _known_length(pair[0], alphabet)
        <= tuning.LONGEST_ADDED
    )
    row_of = dict(islice(judged, _MOST_SUSPECTS))
    suspects = _without_relatives(list(row_of), family, alphabet) if row_of else []
    found = {row_of[each] for each in suspects and _unsupported(suspects, family, aligner)}
    return [number for number, row in enumerate(rows) if row in found]


def _known_length(member: Member, alphabet: Alphabet) -> int:
    return len(member.sequence.translate(None, alphabet.unknown_code))


def _unlike_the_consensus(rows: list[str], alphabet: Alphabet) -> list[str]:
    """The rows that have far fewer of its letters than is usual, the least alike first."""
    identities = _identities(rows, alphabet)
    # Among few rows, its own vote brings the consensus nearer to each.
    most = (tuning.OF_USUAL_IDENTITY[alphabet.name] + 1 / len(rows)) * median(identities)
    return [row for identity, row in sorted(zip(identities, rows, strict=True)) if identity < most]


def _identities(rows: list[str], alphabet: Alphabet) -> list[float]:
    sample = [encode_row(row, alphabet) for row in evenly_spaced(rows, tuning.JUDGING_ROWS)]
    consensus, support, _ = native.consensus(sample, alphabet.unknown_code)
    shared = [at for at, code in enumerate(consensus) if code != GAP and support[at] > 1]
    joined, width = "".join(rows), len(consensus)
    is_known = bytes(code not in GAP_BYTE + alphabet.unknown_code for code in range(256))
    matches = known = 0  # with a byte for each row
    for at in evenly_spaced(shared, _MOST_COLUMNS):
        column = encode_row(joined[at::width], alphabet)
        is_commonest = (bytes(consensus[at]) + b"\1").ljust(256, b"\0")
        matches += int.from_bytes(column.translate(is_commonest), "big")
        known += int.from_bytes(column.translate(is_known), "big")
    counts = (each.to_bytes(len(rows), "big") for each in (matches, known))
    return [same / max(letters, 1) for same, letters in zip(*counts, strict=True)]


def _without_relatives(
    suspects: list[Member], family: list[Member], alphabet: Alphabet
) -> list[Member]:
    """Those whose local scores with the family are as those of their letters in reverse.

    Several that are related to each other are more likely a remote branch of the family.
    """
    scoring, count, found = local_scoring(alphabet), len(family), []
    for suspect in suspects:
        targets = [each.sequence for each in [*family, *suspects] if each is not suspect]
        own, chance = local_score_table(
            [suspect.sequence, suspect.sequence[::-1]], targets, scoring
        )
        is_related = [score > tuning.BEST_OVER_CHANCE * max(chance) for score in own]
        is_alike = sum(own[:count]) > tuning.MEAN_OVER_CHANCE * sum(chance[:count])
        if not (is_alike or any(is_related[:count]) or sum(is_related) > 1):
            found.append(suspect)
    return found


def _unsupported(
    suspects: list[Member], family: list[Member], aligner: MultipleAligner
) -> list[Member]:
    """Those whose letters the pair HMM would not put where they are, though it would the rest's."""
    lengths = [each.length for each in family]
    partners = evenly_spaced(family, tuning.FURTHER_PARTNERS)
    longest = max(each.length for each in [*partners, *suspects])
    if longest > tuning.LONGEST_ADDED or thread_bytes(longest) > aligner.memory.free:
        return []
    # A model of context finds likeness in any two helices, which would hide the difference.
    scores = aligner.scores._replace(model=None)
    support = PairSupport([*partners, *suspects], lengths, scores, threads=1)

    def share(query: Member) -> float:
        others = [each for each in partners if each is not query]
        shares = run_alone(partial(support.of, query, others), 0)
        return sum(shares) / CERTAIN / sum(min(query.length, each.length) for each in others)

    usual = share(partners[len(partners) // 2])
    if usual < tuning.PLAIN_FAMILY:
        return []
    return [each for each in suspects if share(each) < tuning.OF_USUAL_SUPPORT * usual]
