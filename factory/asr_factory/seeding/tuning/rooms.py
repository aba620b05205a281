"""Simulated room impulse responses: image sources for the early reflections, and decaying noise for the rest."""

import numpy as np
import pyroomacoustics
from scipy.signal import fftconvolve, lfilter

from asr_factory.audio.reading import SAMPLE_RATE

_SMALLEST, _LARGEST = (2.5, 2.5, 2.3), (10.0, 8.0, 3.6)  # metres
_DECAY_SECONDS = (0.2, 1.25)  # RT60
_ORDER = 9  # reflections, which reach past the mixing time in the smallest room
_MIXING_TIME = round(0.035 * SAMPLE_RATE)  # after the direct sound
_DIRECT_GAIN_DB = (-10.0, 12.0)  # the talker faces away or is behind furniture; or faces the microphone
_OCTAVES = np.array([125, 250, 500, 1000, 2000, 4000, 8000])
_THROUGH_A_DOOR = 0.35  # of the responses
_MUFFLING = 0.8  # the pole of a door's low-pass filter, at most
_LONGEST = round(1.2 * SAMPLE_RATE)
_ARRIVED = 0.1  # the share of the energy that marks when a sound is heard


def simulate_rooms(count: int, rng: np.random.Generator) -> list[np.ndarray]:
    """Responses of unit energy. The next room is two rooms, one after the other."""
    pyroomacoustics.constants.set("num_threads", 1)
    rooms = [_room(rng) for _ in range(count)]
    others = rng.permutation(count)
    chained = [
        _through_a_door(room, rooms[other], rng) if rng.random() < _THROUGH_A_DOOR else room
        for room, other in zip(rooms, others, strict=True)
    ]
    return [(room / np.linalg.norm(room)).astype(np.float32) for room in chained]


def delay_of(response: np.ndarray) -> int:
    """In samples. Behind a wall there is no direct sound to go by."""
    return int(np.cumsum(response**2).searchsorted(_ARRIVED * np.sum(response**2)))


def _through_a_door(room: np.ndarray, other: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    return lfilter([1], [1, -rng.uniform(0, _MUFFLING)], fftconvolve(room, other)[:_LONGEST])


def _room(rng: np.random.Generator) -> np.ndarray:
    size, decay = rng.uniform(_SMALLEST, _LARGEST), float(rng.uniform(*_DECAY_SECONDS))
    surface = 2 * (size @ np.roll(size, 1))
    absorption = 1 - np.exp(-0.161 * size.prod() / (surface * decay))  # Eyring's formula
    room = pyroomacoustics.ShoeBox(size, SAMPLE_RATE, materials=pyroomacoustics.Material(absorption), max_order=_ORDER)
    talker, microphone = rng.uniform(0.2, size - 0.2, (2, 3))
    room.add_source(talker).add_microphone(microphone).compute_rir()
    half_filter = pyroomacoustics.constants.get("frac_delay_length") // 2
    start = round(np.linalg.norm(talker - microphone) / pyroomacoustics.constants.get("c") * SAMPLE_RATE)
    early = np.pad(room.rir[0][0], (0, _LONGEST))[start : start + half_filter + _MIXING_TIME]
    early[: half_filter + 16] *= 10 ** (rng.uniform(*_DIRECT_GAIN_DB) / 20)
    tail = _tail(decay, rng)
    joint = _MIXING_TIME // 2
    return np.concatenate([early, tail[joint:] * np.std(early[-joint:]) / np.std(tail[:joint])])


def _tail(decay: float, rng: np.random.Generator) -> np.ndarray:
    """Each octave dies away at its own rate, the high ones faster."""
    length = min(_LONGEST, round(decay * SAMPLE_RATE))
    hertz, time = np.fft.rfftfreq(length, 1 / SAMPLE_RATE), np.arange(length) / SAMPLE_RATE
    bands = np.array([np.interp(hertz, _OCTAVES, unit) for unit in np.eye(len(_OCTAVES))])
    decays = decay * (_OCTAVES / 700) ** -rng.uniform(0, 0.25) * np.exp(rng.normal(0, 0.1, len(_OCTAVES)))
    noise = np.fft.irfft(np.fft.rfft(rng.standard_normal(length)) * bands, length)
    return (noise * 1e-3 ** (time / decays[:, None])).sum(axis=0)
