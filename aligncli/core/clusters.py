"""A representative, and the records that it stands for."""

from dataclasses import dataclass
from typing import NamedTuple

from aligncli.core.records import Record


class Member(NamedTuple):
    """A record, with its percent identity to its representative, and its strand beside that."""

    record: Record
    identity: float
    strand: str


@dataclass(slots=True, repr=False)
class SequenceCluster:
    """One result of `cluster`."""

    members: list[Member]  # the representative is the first
    size: int  # their number, or the sum of the sizes in their headers

    def __repr__(self) -> str:
        return f"<SequenceCluster of {self.representative.name}, size {self.size}>"

    @property
    def representative(self) -> Record:
        """The record that stands for all."""
        return self.members[0].record
