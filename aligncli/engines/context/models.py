"""What `msa` and `search` ask of a model, and the one that is built in."""

import os
from collections.abc import Sequence
from functools import cache
from typing import Protocol

from aligncli import native
from aligncli.core.alphabets import Alphabet
from aligncli.engines.work import Work
from aligncli.native.selection import kernel_set
from aligncli.runtime.progress import Progress
from aligncli.runtime.threads import run_in_order

BUILTIN, NO_MODEL = "builtin", "none"
RESIDUES = "ACDEFGHIKLMNPQRSTVWY"
_RESIDUES_IN_A_TASK = 5000


class ContextModel(Protocol):
    """A model takes proteins as `residue_codes`. It can be sent to a cluster."""

    @property
    def kind(self) -> str:
        """`builtin` or `esm`, for which the engines have their own tuning."""

    def vectors(self, family: Sequence[bytes], length: float, threads: int) -> list[bytes]:
        """For each residue, a vector of this length as signed bytes. Homologous ones are alike.

        Only those of one call can be compared.
        """

    def logits(self, protein: bytes) -> bytes:
        """For each residue, the logit of each of `RESIDUES` in a homologue, as 32-bit floats."""


def residue_codes(encoded: bytes, alphabet: Alphabet) -> bytes:
    """The index of each letter in `RESIDUES`, or 255 for any other."""
    return encoded.translate(_table(alphabet.letters))


@cache
def _table(letters: str) -> bytes:
    return bytes(RESIDUES.find(letter) % 256 for letter in letters).ljust(256, b"\xff")


class BuiltinModel:
    """The small network that `benchmarks/context_model` trains."""

    kind = BUILTIN

    def vectors(self, family: Sequence[bytes], length: float, threads: int) -> list[bytes]:
        """The vectors of each protein, which depend on it alone."""
        network, step = _network(kernel_set()), _RESIDUES_IN_A_TASK // len(family[-1]) + 1
        parts = (family[start : start + step] for start in range(0, len(family), step))

        def compute(task: Work[Sequence[bytes]], monitor: "native.Monitor") -> list[bytes]:
            return [network.vectors(protein, length) for protein in task.item]

        tasks = [Work(part, len(part)) for part in parts]
        found = run_in_order(compute, tasks, threads, Progress(len(family), "proteins"))
        return [vectors for part in found for vectors in part]

    def logits(self, protein: bytes) -> bytes:
        """The profile of a protein."""
        return _network(kernel_set()).logits(protein)


@cache
def _network(kernels: str) -> "native.ContextNetwork":
    """Each kernel set has a class of its own."""
    with open(os.path.join(os.path.dirname(__file__), "network.bin"), "rb") as file:
        return native.ContextNetwork(file.read())
