"""Setting up the encoder front end, and carrying the aligner's labels over to its frames."""

from dataclasses import replace

import numpy as np

from asr_factory.acoustic.context_tree import SILENT
from asr_factory.acoustic.model import AcousticModel
from asr_factory.audio.encoder import Encoder
from asr_factory.audio.reading import read_audio
from asr_factory.audio.transformer import Weights
from asr_factory.search.alignment import Alignment, Clips
from asr_factory.seeding.material import Material
from asr_factory.seeding.padding import summarize_padding
from asr_factory.training.augmentation import AugmentedCopy
from asr_factory.training.lda import Scatter, estimate_lda, scatter_of
from asr_factory.training.shards import Shard, utterance_samples
from asr_factory.training.workers import Workers

_PADDED_CLIPS, _PADDING_KEYS = 4, 48
_PADDED_SECONDS = (1.0, 4.0)
_SHARDS = 12  # two hours at most
_LONGEST = 12.0  # seconds


def reduced_encoder(material: Material, weights: Weights, workers: Workers) -> Encoder:
    """The reduction is a wide LDA. It only has to keep what later layers can use."""
    options, aligner = material.recipe.encoder, material.aligner
    shards, copy = material.sentences(1)
    short = [u for u in shards[0] if _PADDED_SECONDS[0] < u.seconds < _PADDED_SECONDS[1]]
    varied = list({u.corpus: u for u in short}.values())[-_PADDED_CLIPS:]
    clips = [read_audio(u.audio, u.start, u.end).samples for u in varied if u.audio]
    padding = summarize_padding(weights, max(options.taps), clips, _PADDING_KEYS)
    encoder = Encoder(options.name, options.checksum, options.taps, padding, np.zeros((1, 1), np.float32), 1, weights)

    data = material.load(workers, aligner.front_end, shards[:_SHARDS], copy)
    alignments = data.align(aligner, data.features(aligner))
    scatter = data.total(_scatter, [data.shards, data.frames, alignments], copy, encoder, aligner)
    layer = estimate_lda(scatter, (0,), options.reduced)
    return replace(encoder, reduction=np.vstack([layer.weight, layer.bias]), upsampling=options.upsampling)


def _scatter(
    shard: Shard, frames: Clips, alignment: Alignment, copy: AugmentedCopy, encoder: Encoder, aligner: AcousticModel
) -> Scatter:
    rows, labels, bounds = [], [], alignment.frame.searchsorted(frames.first)
    for clip, utterance in enumerate(shard):
        states = alignment.state[bounds[clip] : bounds[clip + 1]]
        if len(states) and utterance.seconds < _LONGEST:
            layers = encoder.layers(utterance_samples(utterance, copy))
            states = states[_nearest(len(layers), len(states), 2)]
            kept = (aligner.tree.phone_of[states] != SILENT) | (np.arange(len(states)) % 5 == 0)
            rows.append(layers[kept])
            labels.append(states[kept])
    return scatter_of(np.concatenate(rows), np.concatenate(labels), aligner.tree.states)


def _nearest(count: int, available: int, ratio: int) -> np.ndarray:
    """The MFCC frame for each of the encoder's. An MFCC frame is centred one frame later than its number says."""
    return np.clip(ratio * np.arange(count) - 1, 0, available - 1)


def carried_over(alignment: Alignment, cepstra: Clips, frames: Clips, upsampling: int, steps: int) -> Alignment:
    """The aligner's phones and states on the encoder's frames. Each phone is cut evenly into `steps`."""
    bounds = alignment.frame.searchsorted(cepstra.first)
    aligned = np.flatnonzero(np.diff(bounds))
    sizes, available = np.diff(frames.first), np.diff(bounds)
    entry = np.concatenate([bounds[c] + _nearest(sizes[c], available[c], 2 // upsampling) for c in aligned])
    frame = np.concatenate([frames.first[c] + np.arange(sizes[c]) for c in aligned]).astype(np.int32)
    node = alignment.node[entry]
    starts = np.flatnonzero(np.diff(node, prepend=-1))
    lengths = np.diff(starts, append=len(node))
    step = ((np.arange(len(node)) - np.repeat(starts, lengths) + 0.5) * steps / np.repeat(lengths, lengths)).astype(
        np.int32
    )
    entered = (np.diff(node * steps + step, prepend=-1) != 0).astype(np.float32)
    ones = np.ones(len(node), np.float32)
    return Alignment(frame, node, step, alignment.state[entry], ones, entered, alignment.log_likelihood.copy())
