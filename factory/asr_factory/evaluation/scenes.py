"""A scene: recorded commands played into rooms over a background, as one unbroken stream."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import cycle
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.signal import oaconvolve

from asr_factory.audio.levels import at_level, ratio
from asr_factory.audio.reading import SAMPLE_RATE, open_audio
from asr_factory.corpus.locating import is_audio
from asr_factory.corpus.untranscribed import read_untranscribed
from asr_factory.corpus.utterance import Utterance
from asr_factory.errors import InputError
from asr_factory.runtime.recognizer import is_muted
from asr_factory.support.progress import log
from asr_factory.training.augmentation import statistical_room
from asr_factory.training.shards import utterance_samples

SIMULATED = "simulated"  # in place of a path to rooms
_SIMULATED_ROOMS = 20
FAR_DIRECT_DB = (-11.0, -4.0)  # across a room, as measured in a flat
_LONGEST_RESPONSE, _ALL_RESPONSES = 10.0, 3600.0  # seconds; they are held in memory

VOICE_LEVEL, _HISS_LEVEL = 0.06, 1e-4
_GAP = (3.5, 5.5)  # seconds between commands
_BREAK = (0.1, 0.8)  # seconds between the background's clips


class Played(NamedTuple):
    """A stretch of a scene."""

    samples: np.ndarray
    utterance: Utterance | None = None  # what is said in it


@dataclass(frozen=True)
class Home:
    """The same home always plays the same scene."""

    rooms: Sequence[np.ndarray] = ()  # impulse responses
    background: Sequence[Utterance] = ()
    snr: float = 10.0  # the voice over the background, in dB

    def scene(self, clips: Iterator[tuple[Utterance, np.ndarray]]) -> Iterator[Played]:
        """Each clip after a gap, and a last gap."""
        rng, programme, waiting = np.random.default_rng(0), self._programme(cycle(self.background)), np.zeros(0)

        def mixed(voice: np.ndarray) -> np.ndarray:
            nonlocal waiting
            while self.background and len(waiting) < len(voice):
                waiting = np.concatenate([waiting, next(programme)])
            under, waiting = (waiting[: len(voice)] if self.background else 0), waiting[len(voice) :]
            return _recorded(voice + under, rng)

        for utterance, samples in clips:
            yield Played(mixed(np.zeros(round(SAMPLE_RATE * rng.uniform(*_GAP)))))
            voice = at_level(self._in_room(samples, rng), VOICE_LEVEL)
            yield Played(mixed(voice), utterance)
        yield Played(mixed(np.zeros(round(SAMPLE_RATE * _GAP[0]))))

    def background_alone(self) -> Iterator[Played]:
        """Once through."""
        rng = np.random.default_rng(2)
        return (Played(_recorded(samples, rng)) for samples in self._programme(iter(self.background)))

    def _programme(self, clips: Iterator[Utterance]) -> Iterator[np.ndarray]:
        """One clip after another with short breaks, as a television gives them."""
        rng = np.random.default_rng(1)
        for clip in clips:
            samples = at_level(self._in_room(utterance_samples(clip), rng), VOICE_LEVEL * ratio(-self.snr))
            yield np.pad(samples, (0, round(SAMPLE_RATE * rng.uniform(*_BREAK))))

    def _in_room(self, samples: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        return oaconvolve(samples, self.rooms[int(rng.integers(len(self.rooms)))]) if self.rooms else samples


def _recorded(samples: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    return (samples + _HISS_LEVEL * rng.standard_normal(len(samples), np.float32)).clip(-1, 1).astype(np.float32)


def read_home(rooms: Path | None, background: Path | None, snr: float | None) -> Home:
    snr = Home.snr if snr is None else snr
    if not -30 <= snr <= 60:
        raise InputError("--snr", f"cannot be {snr}", "Give the voice over the background, from -30 to 60 dB.")
    return Home(_read_rooms(rooms) if rooms else (), _recordings(background) if background else (), snr)


def _read_rooms(path: Path) -> list[np.ndarray]:
    if str(path) == SIMULATED and not path.exists():
        rng = np.random.default_rng(0)
        return [statistical_room(rng, FAR_DIRECT_DB) for _ in range(_SIMULATED_ROOMS)]
    rooms, samples = [], 0
    for clip in _recordings(path):
        rooms.append(utterance_samples(clip))
        if len(rooms[-1]) > _LONGEST_RESPONSE * SAMPLE_RATE or is_muted(rooms[-1]):
            cause = f"is no impulse response: it is silent, or longer than {_LONGEST_RESPONSE:g} s"
            raise InputError(clip.audio or path, cause, f"Give recorded claps or sweeps' responses, or `{SIMULATED}`.")
        if (samples := samples + len(rooms[-1])) > _ALL_RESPONSES * SAMPLE_RATE:
            raise InputError(path, f"holds more than {_ALL_RESPONSES:,g} s of impulse responses", "Give fewer rooms.")
    return rooms


def _recordings(path: Path) -> Sequence[Utterance]:
    """One audio file, a folder of them, or a corpus."""
    if is_audio(path.name):
        with open_audio(path):  # so that a bad file is named before the work
            return [Utterance(path.stem, path, "", "")]
    corpus = read_untranscribed(path)
    if dropped := corpus.dropped:
        log.warning("Records of %s are left out: %d, such as %s.", path, len(dropped), dropped[0].reason)
    if not corpus.utterances:
        raise InputError(path, "lists no recording", "Give an audio file, a folder of them, or a corpus.")
    return corpus.utterances
