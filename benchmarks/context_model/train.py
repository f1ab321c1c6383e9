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
from random import Random

import numpy as np
import torch
from torch.nn.functional import cosine_similarity, cross_entropy
from tqdm import trange

from benchmarks.context_model.homologues import RESIDUES, Pair, distant_pairs, homologues_of, search
from benchmarks.context_model.network import MARGIN, Network
from benchmarks.context_model.teacher import teacher_vectors

SEED, TAUGHT_PROTEINS, STEPS = 1, 4000, 20_000
_PAIRS_IN_A_STEP, _RATE, _TEACHER_WEIGHT, _SAMPLE = 3, 4e-3, 3, 200
_CODES = bytes.maketrans(RESIDUES.encode() + b" ", bytes([*range(len(RESIDUES)), 255]))


def train(
    pairs: Sequence[Pair], taught: Mapping[str, np.ndarray], homologues: Mapping[str, list[Pair]]
) -> Network:
    """Learns the letter that a homologue has in each place, and the teacher's vector.

    A taught protein lends its vectors to its homologues, so the network learns what they share.
    """
    torch.manual_seed(SEED)
    network, random = Network(), Random(SEED)
    parameters = list(network.parameters())
    optimizer = torch.optim.AdamW(parameters, _RATE, (0.9, 0.98), weight_decay=0.02, fused=True)
    schedule = torch.optim.lr_scheduler.OneCycleLR(
        optimizer, _RATE, STEPS, pct_start=0.03, anneal_strategy="linear", cycle_momentum=False
    )
    next_pairs, next_taught, losses = cycle(pairs), cycle(taught), torch.zeros(2)
    for _ in (progress := trange(STEPS, mininterval=20)):
        lessons = [
            random.choice(homologues[each]) for each in islice(next_taught, _PAIRS_IN_A_STEP)
        ]
        own = [*lessons, *islice(next_pairs, _PAIRS_IN_A_STEP)]
        codes, sizes = _batch([each for pair in own for each in pair[:2]])
        with torch.autocast("cpu", torch.bfloat16):
            vectors, logits = network(codes)
        starts = np.cumsum(sizes)[::2]
        rows = np.concatenate([starts[2 * at] + pair.rows for at, pair in enumerate(own)])
        columns = np.concatenate([starts[2 * at + 1] + pair.columns for at, pair in enumerate(own)])
        surprise = cross_entropy(logits[np.r_[rows, columns]], codes[np.r_[columns, rows]])
        places, wanted = [], []
        for at, lesson in enumerate(lessons):
            places += (
                starts[2 * at] + np.arange(len(lesson.query)),
                starts[2 * at + 1] + lesson.columns,
            )
            wanted += taught[lesson.query], taught[lesson.query][lesson.rows]
        likeness = cosine_similarity(
            vectors[np.concatenate(places)], torch.tensor(np.concatenate(wanted)).float()
        )
        parts = torch.stack([surprise, 1 - likeness.mean()])
        optimizer.zero_grad()
        (parts @ torch.tensor([1.0, _TEACHER_WEIGHT])).backward()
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
    taught = teacher_vectors(pairs, TAUGHT_PROTEINS)
    network = train(pairs, taught, homologues_of(taught, folder))
    network.export(_batch(list(taught)[:_SAMPLE])[0], folder / "network.bin")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
