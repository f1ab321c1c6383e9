"""The memory that a run may use."""

from aligncli.errors import DataError


def require_memory(needed: int, allowed: int, work: str, way_forward: str = "") -> None:
    if needed > allowed:
        raise DataError(f"{work} needs {needed}")
