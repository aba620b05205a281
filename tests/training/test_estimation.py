from dataclasses import replace

import numpy as np
import pytest

from asr_factory.acoustic.context_tree import LEFT
from asr_factory.acoustic.diag_gmms import moments
from asr_factory.acoustic.statistics import GaussianStats, sum_by_label
from asr_factory.search.alignment import Alignment, align, join_clips
from asr_factory.search.transcript_graph import transcript_graphs
from asr_factory.training.flat_start import even_states
from asr_factory.training.lda import estimate_lda, scatter_of
from asr_factory.training.maximum_likelihood import accumulate, update
from asr_factory.training.mllt import accumulate_mllt, update_mllt
from asr_factory.training.recipe import Floor, StageOptions
from asr_factory.training.splitting import allocate, split
from asr_factory.training.tying import ContextStatistics, grow_tree, split_states
from asr_factory.training.variance_floor import sample_factor, variance_floor
from asr_factory.training.workers import add, pairwise_sum
from toy import random_mixtures, random_model, sample_frames, state_chain

FIXED = Floor(basis="fixed", scale=1e-4)


def corpus(rng, model, count):
    words = [tuple(rng.integers(1, 4, 4).tolist()) for _ in range(count)]
    chains = [state_chain(model, [(0,), word, (0,)]) for word in words]
    clips = [sample_frames(rng, model.mixtures, np.repeat(c, rng.integers(1, 6, len(c)))) for c in chains]
    return clips, [[[word]] for word in words]


@pytest.mark.parametrize("soft", [False, True])
def test_every_step_raises_the_likelihood(soft):
    rng = np.random.default_rng(0)
    clips, transcripts = corpus(rng, random_model(rng, splits=0, spread=2), 150)
    clips, graphs, model = join_clips(clips), transcript_graphs(transcripts), random_model(rng, splits=0, spread=0.3)
    likelihoods = []
    for _ in range(8):
        alignment = align(model, clips, graphs, soft)
        likelihoods.append(alignment.log_likelihood.sum())
        model = update(model, accumulate(clips, alignment, model), FIXED)
    assert (np.diff(likelihoods) > 0).all()


def test_sharded_statistics_equal_serial_ones():
    rng = np.random.default_rng(0)
    model = random_model(rng)
    clips, transcripts = corpus(rng, model, 35)

    def statistics(part):
        joined = join_clips(clips[part])
        return accumulate(joined, align(model, joined, transcript_graphs(transcripts[part])), model)

    sharded = pairwise_sum((statistics(slice(first, first + 5)) for first in range(0, 35, 5)), add)
    for found, expected in zip(sharded, statistics(slice(None)), strict=True):
        np.testing.assert_allclose(found, expected, rtol=1e-5, atol=1e-5)  # a block's frames add up in float32


@pytest.mark.parametrize("basis", ["percentile", "mean", "global", "fixed"])
def test_constant_frames_and_unseen_states_leave_a_usable_model(basis):
    model, clips = random_model(np.random.default_rng(0), splits=0), join_clips([np.ones((9, 3), np.float32)])
    statistics = accumulate(clips, align(model, clips, transcript_graphs([[[(1,)]]])), model)
    updated = update(model, statistics, Floor(basis=basis))
    assert np.isfinite(updated.mixtures.score(clips.frames)).all()
    np.testing.assert_allclose(
        updated.mixtures.score(clips.frames)[:, 4:], model.mixtures.score(clips.frames)[:, 4:], 1e-5
    )


def test_the_sample_factor_has_the_thesis_values_and_no_pole():
    expected = [4.1125, 4.1125, 4.1125, 1.2713, 1.0656, 1.0204, 1.0070, 1.0]
    np.testing.assert_allclose(sample_factor(np.array([0, 0.733, 1, 2, 3, 4, 5, 1000])), expected, atol=1e-4)


@pytest.mark.parametrize(("basis", "expected"), [("percentile", 2.0), ("mean", 4.0 / 2), ("global", 10.0 * 2 / 5)])
def test_each_basis_of_the_floor(basis, expected):
    means, variances = np.array([[-3.0], [0], [3], [0]]), np.array([[1.0], [2], [9], [50]])
    sums = 10 * np.hstack([means, variances + means**2, np.ones((4, 1))])
    floor = variance_floor(
        Floor(basis=basis), GaussianStats(sums, 1), variances, np.array([0, 0, 0, 1]), np.array([1, 2, 99, 99])
    )
    np.testing.assert_allclose(floor[:3, 0], expected * np.array([4.1125, 1.2713, 1]), rtol=1e-4)


def test_splitting_keeps_each_states_weight_and_mean():
    mixtures = random_mixtures(np.random.default_rng(0), 6, 4)
    sizes, wanted = np.diff(mixtures.first), np.array([1, 2, 3, 4, 5, 99])
    grown = split(mixtures, wanted)
    assert np.diff(grown.first).tolist() == np.clip(wanted, sizes, 2 * sizes).tolist()
    before, after = (sum_by_label(m.weights[:, None] * m.means, m.state_of, 6) for m in (mixtures, grown))
    np.testing.assert_allclose(after, before, atol=1e-6)


