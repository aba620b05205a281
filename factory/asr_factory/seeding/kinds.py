"""The ways to share data between languages (Caon 4.2.3.1), each as a rule for growing the tree.

The phones are each sound as such, which has no data of its own, and each sound as one language has it (`fr:a`).
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.spatial.distance import squareform

from asr_factory.acoustic.context_tree import CENTRE, LEFT, RIGHT, SILENT
from asr_factory.acoustic.statistics import GaussianStats, sum_by_label
from asr_factory.phones.tags import sound_of, tag_of
from asr_factory.seeding.recipe import Kind
from asr_factory.text import articulation, ipa
from asr_factory.training.questions import phone_sets
from asr_factory.training.tying import Tying

_CLUSTERS_PER_SOUND = 1.5
_PRIOR_FRAMES = 20.0  # of the sound's pooled data, for a phone that one language hardly said
_APART = 1e6


@dataclass(frozen=True)
class Sharing:
    kind: Kind
    phones: Sequence[str]  # silence, the sounds as such, then the tagged ones

    def __call__(self, sums: np.ndarray, floor: np.ndarray) -> Tying:
        sounds = [phone for phone in self.phones if not tag_of(phone)]
        sound = np.array([sounds.index(sound_of(phone)) for phone in self.phones])
        by_sound = sum_by_label(sums.reshape(len(sums), -1), sound, len(sounds)).reshape(len(sounds), *sums.shape[1:])
        sets = phone_sets(by_sound, floor)
        if self.kind in ("tree", "language-tree"):
            sets = np.unique(np.concatenate([sets, _feature_sets(sounds)]), axis=0)
        questions = [(LEFT, sets[:, sound]), (RIGHT, sets[:, sound])]
        if self.kind == "pooled":
            return Tying(sound, questions)
        if self.kind in ("not-merged", "post-merged"):
            return Tying(self._tagged_groups(sums, by_sound, sound, len(floor)), questions)
        tags = np.array([tag_of(phone) for phone in self.phones])
        languages = [tags == tag for tag in sorted(set(tags) - {""}) if self.kind == "language-tree"]
        groups = np.array([0, *(1 + ipa.is_vowel(name) for name in sounds[1:])])
        return Tying(groups[sound], [*questions, (CENTRE, np.vstack([sets[:, sound], *languages]))])

    def _tagged_groups(self, sums: np.ndarray, by_sound: np.ndarray, sound: np.ndarray, dimension: int) -> np.ndarray:
        """A sound as such joins the group that has most of its data, or stands alone if it has none."""
        frames = sums[..., 2 * dimension].sum(axis=1)
        own = np.flatnonzero((frames > 0) & (sound != SILENT))
        clusters = np.arange(1, len(own) + 1)
        if self.kind == "post-merged":
            pooled = by_sound[sound[own]]
            smoothed = sums[own] + _PRIOR_FRAMES * pooled / np.maximum(pooled[..., 2 * dimension, None], 1)
            distances = _bhattacharyya(smoothed, dimension)
            tags = np.array([tag_of(self.phones[phone]) for phone in own.tolist()])
            distances[tags[:, None] == tags] += _APART  # a language's own phones must stay distinct
            joins = linkage(squareform(distances, checks=False), "complete")
            clusters = fcluster(joins, round(_CLUSTERS_PER_SOUND * len(by_sound)), "maxclust")
        shares = np.zeros((len(by_sound), clusters.max() + 1))
        np.add.at(shares, (sound[own], clusters), frames[own])
        unheard = ~shares.any(axis=1) & (np.arange(len(shares)) != SILENT)
        groups = np.where(unheard, clusters.max() + np.cumsum(unheard), shares.argmax(axis=1))[sound]
        groups[own] = clusters
        return groups


def _feature_sets(sounds: Sequence[str]) -> np.ndarray:
    """Those that have a feature, by their first and their last segment; and those that begin with the same letter."""
    features = [articulation.feature_values(sound) if index != SILENT else () for index, sound in enumerate(sounds)]
    names = next(filter(None, features))[0]
    sets = [[bool(own) and own[end][name] > 0 for own in features] for name in names for end in (0, -1)]
    letters = np.array(["", *(sound[0] for sound in sounds[1:])])
    return np.array([*sets, *(letters == letter for letter in sorted(set(letters)))])


def _bhattacharyya(sums: np.ndarray, dimension: int) -> np.ndarray:
    """Between each two phones, summed over their states."""
    rows = GaussianStats(sums.reshape(-1, sums.shape[-1]), dimension).means_and_variances()
    means, variances = (part.reshape(len(sums), -1) for part in rows)
    variances, distances = variances + 1e-3, np.empty((len(sums), len(sums)))
    for index, (mean, variance) in enumerate(zip(means, variances, strict=True)):
        both = (variance + variances) / 2
        distances[index] = ((mean - means) ** 2 / (8 * both) + np.log(both**2 / (variance * variances)) / 4).sum(axis=1)
    return np.maximum(distances, 0)
