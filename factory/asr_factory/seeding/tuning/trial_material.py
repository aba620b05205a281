"""What the verifier's trials are made of: windows of held-out speech in homes, and made-up phrases."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from asr_factory.audio.encoder import STEP
from asr_factory.audio.levels import at_level, ratio
from asr_factory.corpus.utterance import Utterance
from asr_factory.phones.lexicon import Pronunciation
from asr_factory.phones.tags import tag_of
from asr_factory.seeding.trials import Phrase
from asr_factory.seeding.tuning.data import TuningData
from asr_factory.seeding.tuning.labels import LabelledClip
from asr_factory.seeding.tuning.voices import in_another_voice, phrase_of, piece_of
from asr_factory.text import ipa
from asr_factory.training.tempo import stretch

_TALKERS = 3  # sentences that one window of talk is cut from
_LEAST_PHONES = 3  # of a made-up phrase
NEAR_MISS_PHONES = 8  # in a longer phrase, one wrong phone is an accent
_CLEAN, _SLOWED, _HESITANT = 0.25, 0.6, 0.2  # shares of the windows
_FURTHER = 0.35  # of the other commands come through one more room than a television does

# In frames.
_PHRASE_LENGTHS = ((12, 30), (18, 40), (25, 50), (40, 80), (60, 120), (60, 120), (100, 220), (150, 400), (200, 400))
_LEAST_PER_PHONE = 3
_HESITATION = (8, 40)  # a stream leaves out the rest of a longer pause
_WINDOW, LOOK_AHEAD = 150, 35
GAPS = {"joined": (0, 12), "paused": (18, 70)}  # between a phrase and its speaker's other words


class Window(NamedTuple):
    kind: str  # "alone", "clip", one of GAPS, "talk" or "noise"
    samples: np.ndarray
    phrase: Phrase = ()
    start: int = 0
    end: int = 0
    texts: tuple[Phrase, ...] = ()  # that its talk is from


class TrialMaterial:
    """Of one language."""

    def __init__(self, data: TuningData, code: str, held: Sequence[Utterance], rng: np.random.Generator) -> None:
        self._mixer, self.rng = data.held_out, rng
        self._held = [(utterance, data.held_clips[utterance.id]) for utterance in held]
        self._texts = [u.words for u in (*held, *data.pool.utterances) if tag_of(u.corpus) == code]
        self.lexicon = {word: data.pool.lexicon[word] for words in self._texts for word in words}
        self._phones = sorted({phone for variants in self.lexicon.values() for phone in variants[0]})

    def window(self, kind: str) -> Window:
        mixer, rng = self._mixer, self.rng
        if kind == "noise":
            return Window(kind, mixer.recorded(mixer.in_room(mixer.noise(_WINDOW * STEP, rng), rng), rng))
        if kind == "talk":
            chosen = [self._held[index] for index in rng.integers(len(self._held), size=_TALKERS).tolist()]
            talk = mixer.running_talk([clip for _, clip in chosen], _WINDOW + LOOK_AHEAD, rng).samples
            return Window(kind, mixer.in_home(talk, rng, may_talk=False), texts=tuple(u.words for u, _ in chosen))
        phrase, clip, voice = self._command()
        before, after = np.zeros(0, np.float32), np.zeros(0, np.float32)
        if kind in GAPS:
            gap, side = np.zeros(rng.integers(*GAPS[kind]) * STEP, np.float32), rng.random()
            before = np.append(self._other_words(clip), gap) if side < 0.6 else before
            after = np.append(gap, self._other_words(clip)) if side > 0.45 else after
        trail = int(rng.integers(3, 25) if kind == "clip" else rng.integers(LOOK_AHEAD - 20, LOOK_AHEAD + 25))
        length = len(voice) // STEP
        lead = int(rng.integers(3, 25)) if kind == "clip" else max(int(rng.integers(20, 50)), _WINDOW - trail - length)
        before, after = np.pad(before, (lead * STEP, 0))[-lead * STEP :], np.pad(after, (0, trail * STEP))
        samples = np.concatenate([before, voice, after[: trail * STEP]])
        if rng.random() < _CLEAN:
            samples = mixer.recorded(samples, rng)
        else:
            samples = mixer.in_home(mixer.in_room(samples, rng) if rng.random() < _FURTHER else samples, rng)
        return Window(kind, samples, phrase, lead, lead + length)

    def _command(self) -> tuple[Phrase, LabelledClip, np.ndarray]:
        """Words cut out of a sentence. A command is said more slowly and clearly, so hurried ones are passed over."""
        shortest, longest = self.rng.choice(_PHRASE_LENGTHS).tolist()
        for _ in range(1000):
            utterance, clip = self._held[self.rng.integers(len(self._held))]
            if piece := phrase_of(clip, longest, self.rng):
                places = piece.frames["word"][piece.frames["word"] >= 0]
                phrase = utterance.words[places.min() : places.max() + 1]
                if len(places) >= shortest and 2 <= len(self.sounds(phrase)) <= len(places) / _LEAST_PER_PHONE:
                    break
        assert piece is not None
        piece = in_another_voice(piece, self.rng)
        samples = self._with_a_pause(piece) if self.rng.random() < _HESITANT else piece.samples
        samples = stretch(samples, self.rng.uniform(1, 1.3)) if self.rng.random() < _SLOWED else samples
        return phrase, clip, at_level(samples[: len(samples) // STEP * STEP], 1)

    def _with_a_pause(self, piece: LabelledClip) -> np.ndarray:
        word = piece.frames["word"]
        if not len(starts := np.flatnonzero((np.diff(word, prepend=-1) != 0) & (word >= 0))[1:]):
            return piece.samples
        cut, pause = int(self.rng.choice(starts)), np.zeros(self.rng.integers(*_HESITATION) * STEP, np.float32)
        return np.concatenate([piece_of(piece, 0, cut).samples, pause, piece_of(piece, cut, len(word)).samples])

    def _other_words(self, clip: LabelledClip) -> np.ndarray:
        piece = phrase_of(clip, _WINDOW, self.rng) or piece_of(clip, 0, _WINDOW)
        return at_level(piece.samples, ratio(self.rng.uniform(-4, 3)))

    def sounds(self, words: Phrase) -> Pronunciation:
        return tuple(phone for word in words for phone in self.lexicon[word][0])

    def near_miss(self, phrase: Phrase) -> Phrase | None:
        """A short phrase with one vowel or consonant changed; a longer one with a word less, or another word."""
        if len(phones := list(self.sounds(phrase))) > NEAR_MISS_PHONES:
            place, other = int(self.rng.integers(len(phrase))), self.made_up(1, 1)[: self.rng.integers(2)]
            changed = phrase[:place] + other + phrase[place + 1 :]
            return changed if len(self.sounds(changed)) >= _LEAST_PHONES and changed != phrase else None
        place = int(self.rng.integers(len(phones)))
        like = [phone for phone in self._phones if ipa.is_vowel(phone) == ipa.is_vowel(phones[place])]
        others = [phone for phone in like if phone[0] != phones[place][0]] or like
        phones[place] = others[self.rng.integers(len(others))]
        self.lexicon[word := "~".join(phones)] = (tuple(phones),)
        return (word,)

    def made_up(self, fewest: int, most: int) -> Phrase:
        """That many words of some sentence, more often few than many."""
        for _ in range(100):
            words = self._texts[self.rng.integers(len(self._texts))]
            length = min(most, fewest - 1 + self.rng.geometric(0.35))
            phrase = words[self.rng.integers(max(1, len(words) - length + 1)) :][:length]
            if len(self.sounds(phrase)) >= _LEAST_PHONES and len(phrase) >= fewest:
                break
        return phrase
