"""What a recipe may say. docs/training.md explains each option."""

from pathlib import Path
from typing import Any, Literal, Self, get_args

from pydantic import ConfigDict, Field, model_validator

from asr_factory.spec.loading import load_extending
from asr_factory.spec.validation import StrictModel

StageName = Literal[
    "flat-start",
    "monophones",
    "drop-mismatched",
    "augment",
    "triphones",
    "lda",
    "network",
    "choose-size",
    "sat",
    "mmi",
    "pronunciations",
    "tune",
    "add-held-out",
    "refine",
]
# These decode held-out speakers.
ON_HELD_OUT = ("choose-size", "tune", "add-held-out")
# These make a new tree or new features, and what `sat` and `network` learnt would no longer fit.
_RESHAPING = {"triphones", "lda", "choose-size", "sat"}


class Options(StrictModel):
    model_config = ConfigDict(validate_default=True)  # so that a default of 50 is the same float as a written one


class Features(Options):
    bands: int = Field(default=23, ge=8, le=80)
    cepstra: int = Field(default=13, ge=4, le=80)
    prior_frames: float = Field(default=10, ge=0)
    loudness: float = Field(default=0.25, gt=0, le=1)
    behind: int = Field(default=600, ge=0, le=10_000)
    ahead: int = Field(default=200, ge=0, le=10_000)

    @model_validator(mode="after")
    def _enough_bands(self) -> Self:
        if self.cepstra > self.bands:
            raise ValueError("there are more cepstra than bands. Lower `cepstra` or raise `bands`.")
        return self


class Floor(Options):
    basis: Literal["percentile", "mean", "global", "fixed"] = "mean"
    scale: float | None = Field(default=None, gt=0)
    """K. By default the thesis's value for the basis."""
    smoothing: float = Field(default=0, ge=0)
    """Frames of its parent in the tree that each state is given."""


class Size(Options):
    """For one hour of speech. Other amounts scale as a power of their length."""

    states: int = Field(default=700, ge=1)
    gaussians: int = Field(default=4000, ge=1)
    power: float = Field(default=0.8, ge=0, le=1)


class Schedule(Options):
    iterations: int = Field(default=12, ge=1, le=200)
    align_every: int = Field(default=4, ge=1)
    method: Literal["viterbi", "baum-welch"] = "viterbi"
    size: float = Field(default=1.0, gt=0, le=100)
    """The share of the full size that this stage grows to."""


class Lda(Schedule):
    context: int = Field(default=3, ge=0, le=15)
    inputs: int = Field(default=13, ge=1)
    dimension: int = Field(default=39, ge=1, le=200)
    mllt_updates: int = Field(default=3, ge=0)


class Augment(Options):
    copies: int = Field(default=2, ge=1, le=50)
    speed: float = Field(default=0.1, ge=0, le=0.5)
    tempo: float = Field(default=0, ge=0, le=0.5)
    """The most that the length changes besides, with the voice as it is. It is more often slowed than hurried."""
    # The share of the clips that get each of these.
    edges: float = Field(default=0, ge=0, le=1)
    microphone: float = Field(default=0, ge=0, le=1)
    noise: float = Field(default=0.4, ge=0, le=1)
    reverberation: float = Field(default=0.2, ge=0, le=1)
    narrow_band: float = Field(default=0, ge=0, le=1)
    snr: tuple[float, float] = (10, 35)

    @model_validator(mode="after")
    def _low_then_high(self) -> Self:
        if not -20 <= self.snr[0] <= self.snr[1] <= 100:
            raise ValueError("`snr` is out of order or range. Give the lowest, then the highest, from -20 to 100 dB.")
        return self


class Network(Options):
    epochs: float = Field(default=30, gt=0, le=1000)
    width: int = Field(default=192, ge=8, le=2048)
    depth: int = Field(default=5, ge=1, le=12)
    bottleneck: int = Field(default=96, ge=2, le=512)
    dropout: float = Field(default=0.05, ge=0, le=0.9)
    learning_rate: float = Field(default=0.04, gt=0, le=1)
    chunks: int = Field(default=10, ge=1, le=1000)
    replicas: int = Field(default=2, ge=1, le=256)
    share: float = Field(default=0.5, gt=0, le=1)
    augment: Augment = Field(default_factory=Augment)


class Sat(Schedule):
    directions: int = Field(default=40, ge=1, le=1000)


class Mmi(Options):
    iterations: int = Field(default=4, ge=1, le=50)
    acoustic_scale: float = Field(default=0.1, gt=0, le=1)
    boost: float = Field(default=0.1, ge=0, le=10)
    smoothing: float = Field(default=100, gt=0)
    inertia: float = Field(default=2, gt=0)


class Search(Options):
    lm_weight: float = Field(default=14, ge=1, le=100)
    word_penalty: float = Field(default=0, ge=-50, le=50)
    beam: float = Field(default=13, ge=1, le=100)
    word_beam: float = Field(default=7, ge=1, le=100)
    max_active: int = Field(default=4000, ge=100, le=100_000)


class StageOptions(Options):
    """The options of the stages."""

    states_per_phone: int = Field(default=3, ge=2, le=5)
    word_positions: bool = True
    features: Features = Field(default_factory=Features)
    floor: Floor = Field(default_factory=Floor)
    size: Size = Field(default_factory=Size)
    monophones: Schedule = Field(default_factory=Schedule)
    triphones: Schedule = Field(default_factory=Schedule)
    lda: Lda = Field(default_factory=Lda)
    augment: Augment = Field(default_factory=Augment)
    network: Network = Field(default_factory=Network)
    choose_size: Schedule = Field(default_factory=Schedule, alias="choose-size")
    sat: Sat = Field(default_factory=Sat)
    mmi: Mmi = Field(default_factory=Mmi)
    refine: Schedule = Field(default_factory=Schedule)
    search: Search = Field(default_factory=Search)


class Ageing(Options):
    min_age: float = Field(default=55, gt=0, le=120)
    """Of the cohort."""
    phones: float = Field(default=1, ge=1, le=4)
    """How many times as long a phone is expected to last."""
    pauses: float = Field(default=1, ge=1, le=20)
    """The same for a pause, and for the odds of one after a word."""


class Recipe(StageOptions):
    stages: tuple[StageName, ...]
    held_out: float = Field(default=0.08, ge=0, le=0.5)
    ageing: Ageing | None = None

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.stages[:1] != ("flat-start",) or "flat-start" in self.stages[1:]:
            raise ValueError("`flat-start` must be the first stage, and only the first. Correct `stages`.")
        for stage in {"sat", "network"}.intersection(self.stages):
            if late := _RESHAPING.intersection(self.stages[self.stages.index(stage) + 1 :]):
                raise ValueError(f"`{min(late)}` cannot follow `{stage}`. Correct `stages`.")
        return self

    def up_to(self, index: int) -> dict[str, Any]:
        """All that the model depends on after stage `index`. The options of later stages are left out."""
        done = self.stages[: index + 1]
        later = {name.replace("-", "_") for name in get_args(StageName) if name not in done}
        if not set(done).intersection(ON_HELD_OUT):
            later.add("search")
        return self.model_dump(exclude={*later, "ageing"}) | {
            "stages": done,
            "holds_out": "add-held-out" in self.stages,
        }


def load_recipe(name_or_path: str | Path) -> Recipe:
    return load_extending(name_or_path, Recipe, "recipes")
