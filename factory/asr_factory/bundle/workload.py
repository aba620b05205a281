"""How much a recognizer would build from a bundle's parts, counted before it builds anything."""

from collections.abc import Sequence

import numpy as np

from asr_factory.acoustic.model import AcousticModel
from asr_factory.bundle import limits
from asr_factory.bundle.learned import Learned, LearnedWord
from asr_factory.bundle.limits import within
from asr_factory.bundle.task import Task
from asr_factory.phones.lexicon import Pronunciation

_USUAL_DIMENSION = 48  # smaller frames count as this large, since each also has a fixed cost


def check_workload(model: AcousticModel, task: Task, learned: Learned | None) -> None:
    """Raises LimitError."""
    taught = learned.words if learned else ()
    own = {word: [variant.phones for variant in task.vocabulary.get(word, ())] for word in task.graph.words}
    uses = dict(zip(own, np.bincount(task.graph.arc_word, minlength=len(own)).tolist(), strict=True))
    own |= {word.token: list(word.pronunciations) for word in taught}
    rivals = {word for phrases in task.rivals.values() for phrase in phrases for word in phrase}
    beside = {word: [variant.phones for variant in task.vocabulary.get(word, ())] for word in rivals}
    for word, variants in (beside | own).items():
        if len(variants) > limits.MAX_EDGE_PHONES:
            within(len(variants), limits.MAX_VARIANTS, f"pronunciations of '{word:.40}'")
            edges = max(len({phones[edge] for phones in variants}) for edge in (0, -1))
            within(edges, limits.MAX_EDGE_PHONES, f"different first or last phones of '{word:.40}'")
    within(sum(count * len(own[word]) for word, count in uses.items()), limits.MAX_ARCS, "arcs in its search")
    # A label is looked for wherever its first word stands.
    size = sum(uses.get(word.label[0], 0) * (len(word.label) + len(word.pronunciations)) for word in taught)
    size += _network_size(model, [phones for variants in own.values() for phones in variants])
    within(size, limits.MAX_NETWORK_SIZE, "nodes and contexts in its search")
    _check_learned(model.unadapted, taught)


def _network_size(model: AcousticModel, pronunciations: Sequence[Pronunciation]) -> int:
    """An upper bound. A first phone is looked up after each last one, and a last phone before each first one."""
    lefts, rights = (1 + len({phones[edge] for phones in pronunciations}) for edge in (-1, 0))
    # However many phones may follow, a phone has no more chains of states than it has states.
    fans = dict(zip(model.phones, np.minimum(np.bincount(model.tree.phone_of), rights).tolist(), strict=True))
    nodes = sum(len(phones) + fans[phones[-1]] * (lefts if len(phones) == 1 else 1) for phones in pronunciations)
    starts, ends = {phones[:2] for phones in pronunciations}, {phones[-2:] for phones in pronunciations}
    return nodes + lefts * len(starts) + sum(rights * (lefts if len(phones) == 1 else 1) for phones in ends)


def _check_learned(model: AcousticModel, words: Sequence[LearnedWord]) -> None:
    dimension = max(model.mixtures.dimension, _USUAL_DIMENSION)
    frames = sum(len(example) for word in words for example in word.examples)
    within(frames, limits.MAX_EXAMPLE_NUMBERS // dimension, "frames of learned examples")
    largest = np.zeros(len(model.phones), np.int64)
    np.maximum.at(largest, model.tree.phone_of, np.diff(model.mixtures.first))
    # Each state is also a column of the network's last layer.
    column = len(model.network[-1].weight) // dimension + 1 if model.network else 0
    copied = sum(
        int((largest[[0, *phones]] + column).sum()) for word in words for phones in model.indices(word.pronunciations)
    )
    most = limits.MAX_COPIED_NUMBERS // dimension
    within(copied * model.tree.states_per_phone, most, "Gaussians in the models of its learned words")
