"""What recipes/seed.yaml may say. docs/seeds.md explains it."""

from pathlib import Path
from typing import Literal, Self

from pydantic import Field, model_validator

from asr_factory.spec.loading import load_extending
from asr_factory.training.recipe import Augment, Options, Recipe, StageOptions

Kind = Literal["pooled", "not-merged", "post-merged", "tree", "language-tree"]


class DataSet(Options):
    name: str
    path: str
    """Under the folder of recordings. `{}` stands for each language."""
    languages: tuple[str, ...]
    minutes: float | None = Field(default=None, gt=0)
    """Of each language in one draw, shared evenly among its speakers. By default all."""
    credit: str
    licence: str


class Noises(Options):
    name: str
    path: str
    id_prefix: str
    credit: str
    licence: str


class HeldOutPart(Options):
    """Never trained on. Every choice about the seeds is made on it."""

    languages: tuple[str, ...] = ()
    speakers: float = Field(default=0, ge=0, le=0.5)
    """The share of the speakers of each other corpus that has many."""


class Seed(StageOptions):
    kind: Kind = "tree"
    draws: int = Field(default=2, ge=1, le=50)
    """Perturbed draws, beside the plain one."""
    word_draws: int = Field(default=1, ge=0, le=50)


class EncoderSeed(Seed):
    name: str
    checksum: str
    taps: tuple[int, ...] = Field(min_length=1)
    reduced: int = Field(default=256, ge=8, le=2048)
    upsampling: int = Field(default=1, ge=1, le=2)

    @model_validator(mode="after")
    def _taps_rise(self) -> Self:
        if list(self.taps) != sorted(set(self.taps)) or self.taps[0] < 1:
            raise ValueError("`taps` are out of order. List each layer once, counted from 1, lowest first.")
        return self


class SeedRecipe(Options):
    licence: str
    sets: tuple[DataSet, ...] = Field(min_length=1)
    voices: dict[str, str] = Field(default_factory=dict)
    """For a language without a shipped spec, where its code is not its espeak voice."""
    test_sets: tuple[str, ...] = ()
    """Their speakers are left out of every set."""
    noises: Noises | None = None
    held_out: HeldOutPart
    augment: Augment
    word_augment: Augment
    """For the words that are cut out of sentences."""
    pause_after: float = Field(default=0.5, ge=0.01, le=0.99)
    """The probability of a pause after a word."""
    aligner: Recipe
    mfcc: Seed
    encoder: EncoderSeed

    @model_validator(mode="after")
    def _holds_out_its_own(self) -> Self:
        if strangers := set(self.held_out.languages).difference(*(data.languages for data in self.sets)):
            raise ValueError(f"no set has the held-out language {min(strangers)}. Correct `held_out`.")
        return self


def load_seed_recipe(name_or_path: str | Path) -> SeedRecipe:
    return load_extending(name_or_path, SeedRecipe, "recipes")
