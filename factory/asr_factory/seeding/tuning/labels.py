"""What the teacher hears in each clean recording: the aligned states, its own posteriors, and its features."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.special import softmax

from asr_factory.acoustic.context_tree import FINAL, INITIAL, LEFT, POSITION, RIGHT, SILENT
from asr_factory.acoustic.linear_classifier import log_priors
from asr_factory.acoustic.model import AcousticModel
from asr_factory.audio.encoder import STEP
from asr_factory.corpus.utterance import Utterance
from asr_factory.phones.lexicon import Lexicon
from asr_factory.search.alignment import Clips, align, join_clips
from asr_factory.spec.filters import Filters
from asr_factory.training.mismatch import mismatched, shortfalls
from asr_factory.training.shards import Shard, cut_into_shards, shard_graphs, utterance_samples
from asr_factory.training.workers import Workers

GUESSES = 6  # the teacher's best states that are kept for each frame
_SCALE = 0.25  # Gaussians are overconfident
NO_STATE = -1


def frame_type(dimension: int) -> np.dtype:
    """The labels of one frame, for a teacher whose features have this dimension."""
    return np.dtype(
        [
            ("state", "i2"),  # by forced alignment, or NO_STATE without a transcript that fits
            ("after_pause", "i2"),  # the same, had a pause come before the word
            ("before_pause", "i2"),
            ("word", "i2"),  # its place in the transcript, or -1
            ("guesses", "i2", GUESSES),
            ("posteriors", "f2", GUESSES),
            ("features", "f2", dimension),
        ]
    )


class LabelledClip(NamedTuple):
    samples: np.ndarray  # float16 (frames * STEP,)
    frames: np.ndarray  # of `frame_type`


def label_clips(
    utterances: Sequence[Utterance], lexicon: Lexicon, teacher: AcousticModel, workers: Workers
) -> dict[str, np.ndarray]:
    """Arrays of `frame_type`, by id. `lexicon` is in the teacher's phones. An utterance may have no words."""
    rows = workers.total(_label_shard, [cut_into_shards(utterances)], lexicon, teacher)
    labels, limit = {utterance.id: frames for utterance, frames, _ in rows}, Filters().max_mismatch
    for corpus in {utterance.corpus for utterance in utterances if utterance.words}:
        own = [shortfall for utterance, _, shortfall in rows if utterance.corpus == corpus]
        for name in mismatched(own, {row[0]: limit for row in own}):
            labels[name]["state"], labels[name]["word"] = NO_STATE, -1
    return labels


def with_samples(utterance: Utterance, frames: np.ndarray) -> LabelledClip:
    samples = utterance_samples(utterance)[: len(frames) * STEP]
    return LabelledClip((samples / max(np.abs(samples).max(), 1e-6)).astype(np.float16), frames)


def _label_shard(
    shard: Shard, lexicon: Lexicon, teacher: AcousticModel
) -> list[tuple[Utterance, np.ndarray, tuple[str, float, int]]]:
    features = join_clips([teacher.features(teacher.front_end.frames(utterance_samples(u))) for u in shard])
    graphs = shard_graphs(shard, lexicon, teacher.phones)
    frames = np.zeros(len(features.frames), frame_type(teacher.mixtures.dimension))
    spoken = np.repeat([bool(utterance.words) for utterance in shard], np.diff(graphs.first_node))
    alignment = align(teacher, features, graphs._replace(may_start=graphs.may_start & spoken))
    frames["state"], frames["word"], frames["features"] = NO_STATE, -1, features.frames
    frames["state"][alignment.frame], frames["word"][alignment.frame] = alignment.state, graphs.word[alignment.node]
    for name, column, edge in (("after_pause", LEFT, INITIAL), ("before_pause", RIGHT, FINAL)):
        contexts = graphs.contexts.copy()
        contexts[contexts[:, POSITION] & edge > 0, column] = SILENT
        frames[name][alignment.frame] = teacher.tree.lookup(contexts)[alignment.node, alignment.step]
    _add_guesses(frames, features, replace(teacher, network=()))
    found = shortfalls(features, alignment, shard, teacher)
    return list(zip(shard, np.split(frames, features.first[1:-1]), found, strict=True))


def _add_guesses(frames: np.ndarray, features: Clips, teacher: AcousticModel) -> None:
    priors = log_priors(teacher).astype(np.float32)
    for own, clip in zip(np.split(frames, features.first[1:-1]), features.each(), strict=True):
        odds = _SCALE * teacher.score(clip) + priors
        own["guesses"] = np.argpartition(odds, -GUESSES, axis=1)[:, -GUESSES:]
        own["posteriors"] = softmax(np.take_along_axis(odds, own["guesses"], axis=1), axis=1)
