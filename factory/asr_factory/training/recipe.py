"""What a recipe may say. The docstrings of its models and fields are the reference of its keys."""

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
    """MFCC as Kaldi computes them, with a fixed dither, and their sliding-window mean normalization (CMN).

    The mean is drawn toward that of the training data, so a one-word clip needs no neighbours. The level has no such
    prior, so the volume changes nothing.
    """

    bands: int = Field(default=23, ge=8, le=80)
    """The number of mel bands."""
    cepstra: int = Field(default=13, ge=4, le=80)
    """The number of cepstral coefficients."""
    prior_frames: float = Field(default=10, ge=0)
    """How many frames the training data's mean counts for."""
    loudness: float = Field(default=0.25, gt=0, le=1)
    """How much more loud frames count in the mean. A frame weighs exp(loudness · first cepstrum)."""
    behind: int = Field(default=600, ge=0, le=10_000)
    """The frames of 10 ms that the window reaches back."""
    ahead: int = Field(default=200, ge=0, le=10_000)
    """The frames that the window reaches ahead."""

    @model_validator(mode="after")
    def _enough_bands(self) -> Self:
        if self.cepstra > self.bands:
            raise ValueError("there are more cepstra than bands. Lower `cepstra` or raise `bands`.")
        return self


class Floor(Options):
    """The adaptive variance floor K · f(n) · V(d) of Ayllón Clemente (2014), applied in every update."""

    basis: Literal["percentile", "mean", "global", "fixed"] = "mean"
    """What V is: the `mean` variance of the phone's Gaussians, their median (`percentile`), the variance of all the
    phone's frames (`global`), or that of all frames and without f(n) (`fixed`)."""
    scale: float | None = Field(default=None, gt=0)
    """K. By default 1/2 for `mean`, 1 for `percentile`, 2/5 for `global` and 1/100 for `fixed`."""
    smoothing: float = Field(default=0, ge=0)
    """How many frames of its parent in the tree each state is given."""


class Size(Options):
    """The model's size for one hour of speech. For other amounts it is multiplied by the hours to the `power`."""

    states: int = Field(default=700, ge=1)
    """The number of tied states."""
    gaussians: int = Field(default=4000, ge=1)
    """The number of Gaussians in all."""
    power: float = Field(default=0.8, ge=0, le=1)
    """The default suits corpora of up to some tens of hours. For more, lower it."""


class Schedule(Options):
    iterations: int = Field(default=12, ge=1, le=200)
    """How many times the model is re-estimated."""
    align_every: int = Field(default=4, ge=1)
    """The audio is aligned anew after this many iterations."""
    method: Literal["viterbi", "baum-welch"] = "viterbi"
    """Whether to learn from the best path alone, or from all paths by their posteriors."""
    size: float = Field(default=1.0, gt=0, le=100)
    """The share of the full size that this stage grows to."""


class Lda(Schedule):
    context: int = Field(default=3, ge=0, le=15)
    """How many frames are spliced on each side."""
    inputs: int = Field(default=13, ge=1)
    """How many cepstra of each frame are spliced."""
    dimension: int = Field(default=39, ge=1, le=200)
    """The dimension after the projection."""
    mllt_updates: int = Field(default=3, ge=0)
    """How many times the MLLT rotation is re-estimated."""


class Augment(Options):
    """Perturbed copies of the training audio, in speed, volume, noise and room."""

    copies: int = Field(default=2, ge=1, le=50)
    """How many copies are made of each clip."""
    speed: float = Field(default=0.1, ge=0, le=0.5)
    """The most that the speed changes either way, as a share. The voice changes with it."""
    tempo: float = Field(default=0, ge=0, le=0.5)
    """The most that the length changes besides, with the voice as it is. It is more often slowed than hurried."""
    edges: float = Field(default=0, ge=0, le=1)
    """The share of clips that get a quiet stretch before and after."""
    microphone: float = Field(default=0, ge=0, le=1)
    """The share that are coloured as by another microphone."""
    noise: float = Field(default=0.4, ge=0, le=1)
    """The share that get noise."""
    reverberation: float = Field(default=0.2, ge=0, le=1)
    """The share that get a synthetic room."""
    narrow_band: float = Field(default=0, ge=0, le=1)
    """The share that are cut to a telephone's band."""
    snr: tuple[float, float] = (10, 35)
    """The lowest and highest signal-to-noise ratio of a noisy copy, in dB."""

    @model_validator(mode="after")
    def _low_then_high(self) -> Self:
        if not -20 <= self.snr[0] <= self.snr[1] <= 100:
            raise ValueError("`snr` is out of order or range. Give the lowest, then the highest, from -20 to 100 dB.")
        return self


class Network(Options):
    epochs: float = Field(default=30, gt=0, le=1000)
    """How many passes are made over the audio."""
    width: int = Field(default=192, ge=8, le=2048)
    """The units of each hidden layer."""
    depth: int = Field(default=5, ge=1, le=12)
    """The number of hidden layers."""
    bottleneck: int = Field(default=96, ge=2, le=512)
    """The units of the linear layer before the output."""
    dropout: float = Field(default=0.05, ge=0, le=0.9)
    """The share of units that are left out at each step."""
    learning_rate: float = Field(default=0.04, gt=0, le=1)
    """The size of the gradient steps."""
    chunks: int = Field(default=10, ge=1, le=1000)
    """How many stretches of audio make one step."""
    replicas: int = Field(default=2, ge=1, le=256)
    """How many copies train side by side and are averaged. The stage keeps only this many threads busy."""
    share: float = Field(default=0.5, gt=0, le=1)
    """The network's share of a state's score. The Gaussians give the rest."""
    augment: Augment = Field(default_factory=Augment)
    """The perturbed copies that only the network trains on."""


