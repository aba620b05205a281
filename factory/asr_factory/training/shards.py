"""Cutting a corpus into shards, and what is computed once for each: frames and transcript graphs."""

import math
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import TypeAlias

import numpy as np

from asr_factory.acoustic.model import AcousticModel
from asr_factory.acoustic.projection import Layer
from asr_factory.audio.front_end import FrontEnd, Precomputed, WithPlp, described
from asr_factory.audio.reading import read_audio
from asr_factory.corpus.splitting import shuffle_key
from asr_factory.corpus.utterance import Utterance
from asr_factory.errors import InputError
from asr_factory.files.arrays import map_arrays, save_arrays
from asr_factory.files.cache import code_key, content_key, entry_path, writing_to_cache
from asr_factory.phones.lexicon import Lexicon
from asr_factory.search.alignment import Clips, join_clips
from asr_factory.search.transcript_graph import TranscriptGraphs, transcript_graphs
from asr_factory.training.augmentation import AugmentedCopy

Shard: TypeAlias = tuple[Utterance, ...]

_LONGEST = 600.0  # seconds; this bounds a worker's memory

# The code that cached frames depend on. An edit anywhere else keeps them, since encoder frames are slow to compute.
FRAME_CODE = (
    "audio.encoder",
    "audio.ffmpeg_decoding",
    "audio.front_end",
    "audio.log_mel",
    "audio.mfcc",
    "audio.onnx_graph",
    "audio.opening",
    "audio.rasta_plp",
    "audio.reading",
    "audio.spectra",
    "audio.stated_length",
    "audio.transformer",
    "corpus.kaldi_features",
    "support.lanes",
)
AUGMENTATION_CODE = ("audio.levels", "corpus.splitting", "training.augmentation", "training.tempo")


def cut_into_shards(utterances: Sequence[Utterance], at_least: int = 4, mixed: int | None = None) -> list[Shard]:
    """Shards of equal length. They depend on the corpus alone, so any number of jobs gives the same model.

    A speaker's clips stay together, unless `mixed` gives a seed to shuffle them by.
    """
    if not utterances:
        return []
    ordered = sorted(utterances, key=lambda utterance: (utterance.corpus, utterance.speaker, utterance.id))
    if mixed is not None:
        ordered.sort(key=lambda utterance: shuffle_key(utterance.id, mixed))
    ends = np.cumsum([utterance.seconds for utterance in ordered])
    count = at_least * math.ceil(ends[-1] / _LONGEST / at_least)
    cuts = [0, *np.searchsorted(ends, ends[-1] * np.arange(1, count) / count).tolist(), len(ordered)]
    return [tuple(ordered[cuts[i] : cuts[i + 1]]) for i in range(count) if cuts[i] < cuts[i + 1]]


def utterance_frames(
    utterance: Utterance, front_end: FrontEnd | WithPlp, copy: AugmentedCopy | None = None
) -> np.ndarray:
    if utterance.features and isinstance(front_end, Precomputed):
        from asr_factory.corpus.kaldi_features import read_features

        frames = read_features(utterance)
        if frames.shape[1] != front_end.dimension:
            cause = f"'{utterance.id}' has {frames.shape[1]} features a frame, and the model {front_end.dimension}"
            raise InputError(utterance.features, cause, "Make all features with the same settings.")
        return frames
    return front_end.frames(utterance_samples(utterance, copy))


def utterance_samples(utterance: Utterance, copy: AugmentedCopy | None = None) -> np.ndarray:
    if utterance.audio is None:
        cause = f"'{utterance.id}' has precomputed features only, and the model reads audio"
        raise InputError(utterance.corpus, cause, "Give a corpus with audio.")
    samples = read_audio(utterance.audio, utterance.start, utterance.end).samples
    return copy.of(samples, utterance.digest) if copy else samples


def shard_frames(shard: Shard, front_end: FrontEnd, cache: Path | None, copy: AugmentedCopy | None = None) -> Clips:
    perturbed = copy and (
        code_key(*AUGMENTATION_CODE),
        copy.number,
        copy.options.model_dump(),
        [*map(str, copy.noises)],
    )
    digests = [utterance.digest for utterance in shard]
    key = content_key(code_key(*FRAME_CODE), described(front_end), digests, perturbed)
    if cache:
        with suppress(OSError, ValueError, TypeError):
            return Clips(**map_arrays(entry_path(cache, "frames", key)))
    clips = join_clips([utterance_frames(utterance, front_end, copy) for utterance in shard])
    if cache:
        with writing_to_cache(cache):
            save_arrays(entry_path(cache, "frames", key), clips._asdict())
    return clips


def shard_features(frames: Clips, model: AcousticModel) -> Clips:
    return join_clips([model.features(clip) for clip in frames.each()])


def through_layer(clips: Clips, layer: Layer) -> Clips:
    return join_clips([layer(clip) for clip in clips.each()])


def shard_graphs(shard: Shard, lexicon: Lexicon, phones: Sequence[str]) -> TranscriptGraphs:
    index = {phone: number for number, phone in enumerate(phones)}
    spoken = {
        word: [[index[phone] for phone in variant] for variant in lexicon[word]]
        for word in {word for utterance in shard for word in utterance.words}
    }
    return transcript_graphs([spoken[word] for word in utterance.words] for utterance in shard)
