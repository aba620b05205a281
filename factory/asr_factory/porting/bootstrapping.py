"""A new tree and new mixtures from hours of speech. The seed aligns it, and stays as the prior."""

from dataclasses import replace

import numpy as np

from asr_factory.acoustic.copying import with_states
from asr_factory.acoustic.model import AcousticModel
from asr_factory.acoustic.tree import INSIDE, SILENT, Tree
from asr_factory.porting.blending import blend
from asr_factory.porting.voices import trust
from asr_factory.search.alignment import Alignment
from asr_factory.search.transcript_graph import TranscriptGraphs
from asr_factory.training.stages import Trainer
from asr_factory.training.tying import retie


def bootstrap(ported: AcousticModel, trainer: Trainer, voices: float) -> AcousticModel:
    data = trainer.data
    features = data.features(ported)
    alignments = data.align(ported, features)
    learnt = trainer.tie_and_iterate(ported, trainer.recipe.lda, features, alignments)
    overlap = data.total(_overlap, [data.graphs, alignments], ported.tree, learnt.tree)
    frames = overlap.sum(axis=1)
    prior = with_states(ported, np.where(frames > 0, overlap.argmax(axis=1), _plain_states(ported.tree, learnt.tree)))
    return replace(
        prior,
        tree=learnt.tree,
        mixtures=blend(prior.mixtures, learnt.mixtures, trust(frames, voices)),
        stay=np.where(frames > 0, learnt.stay, prior.stay),
        tokens=learnt.tokens,
        floored=learnt.floored,
    )


def _overlap(graphs: TranscriptGraphs, alignment: Alignment, old: Tree, new: Tree) -> np.ndarray:
    """Frames (new states, old states)."""
    counts = np.zeros((new.states, old.states), np.float32)
    np.add.at(counts, (retie(graphs, alignment, new).state, alignment.state), 1)
    return counts


def _plain_states(old: Tree, new: Tree) -> np.ndarray:
    """For the phones that the corpus lacks, whose new states have no context: an old state of the same phone."""
    contexts = np.array([(SILENT, phone, SILENT, INSIDE) for phone in range(len(old.roots))])
    states = np.zeros(new.states, np.int64)
    states[new.lookup(contexts)] = old.lookup(contexts)
    return states
