"""An acoustic model as the parts of a bundle."""

from dataclasses import asdict
from typing import Any

import numpy as np

from asr_factory.acoustic.mixtures import Mixtures
from asr_factory.acoustic.model import AcousticModel, SpeakerSpace
from asr_factory.acoustic.projection import Layer
from asr_factory.acoustic.tree import POSITION, POSITIONS, Tree
from asr_factory.audio.front_end import FrontEnd
from asr_factory.audio.mean_normalizer import MeanNormalizer
from asr_factory.bundle.checks import array, number, offsets, require, strings, whole
from asr_factory.bundle.container import Parts
from asr_factory.phones.lexicon import SILENCE

MAX_PHONES = 1000
_TINY = 1e-20


def model_to_parts(model: AcousticModel) -> dict[str, Any]:
    """Without the front end."""
    normalizer = asdict(model.normalizer)
    parts: dict[str, Any] = {
        "model/prior": normalizer.pop("prior"),
        "model/stay": model.stay,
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
    header = parts["model"]
    phones = strings(header["phones"], "the phone list")
    require(phones[:1] == (SILENCE,) and 1 < len(set(phones)) == len(phones) <= MAX_PHONES, "the phone list is wrong")
    layers = _layers(parts, "layers", front_end.dimension)
    tree, network = _tree(parts, len(phones)), _layers(parts, "network", len(layers[-1].bias))
    require(not network or (len(network[-1].bias), network[-1].offsets) == (tree.states, (0,)), "the network is wrong")
    return AcousticModel(
        phones=phones,
        front_end=front_end,
        normalizer=_normalizer(parts, header["normalizer"], front_end.dimension),
        layers=layers,
        tree=tree,
        mixtures=_mixtures(parts, "mixtures", tree.states, len(layers[-1].bias)),
        stay=array(parts, "model/stay", np.float32, (tree.states,), 1e-6, 1 - 1e-6),
        tokens=array(parts, "model/tokens", np.float32, (tree.states,), 0),
        speakers=_speakers(parts, tree.states, len(layers[-1].bias)) if header["adapts"] else None,
        network=network,
        network_share=number(header["network_share"], "the network's share", 0, 1),
        floored=array(parts, "model/floored", np.float32, (tree.states,), 0, 1) if "model/floored" in parts else None,
    )


def _speakers(parts: Parts, states: int, dimension: int) -> SpeakerSpace:
    directions = array(parts, "model/directions", np.float32, (None, dimension, dimension + 1), -1e4, 1e4)
    require(0 < len(directions) <= 1000 and dimension <= 256, "the speaker directions have the wrong size")
    return SpeakerSpace(_mixtures(parts, "first_pass", states, dimension), directions)


def _normalizer(parts: Parts, stated: dict[str, Any], dimension: int) -> MeanNormalizer:
    return MeanNormalizer(
        array(parts, "model/prior", np.float32, (dimension,)),
        number(stated["prior_frames"], "prior_frames", 0, 1e12),
        number(stated["loudness"], "loudness", 0, 1),
        whole(stated["behind"], "behind", 0, 10_000),
        whole(stated["ahead"], "ahead", 0, 10_000),
    )


def _layers(parts: Parts, name: str, dimension: int) -> tuple[Layer, ...]:
    stated = parts["model"][name]
    require(len(stated) <= 32, "there are too many layers")
    layers = []
    for index, layer in enumerate(stated):
        around = tuple(whole(offset, "an offset", -100, 100) for offset in layer["offsets"])
        weight = array(parts, f"{name}/{index}/weight", np.float32, (None, None))
        fits = around and len(weight) % len(around) == 0 and 0 < len(weight) <= len(around) * dimension
        require(fits and len(weight) <= 16384 and 0 < weight.shape[1] <= 65536, f"layer {index} has the wrong size")
        dimension = weight.shape[1]
        bias = array(parts, f"{name}/{index}/bias", np.float32, (dimension,))
        layers.append(Layer(around, weight, bias, bool(layer["rectified"])))
    return tuple(layers)


def _tree(parts: Parts, phones: int) -> Tree:
    column = array(parts, "tree/column", np.int32, (None,), 0, POSITION)
    nodes = len(column)
    roots = array(parts, "tree/roots", np.int32, (phones, None))
    children = array(parts, "tree/children", np.int32, (nodes, 2))
    require(1 <= roots.shape[1] <= 8, "the states per phone are out of range")
    tops = np.unique(roots)
    links = np.sort(np.concatenate([tops, children.ravel()]))
    require(np.array_equal(links, np.arange(-len(tops) - nodes, nodes)), "the tree does not link each node once")
    require(((children < 0) | (children > np.arange(nodes)[:, None])).all(), "the tree has a loop")
    return Tree(roots, column, array(parts, "tree/members", np.bool_, (nodes, max(phones, POSITIONS))), children)


def _mixtures(parts: Parts, name: str, states: int, dimension: int) -> Mixtures:
    weights = array(parts, f"{name}/weights", np.float32, (None,), _TINY, 1.001)
    first = offsets(parts, f"{name}/first", len(weights), 1)
    require(len(first) == states + 1, "the mixtures do not fit the tree")
    means = array(parts, f"{name}/means", np.float32, (len(weights), dimension), -1e8, 1e8)
    return Mixtures(first, weights, means, array(parts, f"{name}/variances", np.float32, means.shape, _TINY))
