import numpy as np
import pytest
import soundfile

from asr_factory.training.augmentation import perturb
from asr_factory.training.recipe import Augment
from asr_factory.training.tempo import stretch


def voice(pitch, length=16000):
    return sum(np.sin(2 * np.pi * pitch * k * np.arange(length) / 16000) / (5 * k) for k in (1, 2, 3)).astype("f")


def pitch_of(samples):
    return np.abs(np.fft.rfft(samples * np.hanning(len(samples)), 64000)).argmax() / 4


@pytest.mark.parametrize("factor", [0.8, 1, 1.23, 1.5])
@pytest.mark.parametrize("pitch", [75, 130, 290])
def test_a_new_tempo_keeps_the_pitch_and_the_level(pitch, factor):
    changed = stretch(voice(pitch), factor)
    assert len(changed) == round(16000 * factor)
    assert pitch_of(changed) == pytest.approx(pitch, rel=0.01)
    assert changed.std() == pytest.approx(voice(pitch).std(), rel=0.03)


@pytest.mark.parametrize("factor", [0.8, 1.5])
def test_each_sound_keeps_its_place_in_the_clip(factor):
    parts = np.array_split(stretch(np.concatenate([voice(pitch, 4000) for pitch in (100, 170, 240, 130)]), factor), 4)
    assert [pitch_of(part) for part in parts] == pytest.approx([100, 170, 240, 130], rel=0.02)


@pytest.mark.parametrize("length", [0, 1, 239, 240, 481, 5000])
@pytest.mark.parametrize("level", [0, 1])
def test_any_clip_survives_the_seeds_perturbations(length, level, tmp_path):
    soundfile.write(tmp_path / "noise.wav", level * voice(100, 300), 16000)
    options, samples = Augment(speed=0.5, tempo=0.5, edges=0.7, microphone=1, noise=1), np.full(length, level, "f")
    assert [len(stretch(samples, factor)) for factor in (0.8, 1.5)] == [round(0.8 * length), round(1.5 * length)]
    for number in range(6):
        changed = perturb(samples, options, np.random.default_rng(number), [tmp_path / "noise.wav"])
        assert changed.dtype == np.float32 and (np.abs(changed) <= 1).all()
