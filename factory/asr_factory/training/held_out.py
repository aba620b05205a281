"""Measuring a model on speakers that it was not trained on."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from asr_factory.bundle.bundle import Acoustics
from asr_factory.corpus.splitting import split_by_speaker
from asr_factory.corpus.utterance import Utterance
from asr_factory.lm.sources import from_sentences
from asr_factory.phones.lexicon import Lexicon
from asr_factory.search.alignment import Clips
from asr_factory.search.decoder import Decoder, SearchSettings
from asr_factory.search.edit_distance import count_errors, levenshtein_alignment
from asr_factory.search.speaker_normalizer import SpeakerNormalizer
from asr_factory.search.word_graph import WordGraph
from asr_factory.training.training_set import TrainingSet

_METHOD = "held-out speakers before they joined training, each clip alone, a bigram of the other transcripts"
_CONFUSIONS = 20
_LONGEST = 600.0  # seconds; more would cost decoding time and tell little more
_LEAST_WORDS = 100
_GREATEST_SHARE = 0.2  # with two or three voices, one of them is too much to spare
_MOST_SENTENCES = 20_000
_TUNING_STEPS, _WEIGHT_STEP = 3, 1.3
_DOUBT = 1.5  # standard errors of the paired difference

Words = tuple[str, ...]


def hold_out(utterances: Sequence[Utterance], share: float) -> tuple[list[Utterance], list[Utterance]]:
    """The rest, and whole speakers to measure on; none where the corpus cannot spare any."""
    seconds = sum(utterance.seconds for utterance in utterances)
    rest, held = split_by_speaker(utterances, min(share, _LONGEST / seconds))
    too_few = sum(len(utterance.words) for utterance in held) < _LEAST_WORDS
    if too_few or sum(utterance.seconds for utterance in held) > max(_GREATEST_SHARE, 1.5 * share) * seconds:
        return list(utterances), []
    return rest, held


def stand_in_graph(rest: Sequence[Utterance], held: Sequence[Utterance]) -> WordGraph:
    """A bigram of the other speakers' transcripts, with the held-out words added in alphabetical order.

    The bundle's own language model will not do: a grammar does not hold these sentences, and an n-gram may have
    been estimated from them.
    """
    sentences = [utterance.words for utterance in rest[:: len(rest) // _MOST_SENTENCES + 1]]
    known = {word for sentence in sentences for word in sentence}
    new = sorted({word for utterance in held for word in utterance.words} - known)
    return from_sentences([*sentences, new], order=2).graph


@dataclass(frozen=True)
class HeldOut:
    data: TrainingSet
    graph: WordGraph
    _last: list[tuple[Acoustics, list[list[Words]]]] = field(default_factory=list)  # what `tune` leaves to `accuracy`

    def errors(self, acoustics: Acoustics, settings: Sequence[SearchSettings]) -> np.ndarray:
        """(settings, clips), each clip alone."""
        heard = zip(self._utterances, self._heard(acoustics, settings), strict=True)
        return np.array([[count_errors(utterance.words, words) for words in tried] for utterance, tried in heard]).T

    def accuracy(self, acoustics: Acoustics) -> dict[str, Any]:
        heard = zip(self._utterances, self._heard(acoustics, [acoustics.settings]), strict=True)
        wrong = [[pair for pair in levenshtein_alignment(u.words, words) if pair[0] != pair[1]] for u, [words] in heard]
        pairs, words = Counter(pair for own in wrong for pair in own), sum(len(u.words) for u in self._utterances)
        return {
            "wer": round(100 * pairs.total() / words, 2),
            "errors": pairs.total(),
            "words": words,
            "sentence_accuracy": round(100 * wrong.count([]) / len(wrong), 2),
            "speakers": len({utterance.speaker for utterance in self._utterances}),
            "confusions": [{"said": a, "heard": b, "count": count} for (a, b), count in pairs.most_common(_CONFUSIONS)],
            "method": _METHOD,
        }

    @property
    def _utterances(self) -> list[Utterance]:
        return [utterance for shard in self.data.shards for utterance in shard]

    def _heard(self, acoustics: Acoustics, settings: Sequence[SearchSettings]) -> list[list[Words]]:
        for earlier, heard in self._last:
            is_alone = earlier.settings == acoustics.settings and [earlier.settings] == settings
            if earlier.model is acoustics.model and earlier.usage is acoustics.usage and is_alone:
                return heard
        heard = self.data.total(_decode, [self.data.frames], acoustics, settings, self.graph, self.data.lexicon)
        if settings[0] == acoustics.settings:
            self._last[:] = [(acoustics, [tried[:1] for tried in heard])]
        return heard

    def tune(self, acoustics: Acoustics) -> SearchSettings:
        """Tries a step each way in the language-model weight and in the word penalty, and goes on while that wins."""
        settings = acoustics.settings
        for _ in range(_TUNING_STEPS):
            weights = (round(settings.lm_weight * factor, 1) for factor in (1 / _WEIGHT_STEP, _WEIGHT_STEP))
            tried = [settings, *(replace(settings, lm_weight=weight) for weight in weights)]
            tried += [replace(settings, word_penalty=settings.word_penalty + step) for step in (-1, 1)]
            choice = clear_winner(self.errors(acoustics, tried))
            if not choice:
                break
            settings = tried[choice]
        return settings


def clear_winner(errors: np.ndarray) -> int:
    """The row of (candidates, clips) to take: the first, unless another beats it by more than chance would."""
    gains = errors[0] - errors
    margins = gains.sum(axis=1) - _DOUBT * np.sqrt((gains**2).sum(axis=1))
    return int(margins.argmax())


def _decode(
    frames: Clips, acoustics: Acoustics, settings: Sequence[SearchSettings], graph: WordGraph, lexicon: Lexicon
) -> list[list[Words]]:
    vocabulary = {word: acoustics.usage.variants(word, lexicon[word]) for word in graph.words}
    decoder = Decoder(acoustics.model, graph, vocabulary)
    normalizer, heard = SpeakerNormalizer(acoustics.model, decoder, vocabulary), []
    for clip in frames.each():
        scores = acoustics.model.score(normalizer.scorer_input(clip, acoustics.settings))
        results = (decoder.decode(scores, np.asarray, tried).best() for tried in settings)
        heard.append([best.words if best else () for best in results])
    return heard
