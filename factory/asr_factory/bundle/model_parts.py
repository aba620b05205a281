"""An acoustic model as the parts of a bundle."""

from dataclasses import asdict
from typing import Any

import numpy as np

from asr_factory.acoustic.context_tree import POSITION, POSITIONS, ContextTree
from asr_factory.acoustic.diag_gmms import DiagGmms
from asr_factory.acoustic.model import AcousticModel, SpeakerSpace
from asr_factory.acoustic.projection import Layer
from asr_factory.audio.front_end import FrontEnd, Precomputed
from asr_factory.audio.sliding_cmn import SlidingCmn
from asr_factory.bundle import limits
from asr_factory.bundle.checks import array, distinct, flag, number, offsets, require, table, tokens, whole
from asr_factory.bundle.container import Parts
from asr_factory.bundle.limits import within
from asr_factory.phones.lexicon import SILENCE

# With these and `LARGEST_FEATURE`, scores and their sums over a clip stay far inside float32.
_LARGEST, _LEAST_VARIANCE, _LEAST_WEIGHT = 1e6, 1e-12, 1e-20
_REACH = 100  # frames on each side that a layer may read
_MOST_SPLICED = 16384


def model_to_parts(model: AcousticModel) -> dict[str, Any]:
    """Without the front end."""
    normalizer = asdict(model.normalizer)
    parts: dict[str, Any] = {
        "model/prior": normalizer.pop("prior"),
        "model/stay": model.self_loop_prob,
        "model/tokens": model.tokens,
    }
    parts["model"] = {
        "phones": model.phones,
        "normalizer": normalizer,
        "adapts": model.speakers is not None,
        "network_share": model.network_share,
    }
    for name, layers in (("layers", model.layers), ("network", model.network)):
        parts["model"][name] = [{"offsets": layer.offsets, "rectified": layer.rectified} for layer in layers]
        for index, layer in enumerate(layers):
            parts |= {f"{name}/{index}/weight": layer.weight, f"{name}/{index}/bias": layer.bias}
    parts |= {f"tree/{name}": value for name, value in asdict(model.tree).items()}
    if model.floored is not None:
        parts["model/floored"] = model.floored
    if model.speakers:
        parts |= {f"first_pass/{name}": value for name, value in asdict(model.speakers.first_pass).items()}
        parts["model/directions"] = model.speakers.directions
    return parts | {f"mixtures/{name}": value for name, value in asdict(model.mixtures).items()}


def model_from_parts(parts: Parts, front_end: FrontEnd) -> AcousticModel:
    """Raises ValueError, KeyError or TypeError for parts that do not fit together."""
    header = table(parts, "model")
    phones = tokens(header["phones"], "the phone list")
    within(len(phones), limits.MAX_PHONES, "phones")
    distinct(phones, "the phone list")
    require(phones[:1] == (SILENCE,) and len(phones) > 1, "the phone list is not silence and then other phones")
    layers = _layers(parts, "layers", front_end.dimension)
    require(layers, "the model has no layer")
    # Another toolkit's frames may be of any size, and get their deltas.
    with_deltas = 3 * front_end.dimension if isinstance(front_end, Precomputed) else 0
    within(len(layers[-1].bias), max(limits.MAX_DIMENSION, with_deltas), "dimensions")
    tree, network = _tree(parts, len(phones)), _layers(parts, "network", len(layers[-1].bias))
    require(not network or (len(network[-1].bias), network[-1].offsets) == (tree.states, (0,)), "the network is wrong")
    return AcousticModel(
        phones=phones,
        front_end=front_end,
        normalizer=_normalizer(parts, header["normalizer"], front_end.dimension),
        layers=layers,
        tree=tree,
        mixtures=_mixtures(parts, "mixtures", tree.states, len(layers[-1].bias)),
        self_loop_prob=array(parts, "model/stay", np.float32, (tree.states,), 1e-6, 1 - 1e-6),
        tokens=array(parts, "model/tokens", np.float32, (tree.states,), 0, 1e12),
        speakers=_speakers(parts, tree.states, len(layers[-1].bias)) if flag(header["adapts"], "adapts") else None,
        network=network,
        network_share=number(header["network_share"], "the network's share", 0, 1),
        floored=array(parts, "model/floored", np.float32, (tree.states,), 0, 1) if "model/floored" in parts else None,
    )


