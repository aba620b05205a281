"""Nearest neighbours by Euclidean distance: by brute force, or on a graph.

The graph is usearch's HNSW, which like Demuynck's roadmap (2009, section 4) walks from neighbour to nearer neighbour.
"""

from contextlib import suppress

import numpy as np

GRAPH_FROM = 50_000  # points. Below it a matrix product is nearly as quick, is exact, and needs no building
_BLOCK = 128  # queries at a time, which bounds the table of distances


class BruteForce:
    def __init__(self, points: np.ndarray) -> None:
        self._points, self._half_norms = points, 0.5 * np.einsum("ij,ij->i", points, points)

    def nearest(self, queries: np.ndarray, count: int) -> np.ndarray:
        """int64 (queries, count): the nearest first. There must be `count` points."""
        found = np.empty((len(queries), count), np.int64)
        for first in range(0, len(queries), _BLOCK):
            distances = self._half_norms - queries[first : first + _BLOCK] @ self._points.T
            near = np.argpartition(distances, count - 1, axis=1)[:, :count]
            order = np.take_along_axis(distances, near, axis=1).argsort(axis=1)
            found[first : first + _BLOCK] = np.take_along_axis(near, order, axis=1)
        return found


class GraphIndex:
    def __init__(self, points: np.ndarray) -> None:
        from usearch.index import Index

        self._exact = BruteForce(points)
        self._index = Index(
            ndim=points.shape[1], metric="l2sq", dtype="f32", connectivity=16, expansion_add=64, expansion_search=192
        )
        # One thread builds the same graph every time.
        self._index.add(np.arange(len(points)), points, threads=1)

    def nearest(self, queries: np.ndarray, count: int) -> np.ndarray:
        found = np.empty((len(queries), count), np.int64)
        for row, query in enumerate(queries):
            keys = self._index.search(query, count, threads=1).keys
            # Many equal points can cut a part of the graph off.
            found[row] = keys if len(keys) == count else self._exact.nearest(query[None], count)[0]
        return found


def neighbour_index(points: np.ndarray) -> BruteForce | GraphIndex:
    """The graph for many float32 points, if the `neighbours` extra is installed."""
    if len(points) >= GRAPH_FROM:
        with suppress(ImportError):
            return GraphIndex(points)
    return BruteForce(points)
