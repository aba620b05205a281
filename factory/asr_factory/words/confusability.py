"""Warnings for `learn`: a new word that is confusable with a known one, and an example that is an outlier."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from asr_factory.bundle.bundle import Bundle, Task
from asr_factory.bundle.learned import LearnedWord
from asr_factory.runtime.rejection import RejectionPolicy
from asr_factory.runtime.utterance import UtteranceAudio
from asr_factory.runtime.utterance_decoder import UtteranceDecoder
from asr_factory.runtime.word_scorers import WordScorers
from asr_factory.scorers.exemplars import Exemplars
from asr_factory.search.edit_distance import count_errors
from asr_factory.search.nearest_intent import nearest_intent

_PHONES_PER_DIFFERENCE = 4
_LEAST_EXAMPLES, _FAR = 3, 1.4  # times the usual distance


def teaching_warnings(bundle: Bundle, new: Mapping[str, Sequence[str]]) -> list[str]:
    """`new` has the ids of each word's last examples."""
    if not bundle.learned or not new:
        return []
    words = [word for word in bundle.learned.words if word.name in new]
    rate = bundle.acoustics.model.front_end.frames_per_second
    untaught, policy = (
        UtteranceDecoder(bundle.acoustics, bundle.task),
        RejectionPolicy(bundle.task, bundle.calibration, rate),
    )
    examples = WordScorers(bundle.acoustics, replace(bundle.learned, words=tuple(words), method="hmm")).examples
    found = []
    for word in words:
        if alike := list(dict.fromkeys([*_taken_for(word, untaught, policy), *_near(word, bundle)])):
            names = " and ".join(f"'{name}'" for name in alike[:3])
            found.append(f"'{word.name}' sounds much like {names}. A longer word or phrase is safer.")
        if _is_no_sentence(word, bundle.task):
            found.append(
                f"'{word.name}' is only a part of the grammar's sentences, so it is not heard alone."
                " For that, add it to the grammar or give it another label."
            )
        distances = _distances(examples[word.name], rate)
        for name, distance in zip(new[word.name][::-1], distances[::-1], strict=False):
            if distance > _FAR * np.median(distances):
                found.append(f"{name} is unlike the other examples of '{word.name}'. Check what it says.")
    return found


def _is_no_sentence(word: LearnedWord, task: Task) -> bool:
    if word.alone:
        return False
    if task.kind == "grammar":
        return task.graph.log_probability(word.label) == -np.inf
    return task.meanings is not None and nearest_intent(task.meanings, word.label) is None


def _taken_for(word: LearnedWord, decoder: UtteranceDecoder, policy: RejectionPolicy) -> Iterator[str]:
    """The command that half of its last few examples were taken for."""
    examples = word.examples[-_LEAST_EXAMPLES:] if decoder.task.meanings else ()
    heard = Counter(policy.decide_within(decoder.decode(UtteranceAudio(frames))).text for frames in examples)
    own = decoder.task.written(word.label)
    return (text for text, count in heard.items() if text not in ("", own) and 2 * count >= len(examples))


def _near(word: LearnedWord, bundle: Bundle) -> Iterator[str]:
    assert bundle.learned is not None
    phones = word.pronunciations[0]
    for other in bundle.learned.words:
        if other is not word and count_errors(phones, other.pronunciations[0]) <= len(phones) // _PHONES_PER_DIFFERENCE:
            yield other.name


def _distances(examples: list[np.ndarray], rate: float) -> list[float]:
    """Of each example from its nearest other one."""
    if len(examples) < _LEAST_EXAMPLES:
        return []
    return [
        -float(Exemplars({"": examples[:i] + examples[i + 1 :]}, rate).dtw(own)[0]) for i, own in enumerate(examples)
    ]
