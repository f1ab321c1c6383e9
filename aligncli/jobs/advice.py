"""Words the limits that engines run into, with the flags that caused them or get round them."""

from collections.abc import Iterator
from contextlib import contextmanager

from aligncli.core.errors import DataError, LimitError

_SMALLER_FAMILY = "use --method accurate, or fewer or shorter sequences"
# The engine's fact takes the place of the braces.
_MESSAGES = {
    "accurate length": "--method accurate {}; use --method fast",
    "accurate memory": "{}, or use --method fast",
    "exact size": f"--method exact {{}}; {_SMALLER_FAMILY}",
    "exact memory": f"{{}}, or {_SMALLER_FAMILY}",
    "confidence": "{}",
    "tree size": "--tree {}; use --tree single",
    "tree memory": "{}, or use --tree single",
    "insertion memory": "{}, or add --keep-length",
    "row memory": "{}, or use -f fasta, which holds none",
    "optima memory": "{}; raise --max-memory, or align shorter regions",
    "block memory": "{}, or search an index, which is read in place",
    "table size": "--table {}; try `aligncli dotplot --path`",
    "gap table": "--gap-table {}; shorten the table, whose last step repeats, or use --gap-log or "
    "--gap-open and --gap-extend",
    "hamming lengths": "--hamming needs sequences of one length, but {}",
    "zip lengths": "--zip needs as many records in each input, but {}",
    "one record": "{}; add a second file as TARGET, or a --target-region",
}


@contextmanager
def advising() -> Iterator[None]:
    """Goes around all work of the engines."""
    try:
        yield
    except LimitError as error:
        raise DataError(_MESSAGES[error.limit].format(error.fact)) from error
