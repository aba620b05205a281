"""What recipes/seed.yaml may say."""

from pathlib import Path
from typing import Literal, Self

from pydantic import Field, PositiveFloat, model_validator

from asr_factory.spec.loading import load_extending
from asr_factory.training.recipe import Augment, Options, Recipe, Search, StageOptions

Kind = Literal["pooled", "not-merged", "post-merged", "tree", "language-tree"]
TrialKind = Literal["command", "joined", "other", "near_miss", "talk", "noise"]


class DataSet(Options):
    name: str
    path: str
    """Under the folder of recordings. `{}` stands for each language."""
    languages: tuple[str, ...]
    minutes: float | None = Field(default=None, gt=0)
    """Of each language in one draw, shared evenly among its speakers so that no voice dominates. By default all."""
    credit: str
    licence: str


class Noises(Options):
    """All are mixed into speech. Three quarters also stand alone for silence to learn; the rest calibrate rejection."""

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


class Untranscribed(Options):
    name: str
    path: str
    credit: str
    licence: str


class Homes(Options):
    """The share of the training windows that get each thing. Levels are in dB under the voice: least, usual, most."""

    no_speech: float = Field(default=0.05, ge=0, le=1)
    clean: float = Field(default=0.22, ge=0, le=1)
    """These get nothing of what follows."""
    rooms: float = Field(default=0.85, ge=0, le=1)
    talk: float = Field(default=0.45, ge=0, le=1)
    talk_snr: tuple[float, float, float] = (0, 9, 22)
    music: float = Field(default=0.25, ge=0, le=1)
    """Of those with talk."""
    noise: float = Field(default=0.6, ge=0, le=1)
    """Of those without talk."""
    noise_snr: tuple[float, float, float] = (-5, 7, 28)
    narrow_band: float = Field(default=0.05, ge=0, le=1)
    simulated_rooms: int = Field(default=800, ge=1, le=100_000)

    @model_validator(mode="after")
    def _levels_rise(self) -> Self:
        if any(not least <= usual <= most or least == most for least, usual, most in (self.talk_snr, self.noise_snr)):
            raise ValueError("a level is out of order. Give the least, the usual and the most.")
        return self


class Tuning(Options):
    """Teaching the encoder seed to hear in a home."""

    sets: tuple[DataSet, ...] = ()
    """Beside the recipe's."""
    untranscribed: tuple[Untranscribed, ...] = ()
    untranscribed_share: float = Field(default=0.12, ge=0, le=0.9)
    """Of the foreground clips."""
    draws: int = Field(default=2, ge=1, le=50)
    homes: Homes = Field(default_factory=Homes)
    rank: int = Field(default=32, ge=1, le=256)
    steps: int = Field(default=3900, ge=1)
    batch_frames: int = Field(default=600, ge=50, le=100_000)
    """A step has two batches."""
    learning_rate: float = Field(default=5e-4, gt=0, le=0.1)
    distillation: float = Field(default=0.25, ge=0, le=1)
    """The weight of the teacher's posteriors beside the aligned state."""
    feature_weight: float = Field(default=0.7, ge=0)
    """On the squared distance from the teacher's features."""
    kept_change: float = Field(default=0.75, gt=0, le=1)
    """The share of the way from the teacher to the trained weights that the seed goes."""
    threads: int = Field(default=2, ge=1, le=2)
    checkpoint_every: int = Field(default=400, ge=1)
    gaussian_hours: float = Field(default=1.5, gt=0)
    """Of mixtures, for adapting the Gaussians."""
    gaussian_clean: float = Field(default=0.4, ge=0, le=1)
    """The share of those that stay clean."""
    gaussian_prior: float = Field(default=8, gt=0)
    """The weight of each of the teacher's Gaussians, in frames."""
    network_share: float = Field(default=0.6, ge=0, le=1)
    search: Search = Field(default_factory=Search)


class Verification(Options):
    """Fitting the tuned seed's verifier."""

    rounds: int = Field(default=54, ge=1)
    mix: dict[TrialKind, float] = Field(
        default={"command": 1.5, "joined": 0.3, "other": 0.35, "near_miss": 0.6, "talk": 6, "noise": 20}, min_length=6
    )
    """The weight of each kind of search while it is fitted."""
    talk: tuple[PositiveFloat, PositiveFloat] = (0.8, 2000)
    """The weight of talk in use: in a calm room, and where talk goes on."""
    ridge: float = Field(default=5, gt=0)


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
    """How the draws are perturbed. A change of speed also changes the apparent length of the vocal tract."""
    word_augment: Augment
    """For the words that are cut out of sentences, one to three at a time, since commands are that short."""
    pause_after: float = Field(default=0.5, ge=0.01, le=0.99)
    """The probability of a pause after a word."""
    aligner: Recipe
    """For the MFCC model that gives both seeds their first alignment."""
    mfcc: Seed
    encoder: EncoderSeed
    """The teacher, which is the seed `untuned`."""
    tuning: Tuning
    verifier: Verification = Field(default_factory=Verification)

    @model_validator(mode="after")
    def _holds_out_its_own(self) -> Self:
        if strangers := set(self.held_out.languages).difference(*(data.languages for data in self.sets)):
            raise ValueError(f"no set has the held-out language {min(strangers)}. Correct `held_out`.")
        return self


def load_seed_recipe(name_or_path: str | Path) -> SeedRecipe:
    return load_extending(name_or_path, SeedRecipe, "recipes")
