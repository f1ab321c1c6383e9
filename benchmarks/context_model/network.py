"""The built-in model, as PyTorch trains it. aligncli/native/context/network.cpp runs the same."""

from pathlib import Path

import numpy as np
import torch
from torch import nn

from benchmarks.context_model.homologues import RESIDUES
from benchmarks.context_model.teacher import DIRECTIONS

WIDTH, WINDOW, VECTOR, DILATIONS = 64, 9, 16, (1, 2, 3, 4, 7, 11, 16, 1)
UNKNOWN = len(RESIDUES)  # which, like the places beyond a protein's ends, brings nothing
MARGIN = max(DILATIONS)  # between the proteins of a batch


class Network(nn.Module):
    """A window of letters, residual blocks of dilated convolutions, and a linear head."""

    def __init__(self) -> None:
        super().__init__()
        self.window = nn.Linear(WINDOW * len(RESIDUES), WIDTH)
        self.convolutions = nn.ModuleList(nn.Linear(3 * WIDTH, WIDTH) for _ in DILATIONS)
        self.mixers = nn.ModuleList(nn.Linear(WIDTH, WIDTH) for _ in DILATIONS)
        self.vector, self.profile = nn.Linear(WIDTH, DIRECTIONS), nn.Linear(WIDTH, len(RESIDUES))
        nn.init.normal_(self.window.weight, std=0.3)

    def forward(self, codes: torch.Tensor) -> tuple[torch.Tensor, torch.Tensor]:
        """For each place in a batch, its guess at the teacher's vector, and its logits."""
        is_inside = (codes >= 0)[:, None]
        letters = nn.functional.one_hot(codes.where(codes >= 0, UNKNOWN), UNKNOWN + 1)[:, :-1]
        offsets = range(-(WINDOW // 2), WINDOW // 2 + 1)
        state = self.window(_shifted(letters.bfloat16(), offsets)) * is_inside
        for step, convolution, mixer in zip(DILATIONS, self.convolutions, self.mixers, strict=True):
            change = mixer(convolution(_shifted(state, (-step, 0, step))).relu())
            state = state + change * is_inside
        return self.vector(state).float(), self.profile(state).float()

    @torch.no_grad()
    def export(self, sample: torch.Tensor, path: Path) -> None:
        """Writes each layer's weights by input, and then its biases, as little-endian floats.

        The vector is centred on a sample batch, and keeps its directions of most variance there.
        """
        with torch.autocast("cpu", torch.bfloat16):
            guesses = self(sample)[0][sample >= 0]
        axes = torch.linalg.eigh(guesses.T.cov()).eigenvectors[:, -VECTOR:]
        head = nn.Linear(WIDTH, VECTOR + len(RESIDUES))
        head.weight[:] = torch.cat([axes.T @ self.vector.weight, self.profile.weight])
        head.bias[:] = torch.cat([(self.vector.bias - guesses.mean(0)) @ axes, self.profile.bias])
        blocks = (
            each for pair in zip(self.convolutions, self.mixers, strict=True) for each in pair
        )
        layers = self.window, *blocks, head
        parts = [each.detach().flatten() for one in layers for each in (one.weight.T, one.bias)]
        path.write_bytes(np.asarray(torch.cat(parts), "<f4").tobytes())


def _shifted(rows: torch.Tensor, offsets: range | tuple[int, ...]) -> torch.Tensor:
    """For each row, those at these offsets side by side. A batch has a margin at each end."""
    return torch.cat([rows.roll(-offset, 0) if offset else rows for offset in offsets], dim=1)