def test_gaussians_go_where_the_frames_are():
    sizes = allocate(np.array([0, 30, 1000, 100_000]), 40)
    assert sizes[:2].tolist() == [1, 1]
    assert 1 < sizes[2] < sizes[3]
    assert sizes.sum() == pytest.approx(40, abs=1)


def test_the_tree_finds_the_context_that_matters_and_places_an_unseen_one():
    rng = np.random.default_rng(0)
    sound = np.array([0, 5, 5.2, 5.1, -5, -5.2])  # phones 1 to 3 are alike, and so are 4 and 5
    columns = np.array(
        [(a, b, c, 0, 0) for a in range(1, 6) for b in range(1, 6) for c in range(1, 6) if (a, b) != (3, 1)]
    )
    means = sound[columns[:, 1]] + 2 * ((columns[:, 1] == 1) & (columns[:, 0] <= 3))
    frames = rng.normal(np.repeat(means, 50)[:, None], 1, (len(means) * 50, 2)).astype(np.float32)
    sums = sum_by_label(moments(frames), np.arange(len(frames)) // 50, len(means))
    tree = grow_tree(columns, GaussianStats(sums, 2), (6, 1), states=7)
    states = tree.lookup(np.array([(left, 1, 2, 0) for left in (1, 2, 4, 5)]))[:, 0]
    assert tree.column.tolist() == [LEFT]
    assert states[0] == states[1] != states[2] == states[3]
    assert tree.phone_of[tree.lookup(np.array([(3, 1, 2, 0)]))[0, 0]] == 1


@pytest.mark.parametrize("seed", range(5))
def test_a_tree_that_grows_on_merges_no_contexts_that_were_apart(seed):
    rng = np.random.default_rng(seed)
    model, everything = random_model(rng), np.array(list(np.ndindex(4, 4, 4, 4)))
    keys = np.ravel_multi_index(np.array(list(np.ndindex(4, 4, 4, 4, 2))).T, (1024,) * 5)
    keys = keys[rng.random(len(keys)) < 0.4]
    frames = rng.normal(np.repeat(rng.normal(size=(len(keys), 3)), 30, axis=0)).astype(np.float32)
    sums = sum_by_label(moments(frames), np.arange(len(frames)) // 30, len(keys))
    grown, origin = split_states(model, ContextStatistics(keys, sums, np.ones(len(keys))), 9, StageOptions())
    assert grown.tree.states == model.tree.states + 9 == grown.mixtures.states
    np.testing.assert_array_equal(origin[grown.tree.lookup(everything)], model.tree.lookup(everything))


def test_lda_finds_the_planted_direction():
    rng = np.random.default_rng(0)
    labels, mixing = rng.integers(0, 5, 5000), rng.normal(size=(6, 6))
    hidden = rng.normal(size=(5000, 6)) + 3 * np.outer(labels, np.eye(6)[0])
    rows = (hidden @ mixing).astype(np.float32)
    found = estimate_lda(scatter_of(rows, labels, 5), (0,), 1)(rows)[:, 0]
    assert abs(np.corrcoef(found, hidden[:, 0])[0, 1]) > 0.999
    assert found[labels == 2].std() == pytest.approx(1, abs=0.05)


def test_mllt_undoes_a_planted_rotation():
    rng = np.random.default_rng(0)
    model = random_model(rng, splits=0, most=1)
    model = replace(model, mixtures=replace(model.mixtures, variances=model.mixtures.variances**4))
    states, rotation = rng.integers(0, 8, 30_000, np.int32), np.linalg.qr(rng.normal(size=(3, 3)))[0]
    frames = (sample_frames(rng, model.mixtures, states) @ rotation).astype(np.float32)
    ones = np.ones(len(states), np.float32)
    alignment = Alignment(np.arange(len(states), dtype=np.int32), states, states, states, ones, ones / 2, np.zeros(1))
    for _ in range(15):
        features = join_clips([model.layers[0](frames)])
        model = update(model, accumulate(features, alignment, model), FIXED)
        model, _ = update_mllt(model, *accumulate_mllt(features, alignment, model))
    undone = np.abs(rotation @ model.layers[0].weight)
    assert (undone.max(axis=0) / np.linalg.norm(undone, axis=0) > 0.99).all()


@pytest.mark.parametrize("lead", [0, 30])
@pytest.mark.parametrize("gain", [0, -50])
def test_the_flat_start_gives_an_echo_to_silence(lead, gain):
    level = gain + np.concatenate([np.full(lead, 30.0), np.full(60, 85.0), np.linspace(70, 35, 120)])
    phones = even_states(level, [1, 2, 3], 3) // 3
    assert phones[lead] == 1
    assert (phones[:lead] == 0).all()
    assert (phones[-85:] == 0).all()
    assert phones[phones > 0].tolist() == sorted(phones[phones > 0])
