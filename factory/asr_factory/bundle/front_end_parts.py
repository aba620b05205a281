"""A front end as the parts of a bundle."""

import re
from dataclasses import asdict
from typing import Any

import numpy as np

from asr_factory.audio.encoder import Encoder
from asr_factory.audio.front_end import FrontEnd, Precomputed
from asr_factory.audio.log_mel import BANDS
from asr_factory.audio.mfcc import Mfcc
from asr_factory.audio.transformer import HEAD_SIZE, LowRank, Matrix, Padding, Weights, matrix_shapes
from asr_factory.bundle.checks import array, number, require, strings, table, whole
from asr_factory.bundle.container import Parts
from asr_factory.bundle.limits import MAX_WIDTH

_LARGE = 1e4
_SHA_256 = re.compile("[0-9a-f]{64}")


def front_end_to_parts(front_end: FrontEnd) -> dict[str, Any]:
    if not isinstance(front_end, Encoder):
        return {"front_end": {"kind": front_end.kind, **asdict(front_end)}}
    stated = {key: getattr(front_end, key) for key in ("kind", "name", "checksum", "taps", "upsampling")}
    parts = {"front_end": stated, "encoder/reduction": front_end.reduction}
    parts |= {f"encoder/padding/{name}": value for name, value in front_end.padding._asdict().items()}
    if front_end.weights:
        parts["encoder/first"] = front_end.weights.first
        for name, matrix in front_end.weights.matrices.items():
            parts |= {f"encoder/{name}/{field}": value for field, value in matrix._asdict().items()}
    for name, change in (front_end.tuning or {}).items():
        parts |= {f"encoder/tuning/{name}/{field}": value for field, value in change._asdict().items()}
    return parts


def front_end_from_parts(parts: Parts) -> FrontEnd:
    stated = table(parts, "front_end")
    if stated["kind"] == Precomputed.kind:
        return Precomputed(whole(stated["dimension"], "the dimension", 1, MAX_WIDTH))
    if stated["kind"] == Encoder.kind:
        return _encoder(parts, stated)
    require(stated["kind"] == Mfcc.kind, "the front end is unknown")
    bands, low = whole(stated["bands"], "bands", 1, 128), number(stated["low_hz"], "low_hz", 0, 4000)
    high, dither = number(stated["high_hz"], "high_hz", low + 100, 8000), number(stated["dither"], "dither", 0, 1000)
    return Mfcc(bands, whole(stated["cepstra"], "cepstra", 1, bands), low, high, dither)


def _encoder(parts: Parts, stated: dict[str, Any]) -> Encoder:
    taps = tuple(whole(tap, "a layer of the encoder", 1, 32) for tap in stated["taps"])
    require(taps and list(taps) == sorted(set(taps)), "the encoder's layers are out of order")
    keys = array(parts, "encoder/padding/keys", np.float32, (taps[-1], None, None, HEAD_SIZE), -_LARGE, _LARGE)
    require(0 < keys.shape[1] <= 32 and 0 < keys.shape[2] <= 1500, "the encoder's padding has the wrong size")
    padding = Padding(
        keys,
        array(parts, "encoder/padding/values", np.float32, keys.shape, -_LARGE, _LARGE),
        array(parts, "encoder/padding/bias", np.float32, keys.shape[:3], -_LARGE, _LARGE),
    )
    width = keys.shape[1] * HEAD_SIZE
    reduction = array(parts, "encoder/reduction", np.float32, (len(taps) * width + 1, None), -_LARGE, _LARGE)
    require(0 < reduction.shape[1] <= MAX_WIDTH, "the encoder's reduction has the wrong size")
    name, checksum = strings([stated["name"], stated["checksum"]], "the encoder's name")
    require(name.isprintable() and _SHA_256.fullmatch(checksum), "the encoder's name or checksum is malformed")
    weights = _weights(parts, width, taps[-1]) if "encoder/first" in parts else None
    tuning = _tuning(parts, width, taps[-1]) if "encoder/tuning/first/left" in parts else None
    upsampling = whole(stated["upsampling"], "upsampling", 1, 2)
    return Encoder(name, checksum, taps, padding, reduction, upsampling, weights, tuning)


def _tuning(parts: Parts, width: int, layers: int) -> dict[str, LowRank]:
    changes = {}
    for name, (inputs, outputs) in ({"first": (3 * BANDS, width)} | matrix_shapes(width, layers)).items():
        scales = array(parts, f"encoder/tuning/{name}/scales", np.float32, (None,), 0, 1)
        require(len(scales) <= width, "the encoder's tuning has the wrong size")
        changes[name] = LowRank(
            array(parts, f"encoder/tuning/{name}/left", np.int8, (inputs, len(scales))),
            array(parts, f"encoder/tuning/{name}/right", np.int8, (len(scales), outputs)),
            scales,
            array(parts, f"encoder/tuning/{name}/bias", np.float32, (outputs,), -_LARGE, _LARGE),
        )
    return changes


def _weights(parts: Parts, width: int, layers: int) -> Weights:
    matrices = {
        name: Matrix(
            array(parts, f"encoder/{name}/integers", np.int8, shape),
            array(parts, f"encoder/{name}/scales", np.float32, shape[1:], 0, _LARGE),
            array(parts, f"encoder/{name}/bias", np.float32, shape[1:], -_LARGE, _LARGE),
        )
        for name, shape in matrix_shapes(width, layers).items()
    }
    return Weights(array(parts, "encoder/first", np.float32, (3 * BANDS + 1, width), -_LARGE, _LARGE), matrices)