class Sat(Schedule):
    directions: int = Field(default=40, ge=1, le=1000)
    """How many directions a short clip's fMLLR transform is a sum of."""


class Mmi(Options):
    iterations: int = Field(default=4, ge=1, le=50)
    """The number of extended Baum-Welch updates."""
    acoustic_scale: float = Field(default=0.1, gt=0, le=1)
    """The factor on acoustic log-likelihoods."""
    boost: float = Field(default=0.1, ge=0, le=10)
    """How much a rival path is favoured for each frame that it gives to a wrong phone."""
    smoothing: float = Field(default=100, gt=0)
    """I-smoothing: how many frames the maximum-likelihood estimate counts for."""
    inertia: float = Field(default=2, gt=0)
    """Extended Baum-Welch's constant E. Larger values take smaller steps."""


class Search(Options):
    """The decoder's settings. The penalty and the beams are in the language model's units, natural logarithms."""

    lm_weight: float = Field(default=14, ge=1, le=100)
    """The weight of the language model against the acoustics."""
    word_penalty: float = Field(default=0, ge=-50, le=50)
    """The cost of each word."""
    beam: float = Field(default=13, ge=1, le=100)
    """How far behind the best path another may fall."""
    word_beam: float = Field(default=7, ge=1, le=100)
    """The same for word ends, from the best of them."""
    max_active: int = Field(default=4000, ge=100, le=100_000)
    """About how many tokens are kept at most."""


class StageOptions(Options):
    """The options of the stages."""

    states_per_phone: int = Field(default=3, ge=2, le=5)
    """The HMM states of each phone."""
    word_positions: bool = True
    """Whether the tree may ask about a phone's place in its word."""
    features: Features = Field(default_factory=Features)
    """The front end."""
    floor: Floor = Field(default_factory=Floor)
    """The variance floor."""
    size: Size = Field(default_factory=Size)
    """The number of states and Gaussians."""
    monophones: Schedule = Field(default_factory=Schedule)
    """Options of the stage `monophones`."""
    triphones: Schedule = Field(default_factory=Schedule)
    """Options of the stage `triphones`."""
    lda: Lda = Field(default_factory=Lda)
    """Options of the stage `lda`."""
    augment: Augment = Field(default_factory=Augment)
    """Options of the stage `augment`."""
    network: Network = Field(default_factory=Network)
    """Options of the stage `network`."""
    choose_size: Schedule = Field(default_factory=Schedule, alias="choose-size")
    """Options of the stage `choose-size`."""
    sat: Sat = Field(default_factory=Sat)
    """Options of the stage `sat`."""
    mmi: Mmi = Field(default_factory=Mmi)
    """Options of the stage `mmi`."""
    refine: Schedule = Field(default_factory=Schedule)
    """Options of the stage `refine`."""
    search: Search = Field(default_factory=Search)
    """The decoder's settings, from which `tune` starts."""


class Ageing(Options):
    min_age: float = Field(default=55, gt=0, le=120)
    """The least age of the cohort, in years."""
    phones: float = Field(default=1, ge=1, le=4)
    """How many times as long a phone is expected to last."""
    pauses: float = Field(default=1, ge=1, le=20)
    """The same for a pause, and for the odds of one after a word."""


class Recipe(StageOptions):
    """The stages of training from a flat start, and their options. `extends` names a recipe to inherit from.

    - `flat-start` gives each clip's quiet stretches to silence, and spreads the phones over the rest. So clips may
      begin at once, or end in an echo.
    - `monophones` trains one model for each phone on cepstra with deltas, splitting the mixtures.
    - `drop-mismatched` drops clips whose aligned states fit much worse than the best states do. It needs 20 clips.
    - `triphones` ties phones in context, across words, with a tree. Its questions come from clustering the phones.
    - `lda` projects spliced frames by LDA, ties again, and rotates by MLLT.
    - `sat` trains on frames that each speaker's fMLLR transform has moved, and learns the main directions in which
      those transforms differ.
    - `pronunciations` counts how often each variant is said, and followed by a pause.
    - `network` trains a time-delay network on adapted features of perturbed copies. It scores beside the Gaussians.
    - `tune` chooses the language-model weight and the word penalty on held-out speakers.
    - `add-held-out` measures on the held-out speakers, for the card. Later stages train on them too.
    - `refine` re-estimates the mixtures.

    Three more stages are in no shipped recipe, because they gained too little:

    - `mmi` is boosted MMI with I-smoothing. Its rivals are all paths of a bigram over tied states, not lattices.
    - `augment` adds perturbed copies to the data of the later stages.
    - `choose-size` trains again at half and at twice the size, and compares on held-out speakers.

    A stage is left out, with a note, when there is too little audio for it: `triphones` needs one minute, `network`
    ten, and `lda`, `sat`, `mmi` and `choose-size` three.
    """

    stages: tuple[StageName, ...]
    """The stages in order, from `flat-start`. None that makes a new tree may follow `sat` or `network`."""
    held_out: float = Field(default=0.08, ge=0, le=0.5)
    """The share of the audio to hold out, as whole speakers, and about ten minutes at most. Nobody is held out if that
    gives under 100 words or takes over a fifth of the corpus."""
    ageing: Ageing | None = None
    """Where given, the model is adapted toward the corpora's older speakers."""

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
