"""Cheap measures of how usable a clip is, taken at its own sample rate."""

from dataclasses import dataclass

import numpy as np

from asr_factory.audio.reading import Audio

SILENT_DB = -70.0  # about ten steps of 16-bit audio

_FRAME_SECONDS = 0.02
_POWER_FLOOR = 1e-10  # the rounding noise of 16-bit audio
_NARROW_BAND_HZ = 4300  # a resampler's filter takes a little room above a telephone's 4 kHz
_NARROW_BAND_SHARE = 1e-5  # of all power
_NARROW_BAND_CLIFF = 1e-3  # of the power just below 4 kHz; a muffled voice fades far more gently
_SPECTRUM_FRAMES = 48


@dataclass(frozen=True, slots=True)
class Quality:
    level_db: float  # of the loudest 20 ms, against full scale
    snr_db: float
    clipped_share: float
    narrow_band: bool


def measure_quality(audio: Audio) -> Quality:
    size = min(round(audio.source_rate * _FRAME_SECONDS), len(audio.samples))
    frames = audio.samples[: len(audio.samples) // size * size].reshape(-1, size)
    frames = frames - frames.mean(axis=1, keepdims=True)
    power = np.sort(np.einsum("ij,ij->i", frames, frames)) / size + _POWER_FLOOR
    level = 10 * float(np.log10(power[-1]))
    return Quality(level, _snr_db(power), audio.clipped_share, _is_narrow_band(frames, audio.source_rate))


def _snr_db(sorted_power: np.ndarray) -> float:
    """The loudest tenth of the frames against the quietest twentieth.

    It needs no voice detector and no pause: the closures and weak sounds inside a word show the noise floor too.
    """
    count = len(sorted_power)
    noise, loud = sorted_power[: max(1, count // 20)].mean(), sorted_power[-max(1, count // 10) :].mean()
    return 10 * float(np.log10(max(loud / noise - 1, 0.01)))


def _is_narrow_band(frames: np.ndarray, rate: int) -> bool:
    """Telephone audio, also when it was stored at a higher rate."""
    if rate <= 2 * _NARROW_BAND_HZ:
        return True
    size = frames.shape[1]
    some = frames[:: -(-len(frames) // _SPECTRUM_FRAMES)] * np.hanning(size).astype(np.float32)
    spectrum = np.square(np.abs(np.fft.rfft(some))).sum(axis=0)
    hertz = np.fft.rfftfreq(size, 1 / rate)
    above = spectrum[hertz >= _NARROW_BAND_HZ].sum()
    just_below = spectrum[(hertz >= 2000) & (hertz < 4000)].sum()
    return bool(above < min(_NARROW_BAND_SHARE * spectrum.sum(), _NARROW_BAND_CLIFF * just_below))
