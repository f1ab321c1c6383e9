"""What ESM-2 says of each residue, reduced to the directions in which homologues agree."""

from collections.abc import Sequence

import numpy as np
import torch
from tqdm import tqdm
from transformers import AutoModel, AutoTokenizer

from benchmarks.context_model.homologues import Pair

TEACHER, DIRECTIONS = "facebook/esm2_t12_35M_UR50D", 48
_FITTED_PAIRS = 500


def teacher_vectors(pairs: Sequence[Pair], count: int) -> dict[str, np.ndarray]:
    """The vectors of so many proteins. The directions come from a canonical correlation."""
    tokenizer, model = AutoTokenizer.from_pretrained(TEACHER), AutoModel.from_pretrained(TEACHER)
    model = model.to(torch.bfloat16)

    @torch.inference_mode()
    def embed(letters: str) -> torch.Tensor:
        last = model(**tokenizer(letters, return_tensors="pt")).last_hidden_state[0, 1:-1].float()
        return last - last.mean(0)  # what all its residues share cannot tell them apart

    whole, variance, covariance = {}, 0, 0
    for query, target, rows, columns in tqdm(pairs[:_FITTED_PAIRS], "fitting"):
        whole[query], whole[target] = embed(query), embed(target)
        one, other = whole[query][rows], whole[target][columns]
        variance += (one.T @ one + other.T @ other) / 2
        covariance += (one.T @ other + other.T @ one) / 2
    residues = sum(len(pair.rows) for pair in pairs[:_FITTED_PAIRS])
    sizes, axes = torch.linalg.eigh(variance / residues)
    whitening = axes / (sizes + sizes.mean() / 2).sqrt()
    _, directions = torch.linalg.eigh(whitening.T @ covariance @ whitening)
    projection = whitening @ directions[:, -DIRECTIONS:]
    proteins = list(dict.fromkeys(each for pair in pairs for each in pair[:2]))[:count]
    return {
        each: ((whole[each] if each in whole else embed(each)) @ projection).half().numpy()
        for each in tqdm(proteins, "embedding")
    }
