"""What both seeds learn from: the pool, a first model that aligns it, and perturbed draws."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from asr_factory.acoustic.context_tree import POSITION
from asr_factory.acoustic.model import AcousticModel
from asr_factory.audio.front_end import FrontEnd
from asr_factory.audio.mfcc import Mfcc
from asr_factory.corpus.utterance import Utterance
from asr_factory.files.cache import cache_folder
from asr_factory.phones.tags import sound_of
from asr_factory.seeding.noises import cut_noise, read_noises, split_noises
from asr_factory.seeding.pool import Pool
from asr_factory.seeding.recipe import Seed, SeedRecipe
from asr_factory.seeding.short_clips import cut_words, word_times
from asr_factory.spec.filters import Filters
from asr_factory.support.progress import log
from asr_factory.training.augmentation import AugmentedCopy
from asr_factory.training.mismatch import mismatched, shortfalls
from asr_factory.training.recipe import Augment
from asr_factory.training.run import Training
from asr_factory.training.shards import Shard, cut_into_shards
from asr_factory.training.training_set import TrainingSet
from asr_factory.training.workers import Workers

_FIRST_WORD_DRAW = 100  # so that word draws and sentence draws are perturbed differently


@dataclass(frozen=True)
class Material:
    recipe: SeedRecipe
    pool: Pool  # without the clips that do not match their text
    aligner: AcousticModel  # over the pool's tagged phones
    times: dict[str, np.ndarray]  # of each utterance's words
    noises: list[Utterance]  # with no words

    def plain(self, workers: Workers, front_end: FrontEnd) -> TrainingSet:
        return self.load(workers, front_end, cut_into_shards(self.pool.draw(0)), None)

    def perturbed(self, workers: Workers, front_end: FrontEnd, seed: Seed) -> TrainingSet:
        draws = [self.sentences(number) for number in range(1, seed.draws + 1)]
        draws += [self.words(number) for number in range(seed.word_draws)]
        sets = [self.load(workers, front_end, *draw) for draw in draws]
        return sum(sets[1:], sets[0])

    def sentences(self, number: int) -> tuple[list[Shard], AugmentedCopy]:
        return cut_into_shards(self.pool.draw(number), mixed=number), self._copy(number, self.recipe.augment)

    def words(self, number: int) -> tuple[list[Shard], AugmentedCopy]:
        """With noises alone among them, which silence must learn to stand for."""
        clips = [clip for whole in self.pool.draw(number) for clip in cut_words(whole, self.times[whole.id], number)]
        clips += [clip for whole in split_noises(self.noises)[0] for clip in cut_noise(whole, number)]
        return cut_into_shards(clips, mixed=number), self._copy(_FIRST_WORD_DRAW + number, self.recipe.word_augment)

    def _copy(self, number: int, options: Augment) -> AugmentedCopy:
        return AugmentedCopy(number, options, tuple(noise.audio for noise in self.noises if noise.audio))

    def load(
        self, workers: Workers, front_end: FrontEnd, shards: list[Shard], copy: AugmentedCopy | None
    ) -> TrainingSet:
        return TrainingSet.load(workers, shards, front_end, self.pool.tagged_lexicon, copy, self.aligner.phones)


def gather_material(recipe: SeedRecipe, pool: Pool, folder: Path, workers: Workers) -> Material:
    front_end = Mfcc(recipe.aligner.features.bands, recipe.aligner.features.cepstra)
    limit = Filters().max_mismatch
    limits: dict[str, float | None] = dict.fromkeys(pool.minutes, limit)
    training = Training(pool.draw(0), pool.lexicon, front_end, recipe.aligner, limits, workers, cache_folder())
    aligner = _over_tagged_phones(training.run().acoustics.model, pool.phones)

    log.info("Aligning the whole pool.")
    material = Material(recipe, pool, aligner, {}, read_noises(recipe, folder))
    data = material.load(workers, front_end, cut_into_shards(pool.utterances), None)
    features = data.features(aligner)
    alignments = data.align(aligner, features)
    rows = data.total(shortfalls, [features, alignments, data.shards], aligner)
    wrong = {name for own in _by_corpus(rows, pool.utterances) for name in mismatched(own, {r[0]: limit for r in own})}
    times = data.total(word_times, [features, data.graphs, alignments, data.shards], front_end.frames_per_second)
    return replace(material, pool=pool.without(wrong), times=dict(times))


def _by_corpus(rows: list[tuple[str, float, int]], utterances: list[Utterance]) -> list[list[tuple[str, float, int]]]:
    """Each is judged apart, or the noisy ones, which the seed needs most, would be dropped first."""
    corpus = {utterance.id: utterance.corpus for utterance in utterances}
    return [[row for row in rows if corpus[row[0]] == name] for name in dict.fromkeys(corpus.values())]


def _over_tagged_phones(model: AcousticModel, phones: tuple[str, ...]) -> AcousticModel:
    tree, sounds = model.tree, [model.phone_index[sound_of(phone)] for phone in phones]
    members = tree.members.take(sounds, axis=1)
    members[tree.column == POSITION, : tree.members.shape[1]] = tree.members[tree.column == POSITION]
    return replace(model, phones=phones, tree=replace(tree, roots=tree.roots[sounds], members=members))
