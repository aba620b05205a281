"""An acoustic model: all that lies between audio and the log-likelihoods of tied states."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from asr_factory.acoustic.context_tree import ContextTree
from asr_factory.acoustic.diag_gmms import DiagGmms
from asr_factory.acoustic.projection import Layer, project
from asr_factory.audio.front_end import FrontEnd
from asr_factory.audio.sliding_cmn import SlidingCmn
from asr_factory.errors import InputError

LARGEST_FEATURE = 1e6


@dataclass(frozen=True)
class SpeakerSpace:
    """What a model needs whose mixtures expect frames that were transformed to fit the speaker."""

    first_pass: DiagGmms  # over the same states, for frames as they are
    directions: np.ndarray  # float32 (count, dimension, dimension + 1): how the training speakers' transforms differed


@dataclass(frozen=True)
class AcousticModel:
    """Each phone is a left-to-right chain of states, and each state may repeat. Silence as a whole may repeat too."""

    phones: tuple[str, ...]  # silence first
    front_end: FrontEnd
    normalizer: SlidingCmn
    layers: tuple[Layer, ...]
    tree: ContextTree
    mixtures: DiagGmms
    self_loop_prob: np.ndarray  # float32 (states,)
    tokens: np.ndarray  # float32 (states,): how often training entered the state
    speakers: SpeakerSpace | None = None
    network: tuple[Layer, ...] = ()  # from the same features to a second score for each state
    network_share: float = 0.0
    floored: np.ndarray | None = None  # float32 (states,): the share of the variances that the floor raised

    @cached_property
    def unadapted(self) -> "AcousticModel":
        """The model to use before anything is known of the speaker."""
        return replace(self, mixtures=self.speakers.first_pass, speakers=None, network=()) if self.speakers else self

    @cached_property
    def phone_index(self) -> dict[str, int]:
        return {phone: index for index, phone in enumerate(self.phones)}

    def indices(self, pronunciations: Iterable[Sequence[str]]) -> list[list[int]]:
        return [[self.phone_index[phone] for phone in phones] for phones in pronunciations]

    @cached_property
    def transitions(self) -> np.ndarray:
        """float32 (states, 2): the log-probabilities of staying and of leaving."""
        return np.log(np.stack([self.self_loop_prob, 1 - self.self_loop_prob], axis=1))

    def features(self, frames: np.ndarray) -> np.ndarray:
        """The front end's frames of one clip to the vectors that the mixtures model."""
        with np.errstate(all="ignore"):
            return _in_range(project(self.layers, self.normalizer(frames)))

    def scorer_input(self, features: np.ndarray) -> np.ndarray:
        """What `score` takes: a clip's features, and beside them all of the network that needs their neighbours."""
        with np.errstate(all="ignore"):
            return _in_range(np.hstack([features, project(self.network[:-1], features)]) if self.network else features)

    def score(self, scorer_input: np.ndarray) -> np.ndarray:
        """float32 (frames, states) log-likelihoods, up to a constant for each frame. Any block of frames will do."""
        size = self.mixtures.dimension
        scores = self.mixtures.score(scorer_input[:, :size])
        if self.network:
            scores += np.float32(self.network_share) * (self.network[-1](scorer_input[:, size:]) - scores)
        return scores


def unusable_numbers() -> InputError:
    return InputError("the bundle", "is damaged: its model gives numbers out of range", "Build it again.")


def _in_range(features: np.ndarray) -> np.ndarray:
    """No check of the weights rules out an overflow through several layers, and the search needs finite scores."""
    if features.size and not -LARGEST_FEATURE <= features.min() <= features.max() <= LARGEST_FEATURE:
        raise unusable_numbers()
    return features
