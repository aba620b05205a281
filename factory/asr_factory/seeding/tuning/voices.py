"""Pieces of labelled speech, and the same piece in another voice: slow, weak, trembling or raised."""

import numpy as np
import soxr
from scipy.signal import lfilter

from asr_factory.audio.encoder import STEP
from asr_factory.audio.reading import SAMPLE_RATE
from asr_factory.seeding.tuning.labels import NO_STATE, LabelledClip
from asr_factory.training.tempo import stretch

_SPEED = 0.13
_TEMPO, _RETIMED = (0.85, 1.55), 0.35
_WEAK, _RAISED = 0.1, 0.12  # of the pieces
_FADE = 80  # samples
_PAUSE = 10  # frames of a neighbouring pause that come along with words
_PAUSE_BONUS = 4.0  # how much likelier a cut in a pause is chosen
_LEAST_FRAMES = 12


def piece_of(clip: LabelledClip, first: int, last: int) -> LabelledClip:
    """Frames `first` to `last`, faded in and out."""
    samples = clip.samples[first * STEP : last * STEP].astype(np.float32)
    samples[:_FADE] *= np.linspace(0, 1, _FADE, dtype=np.float32)
    samples[-_FADE:] *= np.linspace(1, 0, _FADE, dtype=np.float32)
    return LabelledClip(samples, clip.frames[first:last].copy())


def phrase_of(clip: LabelledClip, longest: int, rng: np.random.Generator) -> LabelledClip | None:
    """A few whole words of at most `longest` frames, labelled as if said alone. None if the clip has none."""
    word = clip.frames["word"]
    spoken = np.flatnonzero(word >= 0)
    if not len(spoken) or clip.frames["state"][0] == NO_STATE:
        return None
    places = np.arange(word.max() + 1)
    starts, ends = spoken[word[spoken].searchsorted(places)], spoken[word[spoken].searchsorted(places, "right") - 1] + 1
    gaps = np.minimum(_PAUSE, np.append(starts, len(word)) - np.append(0, ends))
    lengths, bonus = ends - starts[:, None], np.where(gaps > 1, _PAUSE_BONUS, 1)
    odds = ((lengths >= _LEAST_FRAMES) & (lengths <= longest)) * np.outer(bonus[:-1], bonus[1:]) / lengths.clip(1)
    if not odds.any():
        return None
    first, last = np.unravel_index(rng.choice(odds.size, p=odds.ravel() / odds.sum()), odds.shape)
    piece = piece_of(clip, starts[first] - gaps[first], ends[last] + gaps[last + 1])
    frames, aligned = piece.frames, piece.frames["state"].copy()
    for name, edge in (("after_pause", first), ("before_pause", last)):
        changed = (frames["word"] == edge) & (frames[name] != aligned)
        frames["state"][changed] = frames[name][changed]
    return piece


def in_another_voice(piece: LabelledClip, rng: np.random.Generator) -> LabelledClip:
    """A change of speed also moves pitch and formants, as another vocal tract would."""
    effort, speed = rng.random(), 1 + _SPEED * rng.uniform(-1, 1)
    speed *= rng.uniform(1, 1.12) if effort < _RAISED else 1
    samples = soxr.resample(piece.samples, round(SAMPLE_RATE * speed), SAMPLE_RATE, "LQ")
    if rng.random() < _RETIMED:
        samples = stretch(samples, rng.uniform(*_TEMPO))
    samples = _raised(samples, rng) if effort < _RAISED else _weak(samples, rng) if effort > 1 - _WEAK else samples
    count = max(1, len(samples) // STEP)
    source = np.round(np.arange(count) * len(piece.samples) / len(samples)).astype(int).clip(0, len(piece.frames) - 1)
    return LabelledClip(np.resize(samples, count * STEP).astype(np.float32), piece.frames[source])


def _raised(samples: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Brighter, and near the microphone's limit."""
    brighter = lfilter([1, -rng.uniform(0.4, 0.95)], 1, samples)
    return np.tanh(brighter * rng.uniform(0.5, 5) / max(np.abs(brighter).max(), 1e-9))


def _weak(samples: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Duller and breathy, with a tremor of pitch and loudness."""
    time = np.arange(len(samples))
    tremor = np.sin(2 * np.pi * rng.uniform(4, 8) / SAMPLE_RATE * time)
    samples = np.interp(time + rng.uniform(0, 20) * tremor, time, samples) * (1 + rng.uniform(0, 0.35) * tremor)
    roughness = lfilter([0.3], [1, -0.95], rng.standard_normal(len(samples)))
    return lfilter([1], [1, -rng.uniform(0.2, 0.85)], samples * (1 + rng.uniform(0.1, 0.6) * roughness))
