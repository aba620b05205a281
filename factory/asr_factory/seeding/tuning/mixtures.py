"""Windows of sound as a home's microphone would get them, with the labels of the foremost talker.

The encoder sees no absolute level. So it learns that speech under a louder talker is silence, while speech that is
alone in its window is speech, however far away.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import fft

from asr_factory.audio.encoder import STEP
from asr_factory.audio.levels import active_level, at_level, ratio
from asr_factory.audio.reading import SAMPLE_RATE
from asr_factory.seeding.recipe import Homes
from asr_factory.seeding.tuning import sounds
from asr_factory.seeding.tuning.labels import NO_STATE, LabelledClip
from asr_factory.seeding.tuning.rooms import delay_of
from asr_factory.seeding.tuning.voices import in_another_voice, phrase_of, piece_of

ABSENT = -2  # as a frame's state: no clip was placed there, so any state of silence is right
_LEAD = 20  # frames before the window, whose echo reaches into it
_PHRASES, _SENTENCES = 0.4, 0.25  # of the windows; in the others the talk never stops
_REPEATED = 0.25  # of the phrases are followed by another of the same speaker
_REPEATED_DB = (-9.0, 5.0)
_GAP = 40  # frames between two clips, at most
_LEAST_SPEECH = 12  # frames of the foremost talker, without which another would take that place
_HISS_DB = (25.0, 80.0)  # under the voice
_SYNTHETIC = (sounds.coloured_noise, sounds.surging_noise, sounds.clatter, sounds.music)
_COLOUR_DB = 4.0


@dataclass(frozen=True)
class Mixer:
    clips: Sequence[LabelledClip]  # one that is listed twice is drawn twice as often
    talk: Sequence[LabelledClip]  # for the background
    noises: Sequence[np.ndarray]
    rooms: Sequence[np.ndarray]
    is_silent: np.ndarray  # bool (states,)
    options: Homes

    def window(self, length: int, rng: np.random.Generator) -> LabelledClip:
        """Of `length` frames."""
        options, total = self.options, length + _LEAD
        if rng.random() < options.no_speech:
            samples = self.in_room(self.noise(total * STEP, rng), rng)
            return LabelledClip(self.recorded(samples, rng)[_LEAD * STEP :], self._nobody(length).frames)
        samples, frames = self._foreground(total, rng)
        if rng.random() < options.clean:
            return LabelledClip(samples[_LEAD * STEP :] + self._hiss(length * STEP, 45, rng), frames[_LEAD:])
        is_heard = self._is_speech(frames[_LEAD:]).sum() >= _LEAST_SPEECH
        return LabelledClip(self.in_home(samples, rng, is_heard)[_LEAD * STEP :], frames[_LEAD:])

    def in_home(self, samples: np.ndarray, rng: np.random.Generator, may_talk: bool = True) -> np.ndarray:
        """In a room, over a background, and through a microphone."""
        options, samples = self.options, self.in_room(samples, rng)
        if may_talk and rng.random() < options.talk:
            talk = self.running_talk(self.talk, -(-len(samples) // STEP), rng).samples[: len(samples)]
            if rng.random() < options.music:
                talk += at_level(sounds.music(len(talk), rng), ratio(-rng.uniform(0, 15)))
            samples += self.in_room(talk, rng) * ratio(-rng.triangular(*options.talk_snr))
            if rng.random() < options.noise / 3:
                samples += self.in_room(self.noise(len(samples), rng), rng) * ratio(-rng.uniform(10, 30))
        elif rng.random() < options.noise:
            noise = self.in_room(self.noise(len(samples), rng), rng)
            samples += noise * ratio(-rng.triangular(*options.noise_snr))
        return self.recorded(samples, rng)

    def in_room(self, samples: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """At level 1, and with no delay."""
        if rng.random() < self.options.rooms:
            room = self.rooms[int(rng.integers(len(self.rooms)))]
            size, delay = fft.next_fast_len(len(samples) + len(room), real=True), delay_of(room)
            samples = fft.irfft(fft.rfft(samples, size) * fft.rfft(room, size), size)[delay : delay + len(samples)]
        return at_level(samples, 1)

    def noise(self, length: int, rng: np.random.Generator) -> np.ndarray:
        total = np.zeros(length, np.float32)
        for _ in range(rng.integers(1, 3)):
            if self.noises and rng.random() < 0.55:
                noise, speed = self.noises[int(rng.integers(len(self.noises)))], np.exp(rng.normal(0, 0.2))
                places = (rng.integers(len(noise)) + speed * np.arange(length)) % len(noise)
                sound = np.interp(places, np.arange(len(noise)), noise).astype(np.float32)
            else:
                sound = _SYNTHETIC[rng.integers(len(_SYNTHETIC))](length, rng)
            total += at_level(sound, ratio(-rng.uniform(0, 10)))
        return total

    def recorded(self, samples: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """Through a microphone with its own colour and hiss, and sometimes a narrow band."""
        size = fft.next_fast_len(len(samples), real=True)
        hertz = fft.rfftfreq(size, 1 / SAMPLE_RATE)
        decibels = np.interp(hertz**0.5, np.linspace(0, 90, 8), rng.normal(0, _COLOUR_DB * rng.random(), 8))
        gains = 10 ** (decibels / 20) * hertz / np.hypot(hertz, rng.uniform(20, 250))
        if rng.random() < self.options.narrow_band:
            gains *= hertz < rng.uniform(3400, 5000)
        samples = fft.irfft(fft.rfft(samples, size) * gains.astype(np.float32), size)[: len(samples)]
        return at_level(samples, 1) + self._hiss(len(samples), _HISS_DB[0], rng)

    def running_talk(self, clips: Sequence[LabelledClip], length: int, rng: np.random.Generator) -> LabelledClip:
        """One speaker after another at about one level, cut at both ends of the window."""
        track, time = self._nobody(length), -int(rng.integers(1, 150))
        while time < length:
            clip = clips[int(rng.integers(len(clips)))]
            first = max(0, -time, int(rng.integers(-200, 200)) if time < 0 else 0)
            first = first if first < len(clip.frames) - _LEAST_SPEECH else int(rng.integers(len(clip.frames)))
            time = max(time, 0)
            piece = piece_of(clip, first, first + length - time + _GAP)
            piece = in_another_voice(piece, rng) if clips is self.clips else piece
            level = active_level(clip.samples.astype(np.float32)) / ratio(rng.uniform(-2, 2))
            time = _place(track, piece._replace(samples=piece.samples / level), time) + int(rng.integers(_GAP))
        return track

    def _foreground(self, length: int, rng: np.random.Generator) -> LabelledClip:
        track, clip, kind = self._nobody(length), self.clips[int(rng.integers(len(self.clips)))], rng.random()
        if kind > _PHRASES + _SENTENCES:
            return self.running_talk(self.clips, length, rng)
        phrase = phrase_of(clip, length - _LEAD, rng) if kind < _PHRASES else None
        piece = in_another_voice(phrase or self._start_or_end(clip, length, rng), rng)
        # A stream's window often ends in mid-phrase, or begins there.
        spare = length - _LEAD - len(piece.frames)
        time = _place(track, piece, _LEAD + int(rng.integers(min(0, spare) - 8, max(0, spare) + 9)))
        if phrase and rng.random() < _REPEATED and (second := phrase_of(clip, length, rng)):
            second = in_another_voice(second, rng)
            second = second._replace(samples=second.samples * ratio(rng.uniform(*_REPEATED_DB)))
            _place(track, second, time + int(rng.integers(_GAP)))
        return track._replace(samples=at_level(track.samples, 1))

    def _nobody(self, length: int) -> LabelledClip:
        frames = np.zeros(length, self.clips[0].frames.dtype)
        frames["state"], frames["word"] = ABSENT, -1
        return LabelledClip(np.zeros(length * STEP, np.float32), frames)

    @staticmethod
    def _start_or_end(clip: LabelledClip, length: int, rng: np.random.Generator) -> LabelledClip:
        first = max(0, len(clip.frames) - length) * int(rng.integers(2))
        return piece_of(clip, first, first + length)

    def _is_speech(self, frames: np.ndarray) -> np.ndarray:
        guessed = (frames["posteriors"] * ~self.is_silent[frames["guesses"]]).sum(axis=1) > 0.5
        return np.where(frames["state"] == NO_STATE, guessed, frames["word"] >= 0)

    @staticmethod
    def _hiss(length: int, least_db: float, rng: np.random.Generator) -> np.ndarray:
        return rng.standard_normal(length, np.float32) * ratio(-rng.uniform(least_db, _HISS_DB[1]))


def _place(track: LabelledClip, piece: LabelledClip, time: int) -> int:
    """Writes what fits of the piece at frame `time`, and returns where it ends."""
    first, last = max(0, time), min(len(track.frames), time + len(piece.frames))
    if first < last:
        track.frames[first:last] = piece.frames[first - time : last - time]
        track.samples[first * STEP : last * STEP] = piece.samples[(first - time) * STEP : (last - time) * STEP]
    return time + len(piece.frames)
