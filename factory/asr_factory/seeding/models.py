"""The stages that make each seed's model."""

from dataclasses import replace

import numpy as np

from asr_factory.acoustic.context_tree import monophone_tree
from asr_factory.acoustic.model import AcousticModel
from asr_factory.acoustic.projection import Layer
from asr_factory.audio.encoder import Encoder
from asr_factory.audio.sliding_cmn import SlidingCmn
from asr_factory.seeding.kinds import Sharing
from asr_factory.seeding.material import Material
from asr_factory.seeding.recipe import Seed
from asr_factory.seeding.reduction import carried_over
from asr_factory.support.progress import advance
from asr_factory.training.lda import accumulate_scatter, estimate_lda
from asr_factory.training.network_training import train_network
from asr_factory.training.shards import through_layer
from asr_factory.training.stages import Trainer
from asr_factory.training.training_set import TrainingSet
from asr_factory.training.workers import Workers


def trainer_for(material: Material, data: TrainingSet, options: Seed, stage: str) -> Trainer:
    """Sizes and epochs go by one draw, however many `data` holds."""
    seconds = sum(utterance.seconds for utterance in material.pool.draw(0))
    sharing = Sharing(options.kind, material.aligner.phones)
    return Trainer(data, options, lambda done, total, _: advance(stage, done, total), seconds, tying=sharing)


def encoder_on_lda(material: Material, encoder: Encoder, workers: Workers) -> AcousticModel:
    """The first model on the encoder's frames, from the plain draw and the aligner's labels."""
    options, aligner = material.recipe.encoder, material.aligner
    cepstra, data = material.plain(workers, aligner.front_end), material.plain(workers, encoder)
    columns = [cepstra.align(aligner, cepstra.features(aligner)), cepstra.frames, data.frames]
    alignments = workers.derive(carried_over, columns, encoder.upsampling, options.states_per_phone)
    window = options.features
    normalizer = SlidingCmn(
        np.zeros(encoder.dimension, np.float32), window.prior_frames, 0.0, window.behind, window.ahead
    )
    model = replace(aligner, front_end=encoder, normalizer=normalizer, layers=(), speakers=None)
    features, offsets = data.features(model), tuple(range(-options.lda.context, options.lda.context + 1))
    scatter = data.total(accumulate_scatter, [features, alignments], model, offsets, encoder.dimension)
    layer = estimate_lda(scatter, offsets, options.lda.dimension)
    model = replace(model, layers=(layer,), tree=monophone_tree(len(model.phones), options.states_per_phone))
    features = workers.derive(through_layer, [features], layer)
    trainer = trainer_for(material, data, options, "lda")
    return trainer.tie_and_iterate(model, options.lda, features, alignments, options.lda.mllt_updates)


def encoder_on_bottleneck(material: Material, model: AcousticModel, workers: Workers) -> AcousticModel:
    """Trains a small network on the perturbed draws, and a new tree and mixtures on its narrowest layer."""
    options = material.recipe.encoder
    data = material.perturbed(workers, model.front_end, options)
    trainer = trainer_for(material, data, options, "bottleneck")
    alignments, inputs = data.align(model, data.features(model)), data.features(replace(model, layers=()))
    *hidden, _ = train_network(data, model, inputs, alignments, trainer.seconds, options.network, trainer.report)
    return mixtures_on(tuple(hidden), material, model, workers)


def mixtures_on(layers: tuple[Layer, ...], material: Material, model: AcousticModel, workers: Workers) -> AcousticModel:
    """The network has not seen the plain draw as it is, so that shows how its output really scatters."""
    options = material.recipe.encoder
    data = material.plain(workers, model.front_end) + material.load(workers, model.front_end, *material.words(0))
    alignments = data.align(model, data.features(model))
    features, width = data.features(replace(model, layers=layers)), len(layers[-1].bias)
    scatter = data.total(accumulate_scatter, [features, alignments], model, (0,), width)
    axes = estimate_lda(scatter, (0,), options.lda.dimension)
    last = layers[-1].then(axes.weight.T)
    model = replace(model, layers=(*layers[:-1], replace(last, bias=last.bias + axes.bias)))
    features = workers.derive(through_layer, [features], axes)
    trainer = trainer_for(material, data, options, "mixtures")
    return trainer.tie_and_iterate(model, options.refine, features, alignments, options.lda.mllt_updates)


def mfcc_with_speakers(material: Material, workers: Workers) -> AcousticModel:
    options, aligner = material.recipe.mfcc, material.aligner
    data = material.plain(workers, aligner.front_end) + material.load(
        workers, aligner.front_end, *material.sentences(1)
    )
    trainer = trainer_for(material, data, options, "mixtures")
    return trainer.sat(trainer.lda_from(aligner.unadapted, data.align(aligner, data.features(aligner))))


def mfcc_with_network(material: Material, model: AcousticModel, workers: Workers) -> AcousticModel:
    options = material.recipe.mfcc
    data = material.perturbed(workers, model.front_end, options)
    trainer, features = trainer_for(material, data, options, "network"), data.features(model)
    alignments = data.align(model, features)
    layers = train_network(data, model, features, alignments, trainer.seconds, options.network, trainer.report)
    return replace(model, network=layers, network_share=options.network.share)
