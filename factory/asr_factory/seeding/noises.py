"""Recordings without speech."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from asr_factory.corpus.formats import read_corpus
from asr_factory.corpus.measuring import Measures, measure
from asr_factory.corpus.splitting import shuffle_key, split_by_speaker
from asr_factory.corpus.utterance import Utterance
from asr_factory.files.cache import cache_folder, content_key
from asr_factory.seeding.recipe import SeedRecipe

_HELD_OUT = 0.25
_CUTS, _SECONDS = 5, (0.7, 5.0)


def read_noises(recipe: SeedRecipe, folder: Path) -> list[Utterance]:
    """Takes of one source differ in the last part of their id, and count as one speaker."""
    if not recipe.noises:
        return []
    listed = read_corpus(folder / recipe.noises.path).utterances
    clips = [clip for clip in listed if clip.id.startswith(recipe.noises.id_prefix)]
    return [replace(clip, speaker=clip.id.rpartition("-")[0]) for clip in measured(clips)]


def measured(clips: Sequence[Utterance]) -> list[Utterance]:
    """Those that can be read, with their lengths and digests."""
    outcomes = dict(measure(clips, None, 1, cache_folder()))
    return [
        replace(clip, seconds=found.seconds, digest=found.digest)
        for index, clip in enumerate(clips)
        if isinstance(found := outcomes[index], Measures)
    ]


def split_noises(noises: Sequence[Utterance]) -> tuple[list[Utterance], list[Utterance]]:
    """Those that silence learns from, and those that rejection is calibrated on."""
    return split_by_speaker(noises, _HELD_OUT)


def cut_noise(noise: Utterance, number: int) -> list[Utterance]:
    """A few stretches, the same for the same `number`."""
    rng, clips = np.random.default_rng(list(shuffle_key(noise.id, number))), []
    for index in range(_CUTS):
        seconds = min(noise.seconds, rng.uniform(*_SECONDS))
        start, name = rng.uniform(0, noise.seconds - seconds) * rng.integers(2), f"{noise.id}/{number}/{index}"
        digest = content_key(noise.digest, name)
        clips.append(replace(noise, id=name, start=start, end=start + seconds, seconds=seconds, digest=digest))
    return clips
