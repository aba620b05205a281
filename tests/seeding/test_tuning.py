"""The parts of tuning, on a toy encoder."""

from dataclasses import replace

import numpy as np
import pytest
import torch

from asr_factory.audio.encoder import STEP, TAIL
from asr_factory.audio.log_mel import log_mel
from asr_factory.audio.transformer import float_matrices, quantize
from asr_factory.bundle.front_end_parts import front_end_from_parts, front_end_to_parts
from asr_factory.seeding.recipe import Homes, Tuning
from asr_factory.seeding.tuning import low_rank_layer, optimization
from asr_factory.seeding.tuning.labels import LabelledClip, frame_type
from asr_factory.seeding.tuning.mixtures import ABSENT, Mixer
from asr_factory.seeding.tuning.rooms import simulate_rooms
from asr_factory.seeding.tuning.student import Student
from toy_encoder import LAYERS, model_on, random_encoder, random_tensors

TEACHER, MATRICES = model_on(random_encoder()), float_matrices(random_tensors(), LAYERS)
PITCHES = {2: 300, 3: 1000, 4: 3000}  # of the tone that stands for each state


def tones(rng):
    """Words of one tone each, between pauses."""
    frames = np.zeros(200, frame_type(TEACHER.mixtures.dimension))
    places = np.arange(200) // 25
    frames["word"] = np.where(places % 4, places - places // 4 - 1, -1)
    frames["state"] = np.where(places % 4, rng.choice(list(PITCHES), 8)[places], 0)
    frames["after_pause"] = frames["before_pause"] = frames["guesses"][:, 0] = frames["state"]
    frames["posteriors"][:, 0] = 1
    hertz = np.repeat([PITCHES.get(state, 0) for state in frames["state"]], STEP)
    return LabelledClip((np.sin(2 * np.pi * np.cumsum(hertz) / 16000) * (hertz > 0)).astype(np.float16), frames)


def mixer(**options):
    rng = np.random.default_rng(0)
    clips = [tones(rng) for _ in range(6)]
    return Mixer(clips, list(clips), [], simulate_rooms(3, rng), TEACHER.tree.phone_of == 0, Homes(**options))


def test_labels_stay_on_their_sound_through_every_change():
    homes, rng, right = mixer(talk_snr=(15, 20, 25), noise_snr=(15, 20, 25)), np.random.default_rng(0), []
    for _ in range(40):
        samples, frames = homes.window(150, rng)
        assert samples.shape == (150 * STEP,) and np.isfinite(samples).all()
        hertz = 50 * np.abs(np.fft.rfft(samples.reshape(-1, STEP))).argmax(axis=1)
        right += [
            0.7 < own / PITCHES[state] < 1.4 for own, state in zip(hertz, frames["state"], strict=True) if state > 1
        ]
    assert len(right) > 1500 and np.mean(right) > 0.8


def test_a_window_without_speech_is_labelled_so():
    assert set(mixer(no_speech=1).window(60, np.random.default_rng(0)).frames["state"]) == {ABSENT}


def test_integers_give_the_products_and_gradients_of_floats():
    found, x = [], torch.randn(2, 30, 64, generator=torch.manual_seed(0))
    sizes = torch.logspace(-4, 0, 30)[:, None]  # as the frames' gradients differ
    for in_integers in (True, False):
        own = x.clone().requires_grad_()
        (y := low_rank_layer.LowRankLayer(MATRICES["0.up"], 4, in_integers)(own)).backward(sizes * y.detach().cos())
        found.append((y.detach(), own.grad / sizes))
    assert all((rough - exact).std() < 0.05 * exact.std() for rough, exact in zip(*found, strict=True))


def test_what_is_shipped_computes_what_was_trained(monkeypatch):
    monkeypatch.setattr(low_rank_layer, "_times_integers", low_rank_layer._times_floats)
    torch.manual_seed(0)
    student = Student(TEACHER, MATRICES, 4).eval()
    samples = mixer().window(60, np.random.default_rng(1)).samples
    mel = torch.from_numpy(log_mel(np.pad(samples, (0, TAIL * STEP))).astype(np.float32)[None])
    with torch.no_grad():
        before = student(mel)[1][0].numpy()
        for parameter in student.parameters():
            parameter += 0.02 * torch.randn_like(parameter)
        after = student(mel)[1][0].numpy()
    model = student.model()
    stored = front_end_from_parts(front_end_to_parts(model.front_end) | {"front_end": stated(model.front_end)})
    encoder = replace(stored, weights=quantize(MATRICES, stored.tuning))
    found = torch.from_numpy(model.network[0](model.features(encoder.frames(samples)))).log_softmax(1).numpy()
    assert np.abs(found - after).mean() < 0.1 * np.abs(before - after).mean()


def stated(encoder):
    return front_end_to_parts(encoder)["front_end"] | {"taps": list(encoder.taps)}


def test_the_loss_falls_and_a_resumed_run_equals_an_unbroken_one(tmp_path, monkeypatch):
    monkeypatch.setattr(optimization, "_VALIDATION_BATCHES", 2)
    monkeypatch.setattr(optimization, "_WARM_UP", 2)
    options = Tuning(steps=16, rank=4, batch_frames=200, checkpoint_every=8, learning_rate=3e-3)
    homes, batch = mixer(), optimization._batch

    def run(name, **changes):
        return optimization.tune(TEACHER, MATRICES, homes, homes, options.model_copy(update=changes), tmp_path / name)

    def killed_at_step_11(mixer, options, number):
        return batch(mixer, options, number) if number != 11 else 1 / 0

    whole, losses = run("whole")
    assert losses["clean"] < 0.7 * run("barely", steps=1, learning_rate=1e-9)[1]["clean"]
    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr(optimization, "_batch", killed_at_step_11)
        run("broken")
    resumed, _ = run("broken")
    np.testing.assert_array_equal(resumed.front_end.reduction, whole.front_end.reduction)
