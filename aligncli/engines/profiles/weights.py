"""Weights for the rows of an alignment, so that near copies do not outvote the rest."""

from collections.abc import Sequence

import numpy as np

from aligncli.engines.msa.rows import GAP


def as_array(rows: Sequence[bytes]) -> np.ndarray:
    """Encoded rows of one length, as a matrix."""
    return np.frombuffer(b"".join(rows), np.uint8).reshape(len(rows), -1)


def spans(codes: np.ndarray) -> np.ndarray:
    """For each cell, whether it lies between the first and the last letter of its row."""
    is_letter = codes != GAP
    started = np.logical_or.accumulate(is_letter, axis=1)
    within: np.ndarray = started & np.logical_or.accumulate(is_letter[:, ::-1], axis=1)[:, ::-1]
    return within


def sequence_weights(codes: np.ndarray) -> np.ndarray:
    """The position-based weights of Henikoff and Henikoff (1994), which add up to 1.

    Each column gives its kinds of letters equal shares, and a row gets the mean of its letters'.
    A share is taken relative to an even one, so that columns which few rows reach count no more.
    """
    width, is_letter = codes.shape[1], codes != GAP
    cells = codes + (GAP + 1) * np.arange(width)
    counts = np.bincount(cells[is_letter], minlength=(GAP + 1) * width)
    kinds = np.count_nonzero(counts.reshape(width, -1), axis=1)
    depths = is_letter.sum(axis=0)
    shares = is_letter * depths / np.maximum(kinds * counts[cells], 1)
    weights: np.ndarray = shares.sum(axis=1) / np.maximum(is_letter.sum(axis=1), 1)
    weights /= weights.sum() or 1
    return weights
