"""Counting what a model's training data held of each sound."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable

import numpy as np

from asr_factory.acoustic.model import AcousticModel
from asr_factory.corpus.utterance import Utterance
from asr_factory.phones.census import Census, PhoneFacts, triphones_of
from asr_factory.phones.lexicon import Lexicon


def take_census(
    utterances: Iterable[Utterance],
    lexicon: Lexicon,
    model: AcousticModel,
    language_of: Callable[[Utterance], str],
    ipa_of: Callable[[str], str | None],
) -> Census:
    """By each word's usual pronunciation. The model's phones share no state."""
    words: Counter[str] = Counter()
    voices: defaultdict[str, set[tuple[str, str]]] = defaultdict(set)
    spoken = {word: tuple(filter(None, map(ipa_of, variants[0]))) for word, variants in lexicon.items()}
    for utterance in utterances:
        words.update(utterance.words)
        for sound in {sound for word in utterance.words for sound in spoken[word]}:
            voices[sound].add((language_of(utterance), utterance.speaker))
    tokens: Counter[str] = Counter()
    triphones: Counter[str] = Counter()
    for word, count in words.items():
        for sound, triphone in zip(spoken[word], triphones_of(spoken[word]), strict=True):
            tokens[sound] += count
            triphones[triphone] += count
    sound_of_state = np.array([ipa_of(phone) or "" for phone in model.phones])[model.tree.phone_of]
    phones = {
        sound: PhoneFacts(
            count,
            len(voices[sound]),
            tuple(sorted({language for language, _ in voices[sound]})),
            _floored(model, sound_of_state == sound),
        )
        for sound, count in sorted(tokens.items())
    }
    return Census(phones, dict(sorted(triphones.items())))


def _floored(model: AcousticModel, states: np.ndarray) -> float:
    if model.floored is None or not states.any():
        return 0.0
    return round(float(np.average(model.floored[states], weights=model.tokens[states] + 1e-3)), 3)
