"""Summing up Whisper's padding as a few keys and values for each head."""

from collections.abc import Sequence

import numpy as np
from scipy.special import softmax
from sklearn.cluster import KMeans

from asr_factory.audio.encoder import STEP
from asr_factory.audio.log_mel import log_mel
from asr_factory.audio.transformer import LONGEST, Padding, Transformer, Weights

_GAP = 10  # frames after a clip that the encoder will compute for itself


def summarize_padding(weights: Weights, layers: int, clips: Sequence[np.ndarray], count: int) -> Padding:
    """Runs a few clips padded to 30 s, and clusters the padding's keys by what the speech asks of them."""
    transformer = Transformer(weights, [layers], None, probed=True)
    probes = [transformer(log_mel(np.pad(clip, (0, LONGEST * STEP - len(clip))))) for clip in clips]
    lengths = [len(clip) // STEP for clip in clips]
    found = []
    for layer in range(layers):
        queries = np.concatenate([own[3 * layer][:length] for own, length in zip(probes, lengths, strict=True)])
        keys, values = (
            np.concatenate(
                [own[3 * layer + part][length + _GAP :] for own, length in zip(probes, lengths, strict=True)]
            )
            for part in (1, 2)
        )
        heads = zip(*(array.transpose(1, 0, 2) for array in (queries, keys, values)), strict=True)
        found.append([_summarize_head(asked, offered, given, count) for asked, offered, given in heads])
    keys, values, bias = (
        np.array([[head[part] for head in heads] for heads in found], np.float32) for part in range(3)
    )
    return Padding(keys, values, bias - np.float32(np.log(len(clips))))


def _summarize_head(
    queries: np.ndarray, keys: np.ndarray, values: np.ndarray, count: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """k-means, with each key weighted by the attention that it gets, so that the few great ones stay apart."""
    scores = queries @ keys.T
    attention = softmax(scores, axis=1)
    mass = attention.mean(axis=0, dtype=np.float64) + 1e-12
    spread, axes = np.linalg.eigh(queries.T @ queries / len(queries))
    points = keys @ (axes * np.sqrt(np.maximum(spread, 0)))
    clusters = KMeans(count, n_init=1, random_state=0).fit(points, sample_weight=mass).labels_
    members = np.eye(count)[clusters].T * mass + 1e-30
    shares = members / members.sum(axis=1, keepdims=True)
    totals = scores.max(axis=1, keepdims=True) - np.log(attention.max(axis=1, keepdims=True))
    drawn = np.exp(queries @ (shares @ keys).T - totals).mean(axis=0)
    return shares @ keys, shares @ values, np.log(members.sum(axis=1) / drawn)
