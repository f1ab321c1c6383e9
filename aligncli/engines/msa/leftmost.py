"""The last step of the fast and accurate methods: gaps go leftmost in a run or repeat."""

from aligncli import native
from aligncli.core.alphabets import Alphabet
from aligncli.engines.msa.unknowns import unknown_code
from aligncli.runtime.threads import run_alone


def with_gaps_leftmost(
    rows: list[bytes], alphabet: Alphabet, block_sizes: list[int] | None = None
) -> list[bytes]:
    """Moves each gap left while the other rows repeat themselves and no letter fits worse.

    With `block_sizes`, the rows come in blocks whose columns stay together.
    """
    sizes, unknown = block_sizes or [1] * len(rows), unknown_code(alphabet)

    def shift(monitor: "native.Monitor") -> list[bytes]:
        return native.with_gaps_leftmost(rows, sizes, unknown, monitor)

    return native.without_empty_columns(run_alone(shift, 0))
