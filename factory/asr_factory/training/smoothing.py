"""Drawing rare states toward their ancestors in the tree, in the manner of structural MAP."""

import numpy as np

from asr_factory.acoustic.context_tree import ContextTree
from asr_factory.acoustic.statistics import sum_by_label
from asr_factory.support.kernels import kernel


def toward_parents(
    tree: ContextTree, state: np.ndarray, counts: np.ndarray, means: np.ndarray, variances: np.ndarray, frames: float
) -> tuple[np.ndarray, np.ndarray]:
    """Each Gaussian's mean and variance, as if its state had seen `frames` more frames of its parent.

    A state's Gaussians move together, so that the mixture keeps its shape.
    """
    size = means.shape[1]
    own = sum_by_label(np.hstack([means, variances, np.ones((len(counts), 1))]) * counts[:, None], state, tree.states)
    smoothed = _smooth(own, np.unique(tree.roots), tree.children, frames)
    shift = smoothed[:, :size] - own[:, :size] / np.maximum(own[:, -1:], 1e-10)
    weight = (frames / (counts + frames))[:, None]
    return means + shift[state], variances + weight * (smoothed[state, size:-1] - variances)


@kernel
def _smooth(sums: np.ndarray, roots: np.ndarray, children: np.ndarray, frames: float) -> np.ndarray:
    """Sums go up the tree, and smoothed averages come down. The last column is the count."""
    width = sums.shape[1]
    table = np.zeros((len(children) + len(sums), width))  # indexed by link, so leaves count from the end
    for state in range(len(sums)):
        for column in range(width):
            table[~state, column] = sums[state, column]
    for node in range(len(children) - 1, -1, -1):
        for column in range(width):
            table[node, column] = table[children[node, 0], column] + table[children[node, 1], column]
    for root in roots:
        for column in range(width):
            table[root, column] /= max(table[root, -1], 1e-10)
    for node in range(len(children)):
        for child in children[node]:
            for column in range(width):
                table[child, column] = (table[child, column] + frames * table[node, column]) / (
                    table[child, -1] + frames
                )
    return table[::-1][: len(sums)]
