import sys

import numpy as np
import pytest

from asr_factory.scorers import neighbours
from asr_factory.scorers.dtw import warped_distances
from asr_factory.scorers.exemplars import Exemplars, weighted_votes
from asr_factory.scorers.neighbours import BruteForce, GraphIndex, neighbour_index


def normal(seed, *shape):
    return np.random.default_rng(seed).normal(size=shape).astype(np.float32)


def path_costs(distances, row=0, column=0, weight=2):
    """Of every path to the far corner."""
    if row < distances.shape[0] and column < distances.shape[1]:
        here = weight * distances[row, column]
        if (row + 1, column + 1) == distances.shape:
            yield here
        for down, right in [(1, 0), (0, 1), (1, 1)]:
            yield from (here + rest for rest in path_costs(distances, row + down, column + right, down + right))


@pytest.mark.parametrize("length", [1, 2, 5])
@pytest.mark.parametrize("power", [1, 2])
def test_warping_finds_the_cheapest_of_all_paths(length, power):
    frames, examples = normal(0, length, 3), [normal(size, size, 3) for size in (1, 4, 3)]
    tables = [np.linalg.norm(frames[:, None] - example, axis=2) ** power for example in examples]
    found = warped_distances(frames, np.concatenate(examples), np.array([0, 1, 5, 8]), squared=power == 2)
    np.testing.assert_allclose(found, [min(path_costs(table)) / sum(table.shape) for table in tables], rtol=1e-4)


def test_brute_force_sorts_by_distance():
    points, queries = normal(0, 60, 5), normal(1, 150, 5)
    expected = np.linalg.norm(queries[:, None] - points, axis=2).argsort(axis=1)[:, :7]
    np.testing.assert_array_equal(BruteForce(points).nearest(queries, 7), expected)


def test_the_graph_finds_nearly_all_true_neighbours():
    points, queries = normal(0, 1500, 16), normal(1, 40, 16)
    found, exact = (index(points).nearest(queries, 15) for index in (GraphIndex, BruteForce))
    assert np.mean([np.isin(true, own) for true, own in zip(exact, found, strict=True)]) > 0.97


def test_the_graph_answers_in_full_among_equal_points():
    found = GraphIndex(np.zeros((200, 4), np.float32)).nearest(normal(0, 2, 4), 150)
    assert all(len(set(row) & set(range(200))) == 150 for row in found.tolist())


def test_the_graph_serves_many_points_and_only_with_its_extra(monkeypatch):
    monkeypatch.setattr(neighbours, "GRAPH_FROM", 20)
    assert isinstance(neighbour_index(normal(0, 19, 4)), BruteForce)
    assert isinstance(neighbour_index(normal(0, 20, 4)), GraphIndex)
    monkeypatch.setitem(sys.modules, "usearch.index", None)
    assert isinstance(neighbour_index(normal(0, 20, 4)), BruteForce)


def test_a_word_on_one_side_of_the_query_counts_less_than_one_around_it():
    points = np.array([[1, 1], [-1, -1], [1, -1], [1, -1], [-1, 1]], np.float32)
    words, near = np.array([0, 0, 1, 1, 2]), np.arange(5)[None]
    votes = weighted_votes(np.zeros((1, 2), np.float32), points, words, near, 4, 3)
    np.testing.assert_allclose(votes, [[2, 2 / np.e, 0]], rtol=1e-5)


@pytest.mark.parametrize("rate", [50, 100])
@pytest.mark.parametrize("method", ["dtw", "knn"])
def test_a_slower_noisy_take_is_given_its_own_word(method, rate):
    sounds = {label: normal(seed, 6, 8) for seed, label in enumerate("cab")}
    takes = {label: [np.repeat(sounds[label], 3 + n, axis=0) for n in range(1 + ord(label) % 3)] for label in sounds}
    score = getattr(Exemplars(takes, rate), method)
    for place, own in enumerate(sounds.values()):
        assert score(np.repeat(own, 6, axis=0) + 0.5 * normal(9, 36, 8)).argmax() == place


@pytest.mark.parametrize("method", ["dtw", "knn"])
@pytest.mark.parametrize("length", [0, 1, 30])
def test_the_least_store_and_the_shortest_clip_score_finitely(method, length):
    score = getattr(Exemplars({"a": [np.zeros((1, 4))], "b": [np.zeros((1, 4))]}, 100), method)
    assert np.isfinite(score(np.zeros((length, 4)))).tolist() == [True, True]
    with pytest.raises(ValueError, match="4 features"):
        score(np.zeros((length, 5)))


@pytest.mark.parametrize(
    "clips", [[], [np.zeros((0, 4))], [np.zeros(4)], [np.full((2, 4), np.nan)], [np.zeros((2, 4)), np.zeros((2, 3))]]
)
def test_unusable_examples_are_refused(clips):
    with pytest.raises(ValueError):
        Exemplars({"a": clips}, 100)


def test_warping_against_a_few_examples_at_a_time_gives_the_same(monkeypatch):
    rng, first = np.random.default_rng(0), np.cumsum([0, 5, 1, 9, 4, 7])
    frames, examples = rng.normal(size=(6, 3)), rng.normal(size=(first[-1], 3))
    whole = warped_distances(frames, examples, first)
    monkeypatch.setattr("asr_factory.scorers.dtw._MOST_DISTANCES", 40)
    np.testing.assert_allclose(warped_distances(frames, examples, first), whole)
