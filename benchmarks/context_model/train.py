"""Trains the built-in model: python -m benchmarks.context_model.train SWISSPROT.fa FOLDER

It needs the `model` extra and half an hour on one core, and writes FOLDER/network.bin, which is
aligncli/engines/context/network.bin. It sees no benchmark's alignments or labels.

The proteins are Swiss-Prot's, by the UniProt Consortium under CC BY 4.0, as Debian's
metastudent-data has them. The teacher is ESM-2 (Lin and others 2023, Science 379:1123), by Meta
under the MIT licence.
"""

import sys
from collections.abc import Mapping, Sequence
from itertools import cycle, islice
from pathlib import Path

import numpy as np
import torch
from scoring_matrices import ScoringMatrix
from torch.nn.functional import cosine_similarity, cross_entropy
from tqdm import trange

from benchmarks.context_model.homologues import RESIDUES, Pair, distant_pairs, search
from benchmarks.context_model.network import MARGIN, WIDTH, Network
from benchmarks.context_model.teacher import DIRECTIONS, teacher_vectors

SEED, TAUGHT_PROTEINS, STEPS = 1, 4000, 20_000
_PAIRS_IN_A_STEP, _TAUGHT_IN_A_STEP, _RATE = 4, 3, 4e-3
_PROFILE_WEIGHT, _TEACHER_WEIGHT = 2, 4
# In nats: what equal vectors add to a pair, and what a point of the matrix does.
_VECTOR_SCALE, _MATRIX_SCALE = 5, 0.25
_MATRIX = torch.tensor([*ScoringMatrix.from_name("PFASUM43").shuffle(RESIDUES)])
_CODES = bytes.maketrans(RESIDUES.encode() + b" ", bytes([*range(len(RESIDUES)), 255]))


def train(pairs: Sequence[Pair], taught: Mapping[str, np.ndarray], steps: int) -> Network:
    """Learns to find a residue's partner in a homologue, its letter, and the teacher's vector."""
    torch.manual_seed(SEED)
    network, imitation = Network(), torch.nn.Linear(WIDTH, DIRECTIONS)
    parameters = [*network.parameters(), *imitation.parameters()]
    optimizer = torch.optim.AdamW(parameters, _RATE, (0.9, 0.98), weight_decay=0.02, fused=True)
    schedule = torch.optim.lr_scheduler.OneCycleLR(
        optimizer, _RATE, steps, pct_start=0.03, anneal_strategy="linear", cycle_momentum=False
    )
    next_pairs, next_taught, losses = cycle(pairs), cycle(taught), torch.zeros(3)
    for _ in (progress := trange(steps, mininterval=20)):
        own = list(islice(next_pairs, _PAIRS_IN_A_STEP))
        lessons = list(islice(next_taught, _TAUGHT_IN_A_STEP))
        proteins = [*(each for pair in own for each in pair[:2]), *lessons]
        codes, sizes = _batch(proteins)
        with torch.autocast("cpu", torch.bfloat16):
            outputs = network(codes)
        codes, states, vectors, logits = (each.split(sizes)[1::2] for each in (codes, *outputs))
        partners, letters = [], []
        for number, (_, _, rows, columns) in enumerate(own):
            one, other = 2 * number, 2 * number + 1
            scores = _VECTOR_SCALE * vectors[one] @ vectors[other].T
            scores = scores + _MATRIX_SCALE * _MATRIX[codes[one]][:, codes[other]]
            rows, columns = torch.tensor(rows), torch.tensor(columns)
            partners += cross_entropy(scores[rows], columns), cross_entropy(scores.T[columns], rows)
            letters.append(cross_entropy(logits[one][rows], codes[other][columns]))
            letters.append(cross_entropy(logits[other][columns], codes[one][rows]))
        wanted = torch.tensor(np.concatenate([taught[each] for each in lessons])).float()
        imitated = imitation(torch.cat(states[-len(lessons) :]).float())
        distance = 1 - cosine_similarity(imitated, wanted).mean()
        parts = torch.stack([torch.stack(partners).mean(), torch.stack(letters).mean(), distance])
        optimizer.zero_grad()
        (parts @ torch.tensor([1.0, _PROFILE_WEIGHT, _TEACHER_WEIGHT])).backward()
        torch.nn.utils.clip_grad_norm_(parameters, 1)
        optimizer.step()
        schedule.step()
        losses = losses.lerp(parts.detach(), 0.005)
        progress.set_postfix_str(str(losses.numpy().round(3)), refresh=False)
    return network


def _batch(proteins: Sequence[str]) -> tuple[torch.Tensor, list[int]]:
    """The proteins in a row, with -1 between them, and the sizes of margins and proteins in turn.

    Its length is rounded up, since PyTorch prepares its products anew for each size.
    """
    sizes = [size for each in proteins for size in (MARGIN, len(each))]
    sizes.append(MARGIN + -(sum(sizes) + MARGIN) % 256)
    joined = "".join(" " * MARGIN + each for each in proteins) + " " * sizes[-1]
    return torch.tensor(np.frombuffer(joined.encode().translate(_CODES), np.int8)).long(), sizes


def main(swissprot: Path, folder: Path) -> None:
    """Runs all the stages."""
    search(swissprot, folder, SEED)
    pairs = distant_pairs(folder, SEED)
    train(pairs, teacher_vectors(pairs, TAUGHT_PROTEINS), STEPS).export(folder / "network.bin")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
