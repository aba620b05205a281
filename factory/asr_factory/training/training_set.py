"""A corpus as the stages see it: columns of shards that live with the workers."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np

from asr_factory.acoustic.model import AcousticModel
from asr_factory.audio.front_end import FrontEnd
from asr_factory.phones.lexicon import SILENCE, Lexicon
from asr_factory.search.alignment import Alignment, Clips, align
from asr_factory.search.transcript_graph import TranscriptGraphs
from asr_factory.training.recipe import Augment
from asr_factory.training.shards import (
    AugmentedCopy,
    Shard,
    cut_into_shards,
    shard_features,
    shard_frames,
    shard_graphs,
)
from asr_factory.training.speaker_adaptive import adapt_shard
from asr_factory.training.workers import Column, Workers

T = TypeVar("T")


@dataclass(frozen=True)
class TrainingSet:
    workers: Workers
    front_end: FrontEnd
    lexicon: Lexicon
    phones: tuple[str, ...]
    shards: list[Shard]
    frames: Column  # Clips, as the front end gives them
    graphs: Column  # TranscriptGraphs
    left_out: Collection[str] = ()

    @staticmethod
    def load(
        workers: Workers,
        shards: list[Shard],
        front_end: FrontEnd,
        lexicon: Lexicon,
        copy: AugmentedCopy | None = None,
        phones: tuple[str, ...] = (),
    ) -> "TrainingSet":
        """`phones` are a given model's; by default, those of the lexicon."""
        phones = phones or _phones(lexicon)
        frames = workers.derive(shard_frames, [shards], front_end, workers.cache, copy)
        graphs = workers.derive(shard_graphs, [shards], lexicon, phones)
        return TrainingSet(workers, front_end, lexicon, phones, shards, frames, graphs)

    @property
    def seconds(self) -> float:
        return sum(utterance.seconds for shard in self.shards for utterance in shard)

    def without(self, left_out: Collection[str]) -> "TrainingSet":
        if not left_out:
            return self
        kept = [np.array([utterance.id not in left_out for utterance in shard]) for shard in self.shards]
        return replace(self, graphs=self.workers.derive(_keep, [self.graphs, kept]), left_out=left_out)

    def every(self, step: int) -> "TrainingSet":
        """Some of the shards."""
        return replace(self, shards=self.shards[::step], frames=self.frames[::step], graphs=self.graphs[::step])

    def __add__(self, other: "TrainingSet") -> "TrainingSet":
        frames, graphs = [*self.frames, *other.frames], [*self.graphs, *other.graphs]
        return replace(self, shards=self.shards + other.shards, frames=frames, graphs=graphs)

    def perturbed(self, options: Augment) -> "TrainingSet":
        """Perturbed copies alone, with the speakers mixed in every shard."""
        utterances = [u for shard in self.shards for u in shard if u.id not in self.left_out]
        copies = [
            self.of(cut_into_shards(utterances, mixed=n), AugmentedCopy(n, options)) for n in range(options.copies)
        ]
        return sum(copies[1:], copies[0])

    def of(self, shards: list[Shard], copy: AugmentedCopy | None = None) -> "TrainingSet":
        """Other utterances, seen in the same way."""
        return self.load(self.workers, shards, self.front_end, self.lexicon, copy, self.phones)

    def features(self, model: AcousticModel) -> Column:
        """What the model's mixtures expect, so transformed for each speaker where the model adapts."""
        features = self.workers.derive(shard_features, [self.frames], model)
        return self.adapt(model, features, self.align(model.unadapted, features)) if model.speakers else features

    def adapt(self, model: AcousticModel, features: Column, alignments: Column) -> Column:
        return self.workers.derive(adapt_shard, [features, alignments, self.shards], model)

    def align(self, model: AcousticModel, features: Column, soft: bool = False) -> Column:
        return self.workers.derive(_align, [features, self.graphs], model, soft)

    def total(self, task: Callable[..., T], columns: list[Column], *shared: Any) -> T:
        return self.workers.total(task, columns, *shared)


def _align(features: Clips, graphs: TranscriptGraphs, model: AcousticModel, soft: bool) -> Alignment:
    return align(model, features, graphs, soft)


def _keep(graphs: TranscriptGraphs, kept: np.ndarray) -> TranscriptGraphs:
    """A graph that starts nowhere is never aligned."""
    return graphs._replace(may_start=graphs.may_start & np.repeat(kept, np.diff(graphs.first_node)))


def _phones(lexicon: Lexicon) -> tuple[str, ...]:
    used = {phone for variants in lexicon.values() for variant in variants for phone in variant}
    return (SILENCE, *sorted(used - {SILENCE}))
