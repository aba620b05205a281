"""Bundles that are altered at random and given valid checksums end in a result or a clear error."""

import copy
import json
import random
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path

import numpy as np
import pytest

import asr_factory
from asr_factory import InputError
from asr_factory.audio.reading import read_audio
from asr_factory.bundle.container import read_parts, write_parts

FOLDER = Path(__file__).parent.parent / "formats" / "1"
NUMBERS = [0, 1, -1, 2, 100, -100, 1000, 100_000, 2**31, 10**400, 0.1, 0.5, 1e-3, 1e-9, 1e12, 1e308]
TEXTS = ["", " ", "sil", "a b", "a\nb", "\0", "\ud800", "../x", "<water>", "(a*)*b", "{0}", "1", "ngram", "x" * 20_000]
VALUES = [None, True, False, [], {}, [[]], [0], [""], {"": None}, *NUMBERS[:3], *TEXTS[:3]]
FLOATS = [0, 1, -1, 1e-6, 2e-12, 1e4, -1e4, 1e6, -1e6, 1e12, 1e23, -1e29, np.inf, -np.inf, np.nan]


def altered_array(rng, old):
    new, kind = old.copy(), rng.randrange(8)
    if kind == 0 or not old.size:
        return rng.choice([old[:-1], old[..., :0], old[None], np.concatenate([old, old]), old.astype("f8"), [0]])
    if kind == 1:
        return np.random.default_rng(rng.getrandbits(32)).permutation(old.ravel()).reshape(old.shape)
    values = (
        FLOATS if old.dtype.kind == "f" else [0, 1, -1, len(old), old.max(), old.min(), int(old.max()) + 1, 2**31 - 1]
    )
    value = np.array(rng.choice(values)).astype(old.dtype)
    if kind == 2 and old.dtype.kind == "f":
        return old * old.dtype.type(rng.choice([-1, 1e-9, 1e-3, 30, 1e3, 1e5]))
    new.flat[slice(None) if kind <= 4 else rng.randrange(old.size)] = value
    return new


def altered_json(rng, old):
    if isinstance(old, dict | list) and old and rng.random() < 0.92:
        new, key = copy.copy(old), rng.choice(list(old) if isinstance(old, dict) else range(len(old)))
        if (kind := rng.random()) < 0.06:
            del new[key]
        elif kind < 0.12 and isinstance(old, list):
            new += [old[key]] * rng.choice([1, 30, 3000])
        elif kind < 0.12:
            new[rng.choice(TEXTS)] = new.pop(key)
        elif kind < 0.24:
            new[key] = rng.choice(list(old.values()) if isinstance(old, dict) else old)
        else:
            new[key] = altered_json(rng, old[key])
        return new
    alike = {bool: [not old], int: NUMBERS, float: NUMBERS, str: TEXTS}.get(type(old), VALUES)
    return rng.choice(alike if rng.random() < 0.75 else VALUES)


def altered(rng, parts):
    """A kind of part is drawn first, or nearly all changes would go to the encoder's many matrices."""
    group = rng.choice(sorted({name.split("/")[0] for name in parts}))
    name = rng.choice([name for name in parts if name.split("/")[0] == group])
    with np.errstate(all="ignore"):
        return {name: (altered_array if isinstance(parts[name], np.ndarray) else altered_json)(rng, parts[name])}


def use(path, samples):
    """Whether it gave results."""
    with suppress(InputError):
        json.dumps(asr_factory.inspect(path), allow_nan=False)
    try:
        recognizer = asr_factory.load(path)
        stream = recognizer.stream()
        results = [recognizer.recognize(samples, nbest=3), *stream.feed(samples)]
        stream.partial()
        results += stream.finish()
    except InputError:
        return False
    json.dumps(list(map(asdict, results)), allow_nan=False)
    assert all(0 <= result.confidence <= 1 for result in results)
    return True


@pytest.mark.parametrize("name", ["cepstra.bundle", "encoder.bundle"])
def test_a_result_or_a_clear_error(name, tmp_path):
    rng, parts, worked = random.Random(0), read_parts(FOLDER / name), []
    clips = [read_audio(path).samples for path in sorted(FOLDER.glob("*.flac"))]
    for _ in range(30):
        write_parts(tmp_path / "b", parts | altered(rng, parts))
        worked.append(use(tmp_path / "b", rng.choice(clips)))
    assert 3 < sum(worked) < 27


@pytest.mark.parametrize(
    ("name", "kind"),
    [("verified", "calibration"), ("dialogue", "dialogue"), ("memory", "memory"), ("words", "learned")],
)
def test_what_format_2_added_gives_a_result_or_a_clear_error(name, kind, tmp_path):
    rng, parts = random.Random(0), read_parts(FOLDER.parent / "2" / f"{name}.bundle")
    own, samples = {key: parts[key] for key in parts if key.startswith(kind)}, read_audio(FOLDER / "water.flac").samples
    for _ in range(10):
        write_parts(tmp_path / "b", parts | altered(rng, own))
        use(tmp_path / "b", samples)
