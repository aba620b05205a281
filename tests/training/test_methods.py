import itertools

import numpy as np
import pytest

from asr_factory.acoustic.projection import project, splice
from asr_factory.corpus.utterance import Utterance
from asr_factory.search.alignment import align, join_clips
from asr_factory.search.transcript_graph import transcript_graphs
from asr_factory.training import mmi, network
from asr_factory.training.augmentation import perturb
from asr_factory.training.held_out import clear_winner, hold_out
from asr_factory.training.pronunciation_probs import count_usage, estimate_usage
from asr_factory.training.recipe import Augment, Floor, Mmi
from asr_factory.training.smoothing import toward_parents
from toy import random_model, random_tree, sample_frames, state_chain

SHAPE = network.Shape(inputs=3, width=6, depth=5, bottleneck=4, classes=5)


def test_the_networks_gradient_matches_finite_differences():
    rng = np.random.default_rng(0)
    parameters = network.initial_parameters(SHAPE) + rng.normal(0, 0.2, len(network.initial_parameters(SHAPE)))
    batch = rng.normal(size=(2, 7, 9)), rng.integers(0, 5, (2, 7)), 1.2 * (rng.random((5, 2, 1, 6)) > 0.15)
    gradient = network.loss_and_gradient(SHAPE, parameters, *batch)[1]
    steps = 1e-6 * np.eye(len(parameters))
    up, down = ([network.loss_and_gradient(SHAPE, parameters + s, *batch)[0] for s in side] for side in (steps, -steps))
    assert np.count_nonzero(gradient) > len(gradient) / 2
    np.testing.assert_allclose(gradient, np.subtract(up, down) / 2e-6, atol=1e-6)


def test_the_layers_compute_what_training_did(monkeypatch):
    rng = np.random.default_rng(0)
    parameters, frames = network.initial_parameters(SHAPE), rng.normal(size=(120, 3)).astype("f")
    seen, original = [], network._splice
    monkeypatch.setattr(network, "_splice", lambda chunks, steps: seen.append(chunks) or original(chunks, steps))
    chunk = splice(frames, network.WIDE.input_offsets, np.arange(0, 120, network.WIDE.stride))
    network.loss_and_gradient(SHAPE, parameters, chunk[None], np.zeros((1, 40), int), np.ones((5, 1, 1, 6), "f"))
    bottleneck = project(network.to_layers(SHAPE, parameters)[:-1], frames)[:: network.WIDE.stride]
    np.testing.assert_allclose(bottleneck[8:-8], seen[-1][0, 8:-8], atol=1e-4)


def test_the_rivals_posteriors_equal_brute_force():
    rng = np.random.default_rng(0)
    moves, table = rng.uniform(0.1, 1, (3, 3)).astype("f"), rng.uniform(0.1, 1, (5, 3)).astype("f")
    expected = np.zeros((5, 3))
    for path in map(np.array, itertools.product(range(3), repeat=5)):
        expected[range(5), path] += table[range(5), path].prod() * moves[path[:-1], path[1:]].prod()
    total = mmi.forward_backward(
        mmi.DenominatorGraph(np.int32([0, 3, 6, 9]), np.int32([0, 1, 2] * 3), moves.ravel()), table
    )
    assert total == pytest.approx(np.log(expected[0].sum()), abs=1e-3)
    np.testing.assert_allclose(table, expected / expected[0].sum(), atol=1e-4)


