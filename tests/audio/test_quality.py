import numpy as np
import pytest
import soxr

from asr_factory.audio.quality import SILENT_DB, measure_quality
from asr_factory.audio.reading import Audio, read_audio


def quality(samples, rate=16000):
    return measure_quality(Audio(samples.astype(np.float32), rate, 0.0))


@pytest.mark.parametrize("planted", [5, 20, 40])
def test_a_planted_ratio_is_found(planted):
    burst = np.repeat([0, 1, 0], 16000) * 0.1 * np.sqrt(2) * np.sin(np.arange(48000) / 5)
    noise = np.random.default_rng(0).normal(0, 0.1 * 10 ** (-planted / 20), 48000)
    assert quality(burst + noise).snr_db == pytest.approx(planted, abs=2)
    assert quality(noise).snr_db < 0


def test_an_offset_is_not_sound():
    assert quality(np.full(8000, 0.25)).level_db < SILENT_DB
    assert quality(np.zeros(1)).level_db < SILENT_DB


def test_narrow_band_is_found_at_any_rate(speech):
    wide = read_audio(speech / "an4/audio/an406-fcaw-b.flac").samples
    narrow = soxr.resample(wide, 16000, 8000)
    assert not quality(wide).narrow_band
    assert not quality(soxr.resample(wide, 16000, 44100), 44100).narrow_band
    for rate in (8000, 16000, 44100):
        assert quality(soxr.resample(narrow, 8000, rate), rate).narrow_band
