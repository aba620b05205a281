"""Linear discriminant analysis of spliced frames, with tied states as the classes."""

from typing import NamedTuple

import numpy as np

from asr_factory.acoustic.context_tree import SILENT
from asr_factory.acoustic.model import AcousticModel
from asr_factory.acoustic.projection import Layer, splice
from asr_factory.acoustic.statistics import sum_by_label
from asr_factory.search.alignment import Alignment, Clips

_RIDGE = 1e-4  # of each variance, for columns that repeat one another


class Scatter(NamedTuple):
    counts: np.ndarray  # (classes,)
    sums: np.ndarray  # (classes, size)
    products: np.ndarray  # (size, size)


def scatter_of(rows: np.ndarray, labels: np.ndarray, classes: int) -> Scatter:
    counts = np.bincount(labels, minlength=classes).astype(np.float64)
    return Scatter(counts, sum_by_label(rows, labels, classes), (rows.T @ rows).astype(np.float64))


def accumulate_scatter(
    frames: Clips, alignment: Alignment, model: AcousticModel, offsets: tuple[int, ...], inputs: int
) -> Scatter:
    """From a Viterbi alignment. Silence is plentiful and easy, and is left out."""
    speech = model.tree.phone_of[alignment.state] != SILENT
    times = alignment.frame[speech]
    rows = [
        splice(clip[:, :inputs], offsets, own - first)
        for clip, own, first in zip(
            frames.each(), np.split(times, times.searchsorted(frames.first[1:-1])), frames.first, strict=False
        )
    ]
    return scatter_of(np.concatenate(rows), alignment.state[speech], model.tree.states)


def estimate_lda(scatter: Scatter, offsets: tuple[int, ...], dimension: int) -> Layer:
    """The axes that best separate the classes, scaled to unit variance within a class, and centred."""
    total = scatter.counts.sum()
    mean = scatter.sums.sum(axis=0) / total
    between = scatter.sums.T @ (scatter.sums / np.maximum(scatter.counts, 1)[:, None]) / total
    within = scatter.products / total - between
    whiten = np.linalg.inv(np.linalg.cholesky(within + np.diag(_RIDGE * np.diag(scatter.products) / total + 1e-8)))
    axes = np.linalg.eigh(whiten @ (between - np.outer(mean, mean)) @ whiten.T)[1]
    weight = whiten.T @ axes[:, ::-1][:, :dimension]
    weight *= np.sign(weight[np.abs(weight).argmax(axis=0), np.arange(weight.shape[1])])  # a solver may give either
    return Layer(offsets, weight.astype(np.float32), (-mean @ weight).astype(np.float32))
