"""Trials for the verifier: held-out speech in homes, searched with made-up grammars that hold it or do not."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from asr_factory.acoustic.model import AcousticModel
from asr_factory.audio.encoder import STEP
from asr_factory.audio.levels import at_level, ratio
from asr_factory.bundle.bundle import Acoustics
from asr_factory.corpus.utterance import Utterance
from asr_factory.phones.lexicon import Lexicon, Pronunciation
from asr_factory.phones.tags import tag_of
from asr_factory.porting.substitution import substitute
from asr_factory.runtime.decoding import Candidate, Decoding
from asr_factory.runtime.utterance import UtteranceAudio
from asr_factory.runtime.utterance_decoder import UtteranceDecoder
from asr_factory.search.confidence_features import DETAIL_MEASURES
from asr_factory.search.verification import verifier_measures
from asr_factory.search.word_graph import WordGraph
from asr_factory.seeding.measuring import ported_to
from asr_factory.seeding.trials import Phrase, graph_task, phrase_task
from asr_factory.seeding.tuning.data import TuningData
from asr_factory.seeding.tuning.labels import LabelledClip
from asr_factory.seeding.tuning.voices import in_another_voice, phrase_of, piece_of
from asr_factory.text import ipa
from asr_factory.training.tempo import stretch
from asr_factory.training.workers import Workers

# One round of trials has this many windows of each kind.
_KINDS = {"alone": 14, "clip": 6, "paused": 4, "joined": 8, "talk": 36, "noise": 6}
_GRAMMAR_SIZES = (8, 30, 60, 120)  # other phrases
_TEMPLATE_VALUES = 8  # one grammar also has every way to fill three slots with this many phrases
_SLOTS, _SLOT_WORDS = 8, 7  # and one has only slots of single words, so that long sentences match by chance
_TALKERS = 3  # sentences that one window of talk is cut from
_LEAST_PHONES = 3  # of a made-up phrase
_NEAR_MISS_PHONES = 8  # in a longer phrase, one wrong phone is an accent
_HOPELESS_DOUBT = 1.6
_CLEAN, _SLOWED = 0.25, 0.6  # shares of the windows

# In frames.
_PHRASE_LENGTHS = ((12, 30), (18, 40), (25, 50), (40, 80), (60, 120), (100, 220))
_LEAST_PER_PHONE = 3
_WINDOW, _LOOK_AHEAD = 150, 35
_GAPS = {"joined": (0, 12), "paused": (18, 70)}


class VerifierTrial(NamedTuple):
    kind: str  # "command", "joined", "other", "near_miss", "talk" or "noise"
    alone: bool
    said: bool
    measures: np.ndarray


class Trials(NamedTuple):
    found: list[VerifierTrial]
    windows: Counter[str]  # searches, by the kind of trial


class _Window(NamedTuple):
    kind: str
    samples: np.ndarray
    phrase: Phrase = ()
    start: int = 0
    end: int = 0
    texts: tuple[Phrase, ...] = ()  # that other words in it are from


def run_verifier_trials(acoustics: Acoustics, data: TuningData, rounds: int, workers: Workers) -> Trials:
    """A language's share of the rounds grows with the root of its held-out speech."""
    clips: defaultdict[str, list[Utterance]] = defaultdict(list)
    for utterance in data.held:
        clips[tag_of(utterance.corpus)] += [utterance] if utterance.id in data.held_clips else []
    codes = sorted(code for code in clips if clips[code])
    odds = np.sqrt([sum(utterance.seconds for utterance in clips[code]) for code in codes])
    chosen = [codes[index] for index in np.cumsum(odds).searchsorted((np.arange(rounds) + 0.5) * odds.sum() / rounds)]
    return workers.total(_round, [range(rounds), chosen], acoustics, data, clips)


