"""The stages that a recipe lists. Each takes a model and gives a better one."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from asr_factory.acoustic.model import AcousticModel, SpeakerSpace
from asr_factory.adaptation.fmllr import main_directions
from asr_factory.adaptation.fmllr_estimator import FmllrEstimator
from asr_factory.search.alignment import Alignment
from asr_factory.search.vocabulary import PronunciationProbs
from asr_factory.training.lda import accumulate_scatter, estimate_lda
from asr_factory.training.maximum_likelihood import accumulate, state_frames, update
from asr_factory.training.mllt import accumulate_mllt, update_mllt
from asr_factory.training.mmi import accumulate_mmi, count_successions, rival_graph, update_mmi
from asr_factory.training.network_training import train_network
from asr_factory.training.pronunciation_probs import count_usage, estimate_usage
from asr_factory.training.recipe import Schedule, StageOptions
from asr_factory.training.shards import through_layer
from asr_factory.training.speaker_adaptive import turn_transforms
from asr_factory.training.splitting import allocate, split
from asr_factory.training.training_set import TrainingSet
from asr_factory.training.tying import TyingRule, accumulate_contexts, each_phone_apart, retie, split_states, tie_states
from asr_factory.training.workers import Column

_SHARDS_FOR_DIRECTIONS = 32  # some hundreds of speakers are enough
_GROWING = 0.7  # the share of a stage's iterations in which the mixtures grow


@dataclass(frozen=True)
class Trainer:
    data: TrainingSet
    recipe: StageOptions
    report: Callable[[int, int, float], None]  # the iteration, of how many, and the objective per frame
    seconds: float  # of audio, without perturbed copies
    scale: float = 1.0  # on the recipe's size
    tying: TyingRule = each_phone_apart

    def monophones(self, model: AcousticModel) -> AcousticModel:
        return self.iterate(model, self.recipe.monophones, self.data.features(model))

    def triphones(self, model: AcousticModel) -> AcousticModel:
        features = self.data.features(model)
        return self.tie_and_iterate(model, self.recipe.triphones, features, self.data.align(model, features))

    def lda(self, model: AcousticModel) -> AcousticModel:
        return self.lda_from(model, self.data.align(model, self.data.features(model)))

    def lda_from(self, model: AcousticModel, alignments: Column) -> AcousticModel:
        data, options = self.data, self.recipe.lda
        offsets = tuple(range(-options.context, options.context + 1))
        inputs = options.inputs if model.front_end.level_per_unit else model.front_end.dimension
        normalized = data.features(replace(model, layers=()))
        scatter = data.total(accumulate_scatter, [normalized, alignments], model, offsets, inputs)
        model = replace(model, layers=(estimate_lda(scatter, offsets, options.dimension),))
        features = data.workers.derive(through_layer, [normalized], model.layers[0])
        return self.tie_and_iterate(model, options, features, alignments, options.mllt_updates)

    def network(self, model: AcousticModel) -> AcousticModel:
        options, data = self.recipe.network, self.data.perturbed(self.recipe.network.augment)
        features = data.features(model)
        layers = train_network(data, model, features, data.align(model, features), self.seconds, options, self.report)
        return replace(model, network=layers, network_share=options.share)

    def resize(self, model: AcousticModel) -> AcousticModel:
        features = self.data.features(model)
        return self.tie_and_iterate(model, self.recipe.choose_size, features, self.data.align(model, features))

    def sat(self, model: AcousticModel) -> AcousticModel:
        data, options, first_pass = self.data, self.recipe.sat, model.mixtures
        features = data.features(model)
        alignments = data.align(model, features)
        model = self.iterate(model, options, data.adapt(model, features, alignments), alignments)
        some = slice(None, None, len(data.shards) // _SHARDS_FOR_DIRECTIONS + 1)
        transforms = data.total(turn_transforms, [features[some], alignments[some], data.shards[some]], model)
        directions = main_directions(np.stack(transforms), FmllrEstimator(model).imagined, options.directions)
        return replace(model, speakers=SpeakerSpace(first_pass, directions))

    def mmi(self, model: AcousticModel) -> AcousticModel:
        data, options = self.data, self.recipe.mmi
        features = data.features(model)
        alignments = data.align(model, features)
        successions = data.total(count_successions, [alignments], model.mixtures.states)
        rivals = rival_graph(successions, model, options.acoustic_scale)
        for iteration in range(options.iterations):
            statistics = data.total(accumulate_mmi, [features, alignments], model, rivals, options)
            model = update_mmi(model, statistics, options, self.recipe.floor)
            self.report(iteration + 1, options.iterations, statistics.objective / max(statistics.frames, 1))
        return model

    def pronunciations(self, model: AcousticModel) -> PronunciationProbs:
        data = self.data
        alignments = data.align(model.unadapted, data.features(model.unadapted))  # counts need no speaker's transform
        return estimate_usage(data.total(count_usage, [data.graphs, alignments, data.shards]), data.lexicon)

    def refine(self, model: AcousticModel) -> AcousticModel:
        return self.iterate(model, self.recipe.refine, self.data.features(model))

    def _size(self, for_one_hour: int, schedule: Schedule) -> int:
        return round(for_one_hour * self.scale * schedule.size * (self.seconds / 3600) ** self.recipe.size.power)

    def tie_and_iterate(
        self, model: AcousticModel, schedule: Schedule, features: Column, alignments: Column, mllt_updates: int = 0
    ) -> AcousticModel:
        data = self.data
        contexts = data.total(accumulate_contexts, [features, data.graphs, alignments])
        model = tie_states(model, contexts, self._size(self.recipe.size.states, schedule), self.recipe, self.tying)
        alignments = data.workers.derive(retie, [data.graphs, alignments], model.tree)
        return self.iterate(model, schedule, features, alignments, mllt_updates)

    def split_and_iterate(self, model: AcousticModel, schedule: Schedule) -> tuple[AcousticModel, np.ndarray]:
        """New mixtures on a tree that grows from the model's. Also gives the state that each new one came from."""
        data, features = self.data, self.data.features(model)
        alignments = data.align(model, features)
        contexts = data.total(accumulate_contexts, [features, data.graphs, alignments])
        model, origin = split_states(model, contexts, self._size(self.recipe.size.states, schedule) // 2, self.recipe)
        alignments = data.workers.derive(retie, [data.graphs, alignments], model.tree)
        return self.iterate(model, schedule, features, alignments), origin

    def iterate(
        self,
        model: AcousticModel,
        schedule: Schedule,
        features: Column,
        alignments: Column | None = None,
        mllt_updates: int = 0,
    ) -> AcousticModel:
        data, growing = self.data, int(schedule.iterations * _GROWING)
        sizes = np.geomspace(
            len(model.mixtures.weights), max(1, self._size(self.recipe.size.gaussians, schedule)), growing + 1
        )
        likelihood = None
        for iteration in range(schedule.iterations):
            if alignments is None or (iteration and iteration % schedule.align_every == 0):
                alignments, likelihood = data.align(model, features, schedule.method == "baum-welch"), None
            if iteration % 2 == 0 and iteration // 2 < mllt_updates:
                model, rotation = update_mllt(model, *data.total(accumulate_mllt, [features, alignments], model))
                features = data.workers.derive(through_layer, [features], rotation)
            if likelihood is None:
                total, frames = data.total(_likelihood, [alignments])
                likelihood = total / max(frames, 1)
            statistics = data.total(accumulate, [features, alignments], model)
            occupancy = state_frames(model.mixtures, statistics)
            model = update(model, statistics, self.recipe.floor)
            if iteration < growing:
                model = replace(model, mixtures=split(model.mixtures, allocate(occupancy, int(sizes[iteration + 1]))))
            self.report(iteration + 1, schedule.iterations, likelihood)
        return model


def _likelihood(alignment: Alignment) -> tuple[float, float]:
    totals = alignment.log_likelihood
    return float(totals[totals > -np.inf].sum()), float(alignment.weight.sum(dtype=np.float64))
