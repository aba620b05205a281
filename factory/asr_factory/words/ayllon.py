"""Ayllón's incremental word learning (2014, 3.4): a first model, Baum-Welch under a floor, and margin training.

The PCA and the generic HMM come from the examples' pooled audio, where the thesis has minutes of unrelated speech: no
further model ships, and unrelated read speech did no better. The thesis's silence goes on learning. Here it is kept
once it is settled, so that earlier words keep their scores; before that, all words are learned again at each lesson.
"""

from collections.abc import Collection, Mapping, Sequence, Sized
from typing import TypeVar

import numpy as np

from asr_factory.audio.rasta_plp import DIMENSION, spoken_span
from asr_factory.scorers.word_models import WordModels, normalized
from asr_factory.training.recipe import Floor
from asr_factory.words.baum_welch import Silence, first_silence, train_word
from asr_factory.words.ergodic import generic_model
from asr_factory.words.gaussians import Flooring
from asr_factory.words.margin_strategies import train_margins
from asr_factory.words.msa_start import msa_start
from asr_factory.words.options import Options
from asr_factory.words.pca import principal_components
from asr_factory.words.uniform_start import uniform_start

Item = TypeVar("Item")
_DEFAULTS = Options()
_SETTLED_WORDS, _SETTLED_EXAMPLES = 5, 20


def is_settled(examples: Collection[Sized]) -> bool:
    """True if these words' examples give a PCA and a silence that are good enough to keep for later words."""
    return len(examples) >= _SETTLED_WORDS and sum(map(len, examples)) >= _SETTLED_EXAMPLES


def learn_word_models(
    examples: Mapping[str, Sequence[np.ndarray]],
    options: Options = _DEFAULTS,
    earlier: WordModels | None = None,
    changed: Collection[str] = (),
) -> WordModels:
    """A model for each label, in the mapping's order, from the RASTA-PLP of whole clips.

    The PCA, the silence and the words of `earlier` stay as they are, but for those that `changed` or that CBS selects.
    """
    _check(examples)
    kept = zip(earlier.labels, earlier.words, strict=True) if earlier else ()
    words = {label: word for label, word in kept if label not in changed}
    labels, new = tuple(examples), [label for label in examples if label not in words]
    pca = earlier.pca if earlier else principal_components(np.concatenate(_pooled(examples)))
    clips = {label: [normalized(pca, plp) for plp in own] for label, own in examples.items()}
    spans = {label: [spoken_span(plp) for plp in own] for label, own in examples.items()}
    spoken = {label: [clip[span] for clip, span in zip(clips[label], spans[label], strict=True)] for label in clips}
    if earlier:
        silence = Silence(earlier.silence, earlier.silence_counts)
    else:
        silence = first_silence(np.concatenate(list(map(_around, _pooled(clips), _pooled(spans)))))
    generic = generic_model(np.concatenate(_pooled(spoken))) if new and options.start == "msa" else None
    for label in new:
        flooring = Flooring(_floor(options), len(clips[label]) if options.adaptive else np.inf)
        own = spoken[label]
        first = msa_start(own, flooring, generic, options) if generic else uniform_start(own, flooring, options)
        words[label], heard = train_word(first, silence, clips[label], flooring, options)
        silence = silence if earlier else heard
    models = WordModels(labels, pca, *silence, tuple(words[label] for label in labels))
    return train_margins(models, list(examples.values()), [labels.index(label) for label in new], options)


def _floor(options: Options) -> Floor:
    if options.floor == "shared":
        return Floor(basis="fixed", scale=options.floor_scale or 1.0)
    return Floor(basis=options.floor, scale=options.floor_scale)


def _pooled(by_label: Mapping[str, Sequence[Item]]) -> list[Item]:
    return [item for own in by_label.values() for item in own]


def _around(clip: np.ndarray, span: slice) -> np.ndarray:
    """The frames outside the word. A clip that was cut close gives its first and last."""
    return np.concatenate([clip[: max(span.start, 1)], clip[min(span.stop, len(clip) - 1) :]])


def _check(examples: Mapping[str, Sequence[np.ndarray]]) -> None:
    if not examples:
        raise ValueError("there is no word to learn")
    for label, own in examples.items():
        if not len(own) or not all(
            len(plp) and plp.shape[1:] == (DIMENSION,) and np.isfinite(plp).all() for plp in own
        ):
            raise ValueError(f"{label!r} needs examples, each with one or more frames of RASTA-PLP")