def _round(number: int, code: str, acoustics: Acoustics, data: TuningData, held: dict[str, list[Utterance]]) -> Trials:
    language = _Language(data, code, held[code], np.random.default_rng(number))
    model = _ported(acoustics.model, code, language.lexicon, with_all_sounds=number % 3 == 0)
    acoustics = replace(acoustics, model=model)
    windows = [language.window(kind) for kind, count in _KINDS.items() for _ in range(count)]
    said = [window.phrase for window in windows if window.phrase]
    near = {phrase: language.near_miss(phrase) for phrase in said}
    grammars = [("command", said), ("command", said), ("near_miss", [*filter(None, near.values())]), ("other", [])]
    sizes, trials = language.rng.permutation(_GRAMMAR_SIZES), Trials([], Counter())
    decoders = [
        UtteranceDecoder(acoustics, phrase_task(acoustics, language.grammar(own, size), language.lexicon))
        for (_, own), size in zip(grammars, sizes, strict=True)
    ]
    grammars.append(("other", []))
    decoders.append(UtteranceDecoder(acoustics, graph_task("grammar", language.slots(), acoustics, language.lexicon)))
    for window in windows:
        first = decoders[0].decode(UtteranceAudio(model.front_end.frames(window.samples), window.samples))
        for (listed, _), decoder in zip(grammars, decoders, strict=True):
            kind = "joined" if window.kind == "joined" and listed == "command" else listed
            kind = "other" if kind == "near_miss" and not near.get(window.phrase) else kind
            kind = kind if window.phrase else window.kind
            trials.found.extend(language.judged(window, first.under(decoder), kind))
            trials.windows[kind] += 1
    return trials


def _is_hopeless(best: Candidate) -> bool:
    """Then, as in recognition, no n-best list is sought."""
    return bool(best.details[DETAIL_MEASURES.index("frame_doubt")] > _HOPELESS_DOUBT)


def _holds(text: Phrase, phrase: Phrase) -> bool:
    return any(text[first : first + len(phrase)] == phrase for first in range(len(text)))


def _ported(seed: AcousticModel, code: str, lexicon: Lexicon, with_all_sounds: bool) -> AcousticModel:
    """A language whose spec has no inventory gets all the seed's phones, and more of them compete."""
    if with_all_sounds:
        return substitute(seed, {phone: phone for phone in seed.phones[1:] if not tag_of(phone)})
    return ported_to(seed, code, lexicon)


