"""Running each kernel once, so that compiling or loading it never delays the first command."""

import numpy as np

from asr_factory.audio.reading import SAMPLE_RATE
from asr_factory.runtime.recognizer import Recognizer

_SECONDS = 2.0
_PITCH = 120  # Hz
_SYLLABLE = 0.25  # seconds


def warm_up(recognizer: Recognizer) -> None:
    """The sound is a row of buzzing vowels: near enough to speech that the search finds words to weigh."""
    time, harmonics = np.arange(round(_SYLLABLE * SAMPLE_RATE)) / SAMPLE_RATE, np.arange(_PITCH, 4000, _PITCH)
    waves, random = np.sin(2 * np.pi * np.outer(harmonics, time)), np.random.default_rng(0)
    formants = random.uniform((300, 900, 2400), (800, 2200, 3000), (round(_SECONDS / _SYLLABLE), 3))
    strengths = (1 / (1 + ((harmonics - formants[..., None]) / 80) ** 2)).sum(axis=1)
    vowels = np.pad(0.05 * (strengths @ waves * np.hanning(len(time))).ravel(), SAMPLE_RATE // 4)
    stream = recognizer.stream(nbest=2)
    stream.feed(vowels + random.normal(0, 1e-3, len(vowels)))
    stream.partial()
    stream.finish()
    if rescorer := recognizer._decoder.rescorer:  # not offered, since Recognizer's names are public
        rescorer.warm_up()
