"""The parts of Ayllón's system, each against brute force or a planted answer."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from scipy.special import logsumexp

from asr_factory.acoustic.diag_gmms import DiagGmms
from asr_factory.acoustic.statistics import gaussian_sums
from asr_factory.scorers.trellis import Trellis, best_path
from asr_factory.scorers.word_models import WordModel
from asr_factory.training.recipe import Floor
from asr_factory.words.baum_welch import first_silence, reestimate
from asr_factory.words.ergodic import generic_model, pruned, retrained
from asr_factory.words.forward_backward import forward_backward
from asr_factory.words.gaussians import Flooring, implied_sums, split_heaviest
from asr_factory.words.margin import MarginObjective, support_tokens
from asr_factory.words.margin_strategies import overlap_counts
from asr_factory.words.options import Options
from asr_factory.words.pca import principal_components
from asr_factory.words.sequence_alignment import merged_sequence
from asr_factory.words.uniform_start import uniform_start

FIXED = Flooring(Floor(basis="fixed"))
SOUNDS = 3 * np.random.default_rng(0).normal(size=(8, 4))


def said(sounds, seed, frames=(4, 12)):
    chance = np.random.default_rng(seed)
    means = np.repeat(SOUNDS[sounds], chance.integers(*frames, len(sounds)), axis=0)
    return (means + 0.5 * chance.normal(size=means.shape)).astype(np.float32)


@pytest.mark.parametrize("seed", range(4))
def test_viterbi_and_forward_backward_equal_enumeration(seed):
    chance, frames = np.random.default_rng(seed), 1 + seed
    table, start, end = chance.normal(size=(4, 4)), chance.normal(size=4), chance.normal(size=4)
    table[chance.random((4, 4)) < 0.3] = start[0] = end[1] = -np.inf
    source, target = (np.array(index) for index in np.nonzero(np.isfinite(table)))
    state, scores = np.array([0, 1, 2, 0]), chance.normal(size=(frames, 3)).astype(np.float32)
    trellis = Trellis(state, start, end, source, target, table[source, target])
    paths = np.array(list(itertools.product(range(4), repeat=frames)))
    totals = start[paths[:, 0]] + end[paths[:, -1]] + table[paths[:, :-1], paths[:, 1:]].sum(axis=1)
    totals += scores[np.arange(frames), state[paths]].sum(axis=1)
    best, path = best_path(trellis, scores)
    assert best == pytest.approx(totals.max(), abs=1e-5) and path.tolist() == state[paths[totals.argmax()]].tolist()

    occupancy, arcs = np.zeros_like(scores), np.zeros(len(source))
    assert forward_backward(trellis, scores, occupancy, arcs) == pytest.approx(logsumexp(totals), abs=1e-5)
    shares = np.exp(totals - logsumexp(totals))
    np.testing.assert_allclose(occupancy, np.tensordot(shares, np.eye(3)[state[paths]], 1), atol=1e-5)
    taken = (paths[:, :-1, None] == source) & (paths[:, 1:, None] == target)
    np.testing.assert_allclose(arcs, shares @ taken.sum(axis=1), atol=1e-5)


def test_a_words_trellis_is_a_distribution():
    trellis = WordModel(None, np.array([0.3, 0.9, 0.6], np.float32)).trellis
    assert np.exp(trellis.start).sum() == pytest.approx(1)
    np.testing.assert_allclose(np.bincount(trellis.source, np.exp(trellis.weight)) + np.exp(trellis.end), 1)


def test_each_pass_raises_a_words_likelihood():
    clips = [said([0, 1, 2, 3, 4, 0], seed) for seed in range(6)]
    silence = first_silence(said([0], 9, (200, 201))).mixtures
    word = uniform_start(clips, FIXED, Options(frames_per_state=8))
    word, totals = WordModel(split_heaviest(word.mixtures), word.self_loop_prob), []
    for _ in range(6):
        # Silence is held, since its floor moves with its data.
        word, _, total = reestimate(word, silence, implied_sums(silence, silence.weights), clips, FIXED)
        totals.append(total)
    assert np.diff(totals).min() > 0


def test_each_pass_raises_the_ergodic_likelihood():
    model, totals = generic_model(said(list(range(8)), 0)), []
    for _ in range(4):
        model, total = retrained(model, [said([1, 2, 3], seed) for seed in range(9)], FIXED)
        totals.append(total)
    assert np.diff(totals).min() > 0


def test_pruning_keeps_only_the_words_own_sounds():
    generic = generic_model(said(list(range(8)), 0, (100, 101)))
    model = pruned(generic, [said([1, 4, 6], seed) for seed in range(3)])
    assert set(np.linalg.norm(model.mixtures.means[:, None] - SOUNDS, axis=2).argmin(axis=1)) == {1, 4, 6}
    np.testing.assert_allclose(model.transitions.sum(axis=1), 1)


@pytest.mark.parametrize(("basis", "expected"), [("mean", 14 / 3 / 2), ("percentile", 4), ("global", 14 / 3 * 2 / 5)])
@pytest.mark.parametrize(("examples", "factor"), [(1, 4.1125), (3, 1.0656), (np.inf, 1)])
def test_the_floor_is_the_thesiss(basis, expected, examples, factor):
    first, variances = np.arange(4, dtype=np.int32), np.array([[1], [4], [9]], np.float32)
    sums = implied_sums(DiagGmms(first, np.ones(3), np.zeros((3, 1)), variances), np.full(3, 10.0))
    floored = Flooring(Floor(basis=basis), examples).estimate(first, sums, 1).variances
    np.testing.assert_allclose(floored, np.maximum(variances, factor * expected), rtol=1e-4)


def test_pca_whitens():
    chance = np.random.default_rng(0)
    frames = (chance.normal(size=(50_000, 3)) @ [[5, 2, 0], [0, 3, 0.1], [0, 0, 0.1]] + 7).astype(np.float32)
    white = principal_components(frames)(frames)
    np.testing.assert_allclose(white.T @ white / len(white), np.eye(3), atol=0.03)


@pytest.mark.parametrize("forward", [False, True])
def test_alignment_restores_a_sequence_from_takes_that_each_miss_a_state(forward):
    assert merged_sequence([[3, 3, 0, 0, 3]], forward) == (3, 0, 3)
    assert merged_sequence([[3, 3, 0, 5], [3, 0, 0, 5], [3, 0, 5, 5]], forward) == (3, 0, 5)
    planted = (4, 0, 7, 2, 9, 5, 1)
    for missing in range(1, len(planted)):
        assert merged_sequence([planted[:missing] + planted[missing + 1 :], planted], forward) == planted


def test_tracing_back_keeps_every_take_in_order_however_unlike_they_are():
    chance = np.random.default_rng(0)
    for _ in range(40):
        takes = [chance.permutation(12)[: chance.integers(1, 9)].tolist() for _ in range(3)]
        for take in takes:
            merged = iter(merged_sequence(takes))
            assert all(state in merged for state in take)


def margin_objective(word):
    """With the scores of the word itself, as a function of its Gaussians, along fixed paths."""
    clips, truth = [said([1, 2], seed) for seed in range(5)], np.array([0, 0, 1, 2, 1])
    states = [(np.arange(len(clip)) * 2 // len(clip)).astype(np.int32) for clip in clips]
    mixtures = FIXED.clustered(np.concatenate(clips), np.concatenate(states), 1)

    def scores(mixtures):
        table = np.random.default_rng(1).normal(-6, 0.3, (5, 3))
        table[:, word] = [mixtures.score(c)[np.arange(len(c)), s].mean() for c, s in zip(clips, states, strict=True)]
        return table

    sums = [
        gaussian_sums(mixtures, c, np.arange(len(c), dtype=np.int32), s, np.full(len(c), 1 / len(c), np.float32))
        for c, s in zip(clips, states, strict=True)
    ]
    objective = MarginObjective.from_sums(word, mixtures, scores(mixtures), truth, np.stack(sums), 3.0)

    def equation(mixtures):
        table = scores(mixtures)
        pairs = [(clip, right, rival) for clip, right in enumerate(truth) for rival in {0, 1, 2} - {right}]
        return (
            logsumexp([2 * (table[c, rival] - table[c, right]) for c, right, rival in pairs if word in (right, rival)])
            / 2
        )

    return objective, equation


@pytest.mark.parametrize("variances", [False, True])
@pytest.mark.parametrize("word", [0, 2])
def test_the_margins_value_is_the_equations_and_its_gradient_matches_finite_differences(word, variances):
    objective, equation = margin_objective(word)
    point = np.random.default_rng(2).normal(0, 0.3, 16 if variances else 8)
    value, gradient = objective(point)
    assert value - 0.75 * point @ point == pytest.approx(equation(objective.moved(point)), abs=1e-3)
    slopes = [(objective(point + step)[0] - objective(point - step)[0]) / 2e-6 for step in 1e-6 * np.eye(len(point))]
    np.testing.assert_allclose(gradient, slopes, atol=1e-6)
    trained = objective.optimized(variances)
    assert equation(trained) < equation(objective.mixtures)
    assert np.array_equal(trained.variances, objective.mixtures.variances) != variances


def test_variances_stay_in_range_however_far_the_optimizer_steps():
    objective, _ = margin_objective(0)
    for step in (-1e4, 1e4):
        assert np.isfinite(objective(np.full(16, step))[1]).all()


@pytest.mark.parametrize("variances", [False, True])
def test_a_word_with_only_rivals_tokens_does_not_flee_without_end(variances):
    objective = replace(margin_objective(0)[0], truth=np.array([1, 1, 1, 2, 2]), stiffness=0.01)
    before, after = objective.mixtures, objective.optimized(variances)
    assert 1 < np.abs((after.means - before.means) / np.sqrt(before.variances)).max() < 3.01
    assert np.abs(np.log2(after.variances / before.variances)).max() < 1.01


def test_support_tokens_are_right_and_close_and_overlaps_count_words():
    scores = np.array([[0, -1, -9], [2, -9, -9], [1, 0, -9], [0.5, 4, -9], [-5, -9, 3.0]])
    truth = np.array([0, 0, 1, 1, 2])
    assert support_tokens(scores, truth).tolist() == [0, 3]
    assert overlap_counts(scores, truth).tolist() == [1, 0, 0]
