"""Notes on pairs of DNA that one alignment describes badly. They never change a result."""

from bisect import bisect_right
from contextlib import closing

from aligncli.core.alignments import Alignment
from aligncli.core.alphabets import DNA, reverse_complement
from aligncli.core.errors import note
from aligncli.jobs.results import Batches
from aligncli.scoring.scheme import Scheme

_PAIRS_EXAMINED = 8
_PROBES, _PROBE_LENGTH, _LEAST_STRAY_PROBES = 40, 24, 3
_SHORTEST_SAMPLE = 200
# Of the score of as many matches of A.
_LEAST_OF_A_TRANSCRIPT, _LEAST_OF_A_PROTEIN = 0.35, 0.2


def noting_rearranged_pairs(batches: Batches) -> Batches:
    """The same results, with a note if one of the first pairs has its parts in another order."""
    left = _PAIRS_EXAMINED
    with closing(batches):
        for batch in batches:
            if left and (pair := next(filter(_is_rearranged, batch[:left]), None)):
                left = 0
                note(
                    f"{pair.query.name} and {pair.target.name} do not align well from end to end, "
                    "as when a circle starts at another base or a part is inverted; "
                    "aligncli compare takes such samples"
                )
            left = max(left - len(batch), 0)
            yield batch


def _is_rearranged(pair: Alignment) -> bool:
    """Whether pieces of the query that the alignment does not match lie elsewhere in the target."""
    shorter, longer = sorted(len(side.letters) for side in (pair.query, pair.target))
    if shorter < max(_SHORTEST_SAMPLE, longer / 2) or pair.matches > (1 - 1 / _PROBES) * shorter:
        return False
    query, target = DNA.fold(pair.query.letters), DNA.fold(pair.target.letters)
    matched = [run[1:3] for run in pair.path.runs() if run.step == "="]
    strays = 0
    for start in range(0, len(query) - _PROBE_LENGTH, len(query) // _PROBES):
        probe = query[start : start + _PROBE_LENGTH]
        before = bisect_right(matched, (start, len(query)))
        is_matched = before and matched[before - 1][1] >= start + _PROBE_LENGTH // 2
        if not is_matched and "N" not in probe and query.count(probe) == 1:
            strays += probe in target or reverse_complement(probe) in target
    return strays >= _LEAST_STRAY_PROBES


def noting_poor_transcripts(batches: Batches, scheme: Scheme) -> Batches:
    """The same results, with a note if a query does not seem to come from its target."""
    is_protein, unknown = scheme.alphabet.is_protein, scheme.alphabet.unknown
    least = (_LEAST_OF_A_PROTEIN if is_protein else _LEAST_OF_A_TRANSCRIPT) * float(
        scheme.score("A", "A")
    )
    first, count = None, 0
    with closing(batches):
        for batch in batches:
            poor = [
                each for each in batch if each.score < least * _known(each.query.letters, unknown)
            ]
            first, count = first or next(iter(poor), None), count + len(poor)
            yield batch
    if first is None:
        return
    query, target, advice = first.query, first.target, "so its exons may be wrong or incomplete"
    if not is_protein and len(query.letters) > len(target.letters) > 0:
        advice = "and is the longer one; --splice takes the cDNA first"
    if count > 1:
        advice += f". So it is with {count - 1:,} more; see the columns identity and qcover"
    note(f"much of {query.name} does not fit {target.name}, {advice}")


def _known(letters: str, unknown: str) -> int:
    return len(letters) - letters.count(unknown) - letters.count(unknown.lower())
