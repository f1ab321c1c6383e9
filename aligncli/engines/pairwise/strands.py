"""Which pairs are worth aligning on the minus strand, where the user has named none."""

from collections.abc import Sequence

from aligncli import native
from aligncli.core.alignments import Alignment
from aligncli.core.alphabets import DNA
from aligncli.engines.pairwise import tuning
from aligncli.engines.pairwise.batches import Batch
from aligncli.scoring.scheme import Scheme


def loose_pairs(on_plus: Sequence[Alignment], scheme: Scheme) -> list[int]:
    """The indexes of the pairs that score well below an exact copy on the plus strand.

    The others could gain little on the minus strand, and only if they are nearly palindromes.
    """
    least = tuning.CLOSE_FIT * float(max(scheme.pairs.values()))
    return [
        number
        for number, each in enumerate(on_plus)
        if not least * len(each.query.letters) < each.score > least * len(each.target.letters)
    ]


def reversed_pairs(batch: Batch, monitor: "native.Monitor", only_rivals: bool = True) -> list[int]:
    """The numbers of the pairs whose minus strand matches beyond chance.

    With `only_rivals`, those whose plus strand clearly gives the best alignment are left out.
    """
    limits = native.TileLimits()
    limits.threads = batch.threads
    return native.reversed_pairs(batch.encode(DNA)[0], only_rivals, monitor, limits)
