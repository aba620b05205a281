"""Getting the encoder's weights, from the hub or from a folder, and checking that they are the seed's."""

import hashlib
import os
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np
from safetensors import SafetensorError, safe_open

from asr_factory.audio.encoder import Encoder
from asr_factory.audio.transformer import float_matrices, quantize
from asr_factory.errors import InputError
from asr_factory.porting import hub
from asr_factory.support.progress import log

_FILE, _PREFIX = "model.safetensors", "model.encoder."
# The hub's commit that holds the file with each checksum. A seed names only the checksum, which remains the guard.
_REVISIONS = {
    "07cadb9f25677c8d50df603e66a98fbd842cce45047139baeb16e6219a1e807b": "e37978b90ca9030d5170a5c07aadb050351a65bb",
    "1d7734884874f1a1513ed9aa760a4f8e97aaa02fd6d93a3a85d27b2ae9ca596b": "973afd24965f72e36ca33b3055d56a652f456b4d",
}


def with_weights(encoder: Encoder, folder: Path | None = None) -> Encoder:
    """A seed's encoder, ready to run."""
    matrices = fetch_matrices(encoder.name, encoder.checksum, max(encoder.taps), folder)
    return replace(encoder, weights=quantize(matrices, encoder.tuning), tuning=None)


def fetch_matrices(name: str, checksum: str, layers: int, folder: Path | None = None) -> dict[str, np.ndarray]:
    remedy = f"Give --encoder FOLDER, a folder with the {_FILE} of {name}; or --seed mfcc, which needs no download."
    path = _file_in(folder) if folder else _from_hub(name, checksum, remedy)
    if folder and _checksum(path, remedy) != checksum:
        raise InputError(path, f"is not the {name} that the seed was trained on: its checksum differs", remedy)
    try:
        with safe_open(path, "numpy") as stored:
            names = [key for key in stored.keys() if key.startswith(_PREFIX)]  # noqa: SIM118 (it is no dict)
            return float_matrices({key.removeprefix(_PREFIX): stored.get_tensor(key) for key in names}, layers)
    except (SafetensorError, KeyError, ValueError, TypeError) as error:  # a recipe may pin any file
        raise InputError(path, f"holds no Whisper encoder with {layers} layers and 80 bands", remedy) from error


def _file_in(folder: Path) -> Path:
    return folder if os.path.isfile(folder) else folder / _FILE  # noqa: PTH113 (Path's raises on a name that is too long)


def _checksum(path: Path, remedy: str) -> str:
    try:
        with path.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()
    except (OSError, ValueError) as error:
        raise InputError(path, f"cannot be read ({getattr(error, 'strerror', None) or error})", remedy) from error


def _from_hub(name: str, checksum: str, remedy: str) -> Path:
    revision = _REVISIONS.get(checksum, hub.MAIN)
    for path in hub.cached(name, _FILE, revision):
        with suppress(InputError):
            if _checksum(path, remedy) == checksum:
                return path
    log.info("Downloading %s. This happens once.", name)
    try:
        return hub.download(name, _FILE, revision, lambda path: _checksum(path, remedy) == checksum)
    except hub.DownloadError as error:
        raise InputError(name, f"cannot be downloaded from the Hugging Face hub ({error})", remedy) from error
