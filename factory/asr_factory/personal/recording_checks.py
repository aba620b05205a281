"""Checking a person's recordings one by one, so that the bad ones can be named and recorded again."""

import hashlib
from pathlib import Path
from typing import NamedTuple

import numpy as np

from asr_factory.audio.quality import SILENT_DB, measure_quality
from asr_factory.audio.reading import SAMPLE_RATE, Audio, clipped_share
from asr_factory.bundle.bundle import Bundle, load_bundle
from asr_factory.bundle.learned import split_at_labels
from asr_factory.files.locations import Location
from asr_factory.lm.tasks import language_of
from asr_factory.personal.aligned_utterance import AlignedUtterance, align_utterance
from asr_factory.text.normalizer import UnspeakableError

_SHORTEST, _LONGEST = 0.15, 120.0  # seconds
_LEAST_SNR = 3.0  # dB
_MOST_CLIPPED = 0.02
MOST_MISFIT = 0.8


class Fault(NamedTuple):
    kind: str
    reason: str


class RecordingChecker:
    def __init__(self, path: Location, bundle: Bundle | None = None) -> None:
        bundle = bundle or load_bundle(Path(path))
        self._model, self.language = bundle.acoustics.model, language_of(bundle, Path(path))
        self._learned = {word.label: word for word in (bundle.learned.words if bundle.learned else ())}

    def fault(self, samples: np.ndarray, text: str) -> Fault | None:
        """Of 16 kHz samples that should say `text`."""
        found = self.take("", Audio(samples, SAMPLE_RATE, clipped_share(samples)), text)
        return found if isinstance(found, Fault) else None

    def take(self, name: str, audio: Audio, text: str) -> AlignedUtterance | Fault:
        try:
            words = self.language.normalize(text)
        except UnspeakableError as error:
            return Fault("unspeakable", str(error))
        if not words:
            return Fault("no-transcript", "its transcript has no words")
        pronounced = self.language.pronounce(words)
        lexicon = pronounced.lexicon | {word.token: word.pronunciations for word in self._learned.values()}
        readings = [
            reading for reading in dict.fromkeys([words, self._as_learned(words)]) if lexicon.keys() >= {*reading}
        ]
        if not readings:
            return Fault("unpronounceable", pronounced.why_not(words))
        if fault := audio_fault(audio):
            return fault
        frames = self._model.front_end.frames(audio.samples)
        takes = filter(None, (align_utterance(self._model, name, frames, reading, lexicon) for reading in readings))
        if (take := min(takes, key=lambda take: take.misfit, default=None)) and take.misfit <= MOST_MISFIT:
            return take
        return Fault("mismatch", f'it does not seem to say "{text}"')

    def _as_learned(self, words: tuple[str, ...]) -> tuple[str, ...]:
        """With a token for each learned label, whose spelling may say nothing about its sound."""
        runs = split_at_labels(words, self._learned)
        return tuple(word for run in runs for word in ([self._learned[run].token] if run in self._learned else run))


def audio_fault(audio: Audio) -> Fault | None:
    seconds = len(audio.samples) / SAMPLE_RATE
    if seconds < _SHORTEST:
        return Fault("silent", f"it lasts only {seconds:.2f} s")
    if seconds > _LONGEST:
        return Fault("duration", f"it lasts {seconds:.0f} s; record one sentence at a time")
    quality = measure_quality(Audio(audio.samples, SAMPLE_RATE, audio.clipped_share))
    if quality.level_db < SILENT_DB or quality.snr_db < _LEAST_SNR:
        return Fault("silent", "nothing in it is louder than its background")
    if quality.clipped_share > _MOST_CLIPPED:
        return Fault("clipped", f"{quality.clipped_share:.0%} of its samples are clipped; turn the microphone down")
    return None


def digest_of(audio: Audio) -> str:
    return hashlib.sha256(audio.samples.tobytes()).hexdigest()[:16]
