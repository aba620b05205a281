"""What surrounds a sentence: how much speech, and how loud beside it.

The acoustic model is blind to level. Level is what tells the speaker's own next words from a television behind them.
"""

from dataclasses import dataclass

import numpy as np

from asr_factory.audio.levels import speech_level

# Seconds before and after the sentence. The last is as far as a stream looks ahead by default.
_BEFORE, _AFTER = (0.12, 0.35, 1.0, 1.6), (0.12, 0.35, 0.65)
_LOUD_BEFORE, _LOUD_AFTER = (0.35, 1.0), (0.35, 0.65)
_ECHO = 0.2  # seconds after it, whose level is still its own
CONTEXT_MEASURES = (
    *(f"speech_{seconds:g}_s_before" for seconds in _BEFORE),
    *(f"speech_{seconds:g}_s_after" for seconds in _AFTER),
    *(f"loud_speech_{seconds:g}_s_before" for seconds in _LOUD_BEFORE),
    *(f"loud_speech_{seconds:g}_s_after" for seconds in _LOUD_AFTER),
    "level_before",
    "level_after",
)

_SYLLABLE = 0.25  # seconds, over which a level is taken
# In dB against the sentence.
_AS_LOUD, _RAMP = -4.0, 7.0  # speech counts fully from the first, and not at all this much lower
_STANDS_OUT, _OVER_BACKGROUND = -1.0, 11.0  # a word is the speaker's if it is as loud as either
_QUIETEST, _LOUDEST = -20.0, 5.0


@dataclass(frozen=True)
class Surroundings:
    """The arrays have one entry for each frame. What lies beyond them counts as silence."""

    speech: np.ndarray  # the probability of speech
    powers: np.ndarray
    times: np.ndarray  # seconds; pauses may be left out
    sentence: slice
    rate: float  # frames per second

    def measures(self) -> np.ndarray:
        """CONTEXT_MEASURES. All are zero in silence."""
        loud, powers = self.speech * _ramp(self._levels(), _AS_LOUD), self._relative_powers()
        before, after = self._before(_LOUD_BEFORE[-1]), slice(self._after(_ECHO).stop, self._after(_AFTER[-1]).stop)
        levels = _decibels(np.array([powers[part].mean() if len(powers[part]) else 0 for part in (before, after)]))
        return np.array(
            [
                *self._shares(self.speech, _BEFORE, _AFTER),
                *self._shares(loud, _LOUD_BEFORE, _LOUD_AFTER),
                *(1 - levels.clip(_QUIETEST, _LOUDEST) / _QUIETEST),
            ]
        )

    def foreground(self) -> np.ndarray:
        """(frames,), from 0 to 1: whether it may be the same speaker. In a quiet room even a soft word may."""
        levels = self._levels()
        # What is on one side only may be the speaker's own words.
        sides = levels[: self._before(_ECHO).start], levels[self._after(2 * _ECHO).stop :]
        background = min(np.percentile(side, 70) if len(side) else -np.inf for side in sides)
        weights = _ramp(levels, np.clip(background + _OVER_BACKGROUND, _QUIETEST, _STANDS_OUT))
        weights[self.sentence] = 1
        return weights

    def _shares(self, values: np.ndarray, before: tuple[float, ...], after: tuple[float, ...]) -> list[float]:
        parts = [*((self._before(own), own) for own in before), *((self._after(own), own) for own in after)]
        return [values[part].sum() / seconds / self.rate for part, seconds in parts]

    def _before(self, seconds: float) -> slice:
        return slice(self.times.searchsorted(self.times[self.sentence.start] - seconds), self.sentence.start)

    def _after(self, seconds: float) -> slice:
        return slice(self.sentence.stop, self.times.searchsorted(self.times[self.sentence.stop - 1] + seconds, "right"))

    def _relative_powers(self) -> np.ndarray:
        return self.powers / 10 ** (speech_level(self.powers[self.sentence], self.speech[self.sentence]) / 10)

    def _levels(self) -> np.ndarray:
        """Of the sound around each frame, without the sentence's own."""
        is_outside, half = np.ones(len(self.powers)), round(_SYLLABLE * self.rate / 2)
        is_outside[self.sentence] = 0
        sums, counts = (
            np.convolve(values, np.ones(2 * half + 1))[half:-half]
            for values in (self._relative_powers() * is_outside, is_outside)
        )
        return _decibels(sums / counts.clip(1))


def other_speech_seconds(context: np.ndarray) -> float:
    """Near the sentence and about as loud, from its CONTEXT_MEASURES."""
    before, after = _LOUD_BEFORE[-1], _LOUD_AFTER[-1]
    named = dict(zip(CONTEXT_MEASURES, context.tolist(), strict=True))
    return before * named[f"loud_speech_{before:g}_s_before"] + after * named[f"loud_speech_{after:g}_s_after"]


def _decibels(powers: np.ndarray) -> np.ndarray:
    return 10 * np.log10(powers + 1e-10)


def _ramp(levels: np.ndarray, full: float) -> np.ndarray:
    return (1 + (levels - full) / _RAMP).clip(0, 1)
