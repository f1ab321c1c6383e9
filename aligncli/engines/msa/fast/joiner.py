"""Aligning one profile with another."""

from dataclasses import dataclass
from math import isqrt

from aligncli import native
from aligncli.core.errors import DataError
from aligncli.engines.msa.fast.band import band_between

_BANDED_WIDTH = 4000
TRACE_BYTES = 1 << 26
_CHECKPOINT_BYTES_PER_COLUMN = 8
_MOST_CELLS = 10**11


@dataclass(frozen=True)
class Joiner:
    """Aligns two profiles, within a band if both are long."""

    costs: "native.ProfileCosts"
    unknown: bytes  # the code of N or X

    def gap_patterns(
        self, left: "native.Profile", right: "native.Profile", monitor: "native.Monitor"
    ) -> tuple[bytes, bytes]:
        """For each profile, a row that shows its columns and its gaps in their alignment.

        The monitor advances by one.
        """
        # The kernel's time grows with the variety in the first profile's columns.
        if left.weight > right.weight:
            return self.gap_patterns(right, left, monitor)[::-1]
        band, cells = [], left.width * right.width
        if min(left.width, right.width) > _BANDED_WIDTH:
            band = band_between(left.consensus(), right.consensus(), self.unknown, monitor)
            cells = sum(most - least for least, most in band)
        if cells > _MOST_CELLS:
            raise DataError(
                f"sequences of about {left.width:,} and {right.width:,} letters have too little in "
                "common, in the same order, to be aligned at that length; check their direction, "
                "or align shorter regions"
            )
        # Beyond the usual size, the trace and the checkpoints take equal memory.
        trace_bytes = max(TRACE_BYTES, isqrt(cells * right.width * _CHECKPOINT_BYTES_PER_COLUMN))
        return native.align_profiles(left, right, self.costs, band, trace_bytes, monitor)
