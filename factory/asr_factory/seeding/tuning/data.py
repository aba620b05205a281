"""The labelled speech, noises and rooms that tuning mixes, with a held-out part of each."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from asr_factory.acoustic.context_tree import SILENT
from asr_factory.acoustic.model import AcousticModel
from asr_factory.audio.front_end import described
from asr_factory.corpus.formats import read_corpus
from asr_factory.corpus.utterance import Utterance
from asr_factory.files.arrays import map_arrays, save_arrays
from asr_factory.files.cache import content_key
from asr_factory.phones.lexicon import SILENCE, Lexicon
from asr_factory.phones.tags import tag_of
from asr_factory.porting.substitution import own_or_plain
from asr_factory.seeding.noises import measured, read_noises, split_noises
from asr_factory.seeding.pool import Pool, read_pool
from asr_factory.seeding.recipe import SeedRecipe
from asr_factory.seeding.tuning.labels import NO_STATE, LabelledClip, frame_type, label_clips, with_samples
from asr_factory.seeding.tuning.mixtures import Mixer
from asr_factory.seeding.tuning.rooms import simulate_rooms
from asr_factory.support.progress import log
from asr_factory.training.shards import utterance_samples
from asr_factory.training.workers import Workers

_LEAST_FRAMES = 15
_HELD_OUT_ROOMS = 0.1


@dataclass(frozen=True)
class TuningData:
    pool: Pool  # the transcribed utterances that are trained on
    held: list[Utterance]
    untranscribed: list[Utterance]
    noises: list[Utterance]
    mixer: Mixer
    held_out: Mixer
    held_clips: dict[str, LabelledClip]  # by id
    key: str  # changes with any of the recordings, their words, or the teacher


def gather(
    recipe: SeedRecipe, folder: Path, teacher: AcousticModel, work: Path, workers: Workers, jobs: int
) -> TuningData:
    """The teacher's labels are kept in `work`."""
    options, sounds = recipe.tuning, [phone for phone in teacher.phones[1:] if not tag_of(phone)]
    pool, held = read_pool(recipe.model_copy(update={"sets": (*recipe.sets, *options.sets)}), folder, jobs, sounds)
    drawn = [utterance for number in range(options.draws) for utterance in pool.draw(number)]
    pool = pool.without({u.id for u in pool.utterances} - {u.id for u in drawn})
    untranscribed = _read_untranscribed(recipe, folder, held)
    utterances, lexicon = [*pool.utterances, *held, *untranscribed], _in_phones_of(teacher, pool.lexicon)
    listed = [(u.id, u.digest, [lexicon[word] for word in u.words]) for u in utterances]
    key = content_key(listed, described(teacher.front_end), teacher.mixtures.means[:, 0].tolist())
    labels = _kept_labels(work / f"labels-{key}", utterances, lexicon, teacher, workers)
    clips = {u.id: with_samples(u, labels[u.id]) for u in utterances if len(labels[u.id]) >= _LEAST_FRAMES}

    def of(own: Sequence[Utterance]) -> list[LabelledClip]:
        return [clips[utterance.id] for utterance in own if utterance.id in clips]

    extra = of(untranscribed)
    count = round(len(drawn) * options.untranscribed_share / (1 - options.untranscribed_share)) if extra else 0
    foreground = [*of(drawn), *(extra[index * len(extra) // count] for index in range(count))]
    noises, rng = read_noises(recipe, folder), np.random.default_rng(0)
    heard, unheard = ([utterance_samples(noise) for noise in part] for part in split_noises(noises))
    rooms, is_silent = options.homes.simulated_rooms, teacher.tree.phone_of == SILENT
    mixer = Mixer(foreground, [*of(drawn), *extra], heard, simulate_rooms(rooms, rng), is_silent, options.homes)
    held_clips = {u.id: clips[u.id] for u in held if u.id in clips and clips[u.id].frames["state"][0] != NO_STATE}
    strangers, other_rooms = list(held_clips.values()), simulate_rooms(1 + round(_HELD_OUT_ROOMS * rooms), rng)
    held_out = replace(mixer, clips=strangers, talk=list(strangers), noises=unheard, rooms=other_rooms)
    return TuningData(pool, held, untranscribed, noises, mixer, held_out, held_clips, key)


def _read_untranscribed(recipe: SeedRecipe, folder: Path, held: Sequence[Utterance]) -> list[Utterance]:
    barred = {u.speaker for path in recipe.test_sets for u in read_corpus(folder / path).utterances}
    barred |= {utterance.speaker.partition(":")[2] for utterance in held}
    return [
        replace(utterance, id=f"{data.name}/{utterance.id}", corpus=data.name)
        for data in recipe.tuning.untranscribed
        for utterance in measured(read_corpus(folder / data.path).utterances)
        if utterance.speaker not in barred
    ]


def _in_phones_of(teacher: AcousticModel, lexicon: Lexicon) -> Lexicon:
    return {
        word: tuple(
            tuple(phone if phone == SILENCE else own_or_plain(teacher, tag_of(word), phone) for phone in phones)
            for phones in variants
        )
        for word, variants in lexicon.items()
    }


def _kept_labels(
    path: Path, utterances: Sequence[Utterance], lexicon: Lexicon, teacher: AcousticModel, workers: Workers
) -> dict[str, np.ndarray]:
    if not path.exists():
        log.info("Labelling %.1f hours with the teacher.", sum(u.seconds for u in utterances) / 3600)
        labels = label_clips(utterances, lexicon, teacher, workers)
        save_arrays(path, {name: frames.view(np.uint8) for name, frames in labels.items()})
    return {name: frames.view(frame_type(teacher.mixtures.dimension)) for name, frames in map_arrays(path).items()}