def test_every_mmi_step_raises_its_objective():
    rng = np.random.default_rng(0)
    model, words = random_model(rng, splits=0), [tuple(rng.integers(1, 4, 5).tolist()) for _ in range(200)]
    clips = join_clips([sample_frames(rng, model.mixtures, np.repeat(state_chain(model, [w]), 3)) for w in words])
    alignment, options = (
        align(model, clips, transcript_graphs([[[word]] for word in words])),
        Mmi(smoothing=0.01, inertia=4),
    )
    rivals, objectives = mmi.rival_graph(mmi.count_successions(alignment, 8), model, 0.1), []
    for _ in range(5):
        statistics = mmi.accumulate_mmi(clips, alignment, model, rivals, options)
        objectives.append(statistics.objective)
        model = mmi.update_mmi(model, statistics, options, Floor(basis="fixed"))
    assert (np.diff(objectives) > 0).all()
    assert statistics.gained[:, 6].sum() == pytest.approx(statistics.taken[:, 6].sum(), rel=1e-4)


def test_smoothing_moves_a_rare_state_and_leaves_a_common_one():
    tree = random_tree(np.random.default_rng(0), phones=2, steps=1, splits=1)
    counts, means, variances = np.array([50.0, 10, 1e6]), np.array([[7.0], [4], [0]]), np.array([[5.0], [3], [1]])
    means, variances = toward_parents(tree, np.arange(3), counts, means, variances, 10.0)
    np.testing.assert_allclose(means[:, 0], [7, 2, 0], atol=1e-3)
    np.testing.assert_allclose(variances[:, 0], [5, 2.5, 1], atol=1e-3)


def test_usage_counts_variants_and_pauses():
    rng = np.random.default_rng(0)
    model = random_model(rng, dimension=12, spread=3)
    said = [[(1, 2), (0,), (3, 3)]] * 9 + [[(2,), (3, 3)]]
    clips = join_clips([sample_frames(rng, model.mixtures, np.repeat(state_chain(model, s), 3)) for s in said])
    graphs = transcript_graphs([[[(1, 2), (2,)], [(3, 3)]]] * 10)
    counts = count_usage(graphs, align(model, clips, graphs), (Utterance("", None, "", "", words=("x", "y")),) * 10)
    assert counts == ({("x", 0): 9, ("x", 1): 1, ("y", 0): 10}, {("x", 0): 9, ("x", 1): 1}, {("x", 0): 9, ("x", 1): 0})
    usual, rare = estimate_usage(counts, {"x": (("a", "b"), ("b",)), "y": (("c", "c"),)}).heard["x"]
    assert (usual.probability, rare.probability) == (1, 0.2)
    assert usual.pause_after > rare.pause_after


def test_speed_moves_pitch_and_length_together():
    tone = np.sin(2 * np.pi * 1000 * np.arange(16000) / 16000).astype("f") / 4
    changed = perturb(tone, Augment(speed=0.3, noise=0, reverberation=0), np.random.default_rng(2))
    assert abs(len(changed) - 16000) > 500
    assert np.abs(np.fft.rfft(changed)).argmax() == 1000  # as many periods as before


@pytest.mark.parametrize("length", [0, 1, 400, 50_000])
@pytest.mark.parametrize("level", [0, 1])
def test_any_clip_survives_every_perturbation(length, level):
    options = Augment(speed=0, noise=1, reverberation=1, narrow_band=1)
    changed = perturb(np.full(length, level, "f"), options, np.random.default_rng(0))
    assert abs(len(changed) - length) <= 2
    assert (np.abs(changed) <= 1).all()


def test_a_setting_must_win_by_more_than_chance():
    base = np.ones(40, int)
    assert clear_winner(np.array([base, base + np.resize([1, -1, 0], 40) * -1])) == 0
    assert clear_winner(np.array([base, base + 1, base - (np.arange(40) < 9)])) == 2


@pytest.mark.parametrize(("speakers", "held"), [(1, 0), (3, 0), (12, 1), (50, 4)])
def test_only_speakers_that_can_be_spared_are_held_out(speakers, held):
    utterances = [Utterance(str(i), None, str(i % speakers), "", words=("a",) * 9, seconds=3) for i in range(600)]
    rest, spare = ({u.speaker for u in part} for part in hold_out(utterances, 0.08))
    assert (len(spare), len(rest | spare), rest & spare) == (held, speakers, set())
