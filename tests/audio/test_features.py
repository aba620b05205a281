import kaldi_native_fbank as knf
import numpy as np
import pytest

from asr_factory.acoustic.projection import deltas
from asr_factory.audio.mfcc import Mfcc
from asr_factory.audio.reading import read_audio
from asr_factory.audio.sliding_cmn import SlidingCmn


def kaldi_mfcc(samples, bands, cepstra):
    options = knf.MfccOptions()
    options.use_energy, options.num_ceps, options.frame_opts.dither = False, cepstra, 0
    options.mel_opts.num_bins, options.mel_opts.low_freq, options.mel_opts.high_freq = bands, 20, 7600
    computer = knf.OnlineMfcc(options)
    computer.accept_waveform(16000, (samples * 32768).tolist())
    computer.input_finished()
    return np.stack([computer.get_frame(index) for index in range(computer.num_frames_ready)])


@pytest.mark.parametrize(("bands", "cepstra"), [(23, 13), (40, 40)])
def test_mfcc_equals_kaldis_on_noise_longer_than_a_block(bands, cepstra):
    samples = np.random.default_rng(0).normal(0.01, 0.1, 100_000).astype(np.float32)
    ours = Mfcc(bands, cepstra, dither=0).frames(samples)
    np.testing.assert_allclose(ours, kaldi_mfcc(samples, bands, cepstra), atol=5e-3)


def test_mfcc_equals_kaldis_on_speech(speech):
    samples = read_audio(speech / "an4/audio/an406-fcaw-b.flac").samples
    np.testing.assert_allclose(Mfcc(23, 13, dither=0).frames(samples), kaldi_mfcc(samples, 23, 13), atol=5e-3)


@pytest.mark.parametrize(("samples", "frames"), [(0, 0), (399, 0), (400, 1), (559, 1), (560, 2)])
def test_short_digital_silence_gives_finite_frames(samples, frames):
    found = Mfcc().frames(np.zeros(samples, np.float32))
    assert len(found) == frames
    assert np.isfinite(found).all()


def test_deltas_of_a_parabola_are_its_derivatives():
    time = np.arange(20, dtype=np.float32)
    found = deltas(1)(np.stack([time**2, time], axis=1))
    np.testing.assert_allclose(found[4:-4], np.stack([time**2, 2 * time, 0 * time + 2], axis=1)[4:-4], atol=1e-3)


@pytest.fixture
def frames():
    return np.random.default_rng(1).normal(5, 3, (300, 4)).astype(np.float32)


def normalizer(prior_frames=20.0):
    return SlidingCmn(np.ones(4, np.float32), prior_frames, 0.05, behind=60, ahead=30)


def test_the_volume_changes_nothing(frames):
    np.testing.assert_allclose(normalizer()(frames + np.float32([30, 0, 0, 0])), normalizer()(frames), atol=1e-4)


def test_without_a_prior_the_channel_changes_nothing(frames):
    np.testing.assert_allclose(normalizer(0)(frames + np.float32([3, -7, 2, 9])), normalizer(0)(frames), atol=1e-4)


def test_a_single_frame_leans_on_the_prior(frames):
    np.testing.assert_allclose(normalizer()(frames[:1])[0, 1:], (frames[0, 1:] - 1) * 20 / 21, rtol=1e-5)


def test_a_stream_needs_only_the_window(frames):
    np.testing.assert_allclose(normalizer()(frames[40:231])[60:161], normalizer()(frames)[100:201], atol=1e-5)
