"""The words that a bundle was taught. They are kept apart from its model and its grammar, and so outlast both."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from asr_factory.acoustic.model import AcousticModel
from asr_factory.audio.front_end import PLP_SIZE
from asr_factory.bundle.checks import array, flag, offsets, require, strings, table, tokens
from asr_factory.bundle.container import Parts
from asr_factory.bundle.limits import MAX_WORD_CHARACTERS, within
from asr_factory.phones.lexicon import Pronunciation
from asr_factory.scorers.word_models import WordModels

WHOLE_WORD_METHODS = ("ayllon", "ayllon-floor", "ayllon-msa", "ayllon-rlm", "ayllon-cbs")
METHODS = ("auto", "pronunciation", "hmm", "dtw", "knn", *WHOLE_WORD_METHODS)
MAX_WORDS, MAX_EXAMPLES, MAX_PHONES, MAX_FRAMES = 200, 50, 100, 1100
_MODELS, _LARGE = "learned/models/", 1e5


@dataclass(frozen=True, eq=False)
class LearnedWord:
    label: tuple[str, ...]  # normalized words
    pronunciations: tuple[Pronunciation, ...]
    examples: tuple[np.ndarray, ...]  # the front end's frames; none if they were another front end's
    spectra: tuple[np.ndarray, ...]  # RASTA-PLP of the examples, for the whole-word methods only
    known: bool  # the bundle's own grammar has the label, so its ordinary pronunciation stays
    alone: bool  # it is listened for as a sentence of its own, beside the grammar

    @property
    def name(self) -> str:
        return " ".join(self.label)

    @property
    def token(self) -> str:
        """What the search calls it. No normalized word looks like this."""
        return f"<{self.name}>"


@dataclass(frozen=True)
class Learned:
    method: str
    words: tuple[LearnedWord, ...]
    models: WordModels | None = None  # for the whole-word methods


def split_at_labels(words: tuple[str, ...], labels: Collection[tuple[str, ...]]) -> Iterator[tuple[str, ...]]:
    """The labels in a sentence and the runs of words between them. Of labels that begin together, the longest wins."""
    start = place = 0
    while place < len(words):
        label = max((own for own in labels if words[place : place + len(own)] == own), key=len, default=())
        if label:
            yield from filter(None, (words[start:place], label))
            start = place + len(label)
        place += len(label) or 1
    if start < len(words):
        yield words[start:]


def learned_to_parts(learned: Learned) -> dict[str, Any]:
    words = [
        {"label": word.label, "pronunciations": word.pronunciations, "known": word.known, "alone": word.alone}
        for word in learned.words
    ]
    parts: dict[str, Any] = {"learned": {"method": learned.method, "words": words}}
    for number, word in enumerate(learned.words):
        for name, clips in (("examples", word.examples), ("spectra", word.spectra)):
            if clips:
                parts[f"learned/{number}/{name}"] = np.concatenate(clips)
                parts[f"learned/{number}/{name}_first"] = np.cumsum([0, *map(len, clips)], dtype=np.int32)
    arrays = learned.models.to_arrays() if learned.models else {}
    return parts | {_MODELS + name: value for name, value in arrays.items()}


def learned_from_parts(parts: Parts, model: AcousticModel) -> Learned:
    method, stated = (table(parts, "learned")[key] for key in ("method", "words"))
    require(method in METHODS and 0 < len(stated) <= MAX_WORDS, "the learned words are wrong")
    words = tuple(_word(parts, f"learned/{n}/", own, model, method) for n, own in enumerate(stated))
    require(len({word.name for word in words}) == len(words), "a word is learned twice")
    if method not in WHOLE_WORD_METHODS:
        return Learned(method, words)
    arrays = {name.removeprefix(_MODELS): value for name, value in parts.items() if name.startswith(_MODELS)}
    return Learned(method, words, WordModels.from_arrays(tuple(word.name for word in words), arrays))


def _word(parts: Parts, prefix: str, stated: dict[str, Any], model: AcousticModel, method: str) -> LearnedWord:
    label = tokens(stated["label"], "a label")
    within(sum(map(len, label)), MAX_WORD_CHARACTERS, "characters in a learned label")
    pronunciations = tuple(strings(phones, "a pronunciation") for phones in stated["pronunciations"])
    fit = all(0 < len(own) <= MAX_PHONES and set(own) <= set(model.phones) for own in pronunciations)
    require(label and fit and 0 < len(pronunciations) <= MAX_EXAMPLES, "a learned word is wrong")
    has_examples, has_spectra = method != "pronunciation" or prefix + "examples" in parts, method in WHOLE_WORD_METHODS
    examples = _clips(parts, prefix + "examples", model.front_end.dimension) if has_examples else ()
    spectra = _clips(parts, prefix + "spectra", PLP_SIZE) if has_spectra else ()
    require(len(spectra) == has_spectra * len(examples), "a learned word's spectra are not those of its examples")
    known, alone = (flag(stated[key], key) for key in ("known", "alone"))
    return LearnedWord(label, pronunciations, examples, spectra, known, alone)


def _clips(parts: Parts, name: str, dimension: int) -> tuple[np.ndarray, ...]:
    frames = array(parts, name, np.float32, (None, dimension), -_LARGE, _LARGE)
    first = offsets(parts, f"{name}_first", len(frames), 1)
    require(len(first) <= MAX_EXAMPLES + 1 and np.diff(first).max() <= MAX_FRAMES, f"{name} is too large")
    return tuple(np.split(frames, first[1:-1]))