def _speakers(parts: Parts, states: int, dimension: int) -> SpeakerSpace:
    directions = array(parts, "model/directions", np.float32, (None, dimension, dimension + 1), -1e4, 1e4)
    require(0 < len(directions) <= 1000, "the speaker directions have the wrong size")
    within(dimension, limits.MAX_DIMENSION, "dimensions")
    return SpeakerSpace(_mixtures(parts, "first_pass", states, dimension), directions)


def _normalizer(parts: Parts, stated: dict[str, Any], dimension: int) -> SlidingCmn:
    return SlidingCmn(
        array(parts, "model/prior", np.float32, (dimension,), -_LARGEST, _LARGEST),
        number(stated["prior_frames"], "prior_frames", 0, 1e12),
        number(stated["loudness"], "loudness", 0, 1),
        whole(stated["behind"], "behind", 0, 10_000),
        whole(stated["ahead"], "ahead", 0, 10_000),
    )


def _layers(parts: Parts, name: str, dimension: int) -> tuple[Layer, ...]:
    stated = parts["model"][name]
    require(isinstance(stated, list), f"model.{name} is not a list")
    within(len(stated), limits.MAX_LAYERS, "layers")
    layers = []
    for index, layer in enumerate(stated):
        around = tuple(whole(offset, "an offset", -_REACH, _REACH) for offset in layer["offsets"])
        require(len(around) <= 2 * _REACH + 1, f"layer {index} reads too many frames")
        weight = array(parts, f"{name}/{index}/weight", np.float32, (None, None), -_LARGEST, _LARGEST)
        fits = around and len(weight) % len(around) == 0 and 0 < len(weight) <= len(around) * dimension
        require(fits and len(weight) <= _MOST_SPLICED and weight.size, f"layer {index} has the wrong size")
        dimension = weight.shape[1]
        if index < len(stated) - 1:  # the last one's is the Gaussians' dimension, or the number of states
            within(dimension, limits.MAX_WIDTH, "units in a layer")
        bias = array(parts, f"{name}/{index}/bias", np.float32, (dimension,), -_LARGEST, _LARGEST)
        layers.append(Layer(around, weight, bias, flag(layer["rectified"], "rectified")))
    return tuple(layers)


def _tree(parts: Parts, phones: int) -> ContextTree:
    column = array(parts, "tree/column", np.int32, (None,), 0, POSITION)
    nodes = len(column)
    roots = array(parts, "tree/roots", np.int32, (phones, None))
    children = array(parts, "tree/children", np.int32, (nodes, 2))
    require(1 <= roots.shape[1] <= 8, "the states per phone are out of range")
    tops = np.unique(roots)
    within(len(tops) + nodes, limits.MAX_STATES, "states")
    links = np.sort(np.concatenate([tops, children.ravel()]))
    require(np.array_equal(links, np.arange(-len(tops) - nodes, nodes)), "the tree does not link each node once")
    require(((children < 0) | (children > np.arange(nodes)[:, None])).all(), "the tree has a loop")
    depth, level = 0, tops[tops >= 0]
    while len(level):
        depth, level = depth + 1, children[level][children[level] >= 0]
        within(depth, limits.MAX_TREE_DEPTH, "or more questions in a row in its tree")
    return ContextTree(roots, column, array(parts, "tree/members", np.bool_, (nodes, max(phones, POSITIONS))), children)


def _mixtures(parts: Parts, name: str, states: int, dimension: int) -> DiagGmms:
    weights = array(parts, f"{name}/weights", np.float32, (None,), _LEAST_WEIGHT, 1.001)
    within(len(weights), limits.MAX_GAUSSIANS, "Gaussians")
    first = offsets(parts, f"{name}/first", len(weights), 1)
    require(len(first) == states + 1, "the mixtures do not fit the tree")
    means = array(parts, f"{name}/means", np.float32, (len(weights), dimension), -_LARGEST, _LARGEST)
    variances = array(parts, f"{name}/variances", np.float32, means.shape, _LEAST_VARIANCE, _LARGEST**2)
    return DiagGmms(first, weights, means, variances)