class _Language:
    def __init__(self, data: TuningData, code: str, held: Sequence[Utterance], rng: np.random.Generator) -> None:
        self._mixer, self.rng = data.held_out, rng
        self._held = [(utterance, data.held_clips[utterance.id]) for utterance in held]
        self._texts = [u.words for u in (*held, *data.pool.utterances) if tag_of(u.corpus) == code]
        self.lexicon = {word: data.pool.lexicon[word] for words in self._texts for word in words}
        self._phones = sorted({phone for variants in self.lexicon.values() for phone in variants[0]})

    def window(self, kind: str) -> _Window:
        mixer, rng = self._mixer, self.rng
        if kind == "noise":
            return _Window(kind, mixer.recorded(mixer.in_room(mixer.noise(_WINDOW * STEP, rng), rng), rng))
        if kind == "talk":
            chosen = [self._held[index] for index in rng.integers(len(self._held), size=_TALKERS).tolist()]
            talk = mixer.running_talk([clip for _, clip in chosen], _WINDOW + _LOOK_AHEAD, rng).samples
            return _Window(kind, mixer.in_home(talk, rng, may_talk=False), texts=tuple(u.words for u, _ in chosen))
        phrase, clip, voice = self._command()
        before, after = np.zeros(0, np.float32), np.zeros(0, np.float32)
        if kind in _GAPS:
            gap, side = np.zeros(rng.integers(*_GAPS[kind]) * STEP, np.float32), rng.random()
            before = np.append(self._other_words(clip), gap) if side < 0.6 else before
            after = np.append(gap, self._other_words(clip)) if side > 0.45 else after
        trail = int(rng.integers(3, 25) if kind == "clip" else rng.integers(_LOOK_AHEAD - 20, _LOOK_AHEAD + 25))
        length = len(voice) // STEP
        lead = int(rng.integers(3, 25)) if kind == "clip" else max(int(rng.integers(20, 50)), _WINDOW - trail - length)
        before, after = np.pad(before, (lead * STEP, 0))[-lead * STEP :], np.pad(after, (0, trail * STEP))
        samples = np.concatenate([before, voice, after[: trail * STEP]])
        samples = mixer.recorded(samples, rng) if rng.random() < _CLEAN else mixer.in_home(samples, rng)
        return _Window(kind, samples, phrase, lead, lead + length)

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
        samples = in_another_voice(piece, self.rng).samples
        samples = stretch(samples, self.rng.uniform(1, 1.3)) if self.rng.random() < _SLOWED else samples
        return phrase, clip, at_level(samples[: len(samples) // STEP * STEP], 1)

    def _other_words(self, clip: LabelledClip) -> np.ndarray:
        piece = phrase_of(clip, _WINDOW, self.rng) or piece_of(clip, 0, _WINDOW)
        return at_level(piece.samples, ratio(self.rng.uniform(-4, 3)))

    def sounds(self, words: Phrase) -> Pronunciation:
        return tuple(phone for word in words for phone in self.lexicon[word][0])

    def near_miss(self, phrase: Phrase) -> Phrase | None:
        """A made-up word that differs from the phrase in one vowel or one consonant."""
        if len(phones := list(self.sounds(phrase))) > _NEAR_MISS_PHONES:
            return None
        place = int(self.rng.integers(len(phones)))
        like = [phone for phone in self._phones if ipa.is_vowel(phone) == ipa.is_vowel(phones[place])]
        others = [phone for phone in like if phone[0] != phones[place][0]] or like
        phones[place] = others[self.rng.integers(len(others))]
        self.lexicon[word := "~".join(phones)] = (tuple(phones),)
        return (word,)

    def grammar(self, own: Sequence[Phrase], size: int) -> list[Phrase]:
        phrases = [*own, *(self._any() for _ in range(size))]
        if size == max(_GRAMMAR_SIZES):
            slots = [[self._any() for _ in range(_TEMPLATE_VALUES)] for _ in range(3)]
            phrases += [sum(values, ()) for values in product(*slots)]
        return list(dict.fromkeys(phrases))

    def slots(self) -> WordGraph:
        """A sentence may end after its third word or any later one."""
        drawn = sorted({(slot, self._any()[0]) for slot in range(_SLOTS) for _ in range(_SLOT_WORDS)})
        words = tuple(sorted({word for _, word in drawn}))
        source, word = np.array([(slot, words.index(word)) for slot, word in drawn]).T
        final = np.where(np.arange(_SLOTS + 1) < 3, -np.inf, 0)
        return WordGraph.of_arcs(words, source, word, source + 1, np.zeros(len(word)), final)

    def _any(self) -> Phrase:
        for _ in range(100):
            words = self._texts[self.rng.integers(len(self._texts))]
            first = int(self.rng.integers(len(words)))
            phrase = words[first : first + min(5, self.rng.geometric(0.55))]
            if len(self.sounds(phrase)) >= _LEAST_PHONES:
                break
        return phrase

    def judged(self, window: _Window, decoding: Decoding, kind: str) -> Iterator[VerifierTrial]:
        """As a clip is decoded, or as a stream spots."""
        found: list[Candidate] = decoding.candidates(hopeless=_is_hopeless) if window.kind == "clip" else []
        last = max(window.end + _LOOK_AHEAD // 2 if window.phrase else 0, len(window.samples) // STEP - _LOOK_AHEAD)
        for hit in decoding.hits():
            if hit.start < hit.whole_until <= last and hit.whole_until > _LOOK_AHEAD * (not window.phrase):
                found += decoding.candidates(hopeless=_is_hopeless, within=slice(hit.start, hit.whole_until))
        for candidate in {candidate.hypothesis.words: candidate for candidate in found}.values():
            frames, heard = candidate.frames, self.sounds(candidate.hypothesis.words)
            is_there = window.start < (frames.start + frames.stop) / 2 < window.end
            is_right = is_there and heard == self.sounds(window.phrase)
            if not is_right and any(
                _holds(text, candidate.hypothesis.words) for text in (window.phrase, *window.texts)
            ):
                continue  # really said, though by the television or as part of the phrase
            if window.phrase and not is_there and window.kind in _GAPS:
                continue  # the other words may hold anything
            measures = verifier_measures(candidate.sentence, candidate.details, decoding.context(candidate))
            yield VerifierTrial(kind, is_right and kind != "joined", is_right, measures)
