from dataclasses import replace

import numpy as np
import pytest
from scipy.special import log_softmax

from asr_factory.acoustic.linear_classifier import output_layer, state_classifier
from asr_factory.acoustic.projection import Layer
from asr_factory.adaptation import fine_tuning
from asr_factory.adaptation.fine_tuning import Example, can_fine_tune, fine_tune
from toy import random_model, sample_frames


def random_layers(rng, inputs, outputs):
    def layer(offsets, rows, columns, rectified):
        weight = rng.normal(0, (len(offsets) * rows) ** -0.5, (len(offsets) * rows, columns))
        return Layer(offsets, weight.astype("f"), rng.normal(0, 0.1, columns).astype("f"), rectified)

    return layer((-1, 0, 1), inputs, 32, True), layer((0,), 32, 32, True), layer((0,), 32, outputs, False)


def test_the_gradients_are_those_of_the_forward_pass():
    rng = np.random.default_rng(0)
    layers = [replace(own, weight=own.weight.astype(float)) for own in random_layers(rng, 4, 5)]
    inputs, slope = rng.normal(size=(7, 12)), rng.normal(size=(7, 5))

    def forward():
        return fine_tuning._forward(layers, inputs, np.random.default_rng(1))

    seen, before = forward()
    for layer, gradient in zip(layers, fine_tuning._gradients(layers, seen, slope)[::2], strict=True):
        change = 1e-7 * rng.normal(size=gradient.shape)
        layer.weight[:] += change
        assert ((forward()[1] - before) * slope).sum() == pytest.approx((gradient * change).sum(), rel=1e-3)
        layer.weight[:] -= change


def test_it_undoes_a_planted_voice_and_leaves_the_given_model_alone(monkeypatch):
    rng = np.random.default_rng(0)
    model = random_model(rng, "abcdefgh", splits=0, dimension=6, spread=3.0)
    there = np.linalg.qr(rng.normal(size=(32, 6)))[0].T
    there = np.hstack([there, -there]).astype(
        "f"
    )  # a rectifier passes one of each pair, so the network is the identity
    layers = Layer((0,), there, np.zeros(64, "f"), True), Layer((0,), there.T.copy(), np.zeros(6, "f"))
    model, voice = replace(model, layers=layers), (np.eye(6) + 0.4 * rng.normal(size=(6, 6))).astype("f")

    def spoken(count):
        states = rng.choice(np.flatnonzero(model.tree.phone_of), count)
        return Example(sample_frames(rng, model.mixtures, states) @ voice + 2, states)

    def surprise(own, example):
        odds = log_softmax(state_classifier(own)(own.features(example.frames)), axis=1)
        return -odds[np.arange(len(odds)), example.states].mean()

    unheard, examples = spoken(1000), [spoken(2000) for _ in range(6)]
    before, held_back = surprise(model, unheard), fine_tune(model, examples)
    monkeypatch.setattr(fine_tuning, "_FEATURE_WEIGHT", 0)  # this voice is much further off than a real one
    free = fine_tune(model, examples)
    assert can_fine_tune(model) and surprise(free, unheard) < surprise(held_back, unheard) < before
    assert surprise(free, unheard) < 0.85 * before and surprise(model, unheard) == before

    hybrid = replace(model, network=(output_layer(model, state_classifier(model)),))
    kept, learnt = (fine_tune(hybrid, examples, with_output=flag) for flag in (False, True))
    assert surprise(hybrid, unheard) == pytest.approx(before, rel=1e-3) and kept.network == hybrid.network
    assert surprise(learnt, unheard) < surprise(kept, unheard)
