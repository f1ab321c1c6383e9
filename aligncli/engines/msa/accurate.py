"""The stages of the accurate method, and the sizes that it can afford."""

from collections.abc import Sequence
from itertools import accumulate

from aligncli import native
from aligncli.core.alphabets import Alphabet
from aligncli.core.errors import LimitError
from aligncli.core.trees import GuideTree
from aligncli.engines.msa import tuning
from aligncli.engines.msa.clustering import average_linkage, full_length, mostly_unknown
from aligncli.engines.msa.distances import distance_rows, near_copy_distance
from aligncli.engines.msa.rows import GAP, packed
from aligncli.engines.msa.scores import GivenScores, add_vectors, pair_model
from aligncli.engines.work import Work
from aligncli.runtime.memory import Memory
from aligncli.runtime.progress import Progress
from aligncli.runtime.threads import run_alone, run_in_order

LONGEST_ACCURATE = 10_000
_BYTES_PER_LETTER_AND_PARTNER = 20
# The widest lanes of floats and of factors, so that the choice of method is the same on every CPU.
_BYTES_PER_CELL = 64 + 32


def is_affordable(lengths: Sequence[int], memory: Memory) -> bool:
    """Whether sequences of these lengths are few and short enough for this method by default."""
    cells = (sum(lengths) ** 2 - sum(length**2 for length in lengths)) // 2
    if len(lengths) > tuning.AFFORDABLE_SEQUENCES or max(lengths) > tuning.AFFORDABLE_LENGTH:
        return False
    return cells <= tuning.AFFORDABLE_CELLS and sum(_bytes_needed(lengths)) <= memory.free


def thread_bytes(longest: int) -> int:
    """The memory in which one thread computes posteriors."""
    return _BYTES_PER_CELL * longest**2


def _bytes_needed(lengths: Sequence[int]) -> tuple[int, int]:
    """For the posteriors, and for each thread."""
    shared = _BYTES_PER_LETTER_AND_PARTNER * sum(lengths) * len(lengths)
    return shared, thread_bytes(max(lengths))


def align_accurately(
    sequences: list[bytes],
    scores: GivenScores,
    tree: GuideTree | None,
    threads: int,
    memory: Memory,
    model: "native.PairModel | None" = None,
) -> tuple[list[bytes], GuideTree]:
    """Aligns for maximum expected accuracy, and gives the rows and the guide tree.

    The sequences are distinct, not empty, and in order of length.
    """
    lengths, alphabet = list(map(len, sequences)), scores.scheme.alphabet
    if lengths[-1] > LONGEST_ACCURATE:
        raise LimitError(
            "accurate length",
            f"takes sequences of up to {LONGEST_ACCURATE:,} letters, "
            f"and one here has {lengths[-1]:,}",
        )
    shared, each = _bytes_needed(lengths)
    memory.require(shared + each, "the accurate method", "accurate memory")
    threads = min(threads, (memory.free - shared) // each)
    posteriors = native.Posteriors(packed(sequences))
    if model is None:
        add_vectors(model := pair_model(scores, lengths), scores, sequences, threads)
    misaligned = _fill(posteriors, lengths, model, alphabet, threads)
    tree = tree or _guide_tree(sequences, alphabet.unknown_code, misaligned, threads)
    weights, least_link = tree.weights(), tuning.TUNINGS[alphabet.name].least_link

    def merge_all(monitor: "native.Monitor") -> "native.LinkedGroup":
        groups: dict[int, native.LinkedGroup] = {}

        def take(node: int) -> "native.LinkedGroup":
            if node < len(sequences):
                return native.LinkedGroup(posteriors, node, weights[node])
            return groups.pop(node)

        for node in tree.inner_nodes():
            left, right = map(take, tree.children(node))
            groups[node] = native.LinkedGroup(posteriors, left, right, weights, least_link, monitor)
        whole = take(tree.root)
        for part in tree.parts_near_root(tuning.REALIGNED_CUTS):
            whole.realign(part, monitor)
        return whole

    whole = run_alone(merge_all, len(tree.merges), "merges")
    columns = dict(whole.columns())
    width = 1 + max(places[-1] for places in columns.values())
    return [_row(letters, columns[index], width) for index, letters in enumerate(sequences)], tree


def _fill(
    posteriors: "native.Posteriors",
    lengths: list[int],
    model: "native.PairModel",
    alphabet: Alphabet,
    threads: int,
) -> list[list[float]]:
    """Computes the posteriors of all pairs.

    Returns a lower triangle, with the share of each pair's letters that are likely misaligned.
    """
    before = [0, *accumulate(lengths)]
    least = tuning.TUNINGS[alphabet.name].least_posterior
    queries = [Work(number, length * before[number]) for number, length in enumerate(lengths)]

    def compute(query: Work[int], monitor: "native.Monitor") -> list[float]:
        posteriors.compute(model, query.item, least, monitor)
        return posteriors.misaligned_shares(query.item, alphabet.unknown_code)

    progress = Progress(sum(query.cost for query in queries))
    return list(run_in_order(compute, queries, threads, progress))


def _guide_tree(
    sequences: list[bytes], unknown: bytes, misaligned: list[list[float]], threads: int
) -> GuideTree:
    """Joins near copies by their distances, and the rest by how surely they align.

    Near copies all align surely, however many letters they differ in.
    """
    full = full_length(list(map(len, sequences)))
    near, blank = near_copy_distance(full, full), mostly_unknown(sequences, unknown)

    def apart(one: int, other: int, distance: float) -> float:
        if one in blank or other in blank:
            return tuning.NEAR_COPY_SCALE * near + 1
        return (
            tuning.NEAR_COPY_SCALE * min(distance, near)
            + (distance > near) * misaligned[one][other]
        )

    rows = enumerate(distance_rows(sequences, unknown, threads))
    return average_linkage([[apart(one, at, row[at]) for at in range(one)] for one, row in rows])


def _row(letters: bytes, columns: list[int], width: int) -> bytes:
    row = bytearray([GAP]) * width
    for column, letter in zip(columns, letters, strict=True):
        row[column] = letter
    return bytes(row)
