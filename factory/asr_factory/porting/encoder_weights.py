"""Getting the encoder's weights, from the hub or from a folder, and checking that they are the seed's."""

import hashlib
import os
from pathlib import Path

from safetensors import SafetensorError, safe_open

from asr_factory.audio.transformer import Weights, quantize
from asr_factory.errors import InputError
from asr_factory.progress import log

_FILE, _PREFIX = "model.safetensors", "model.encoder."


def fetch_weights(name: str, checksum: str, layers: int, folder: Path | None = None) -> Weights:
    remedy = f"Give --encoder FOLDER, a folder with the {_FILE} of {name}; or --seed mfcc, which needs no download."
    path = None if folder else _cached(name, checksum, remedy)
    if not path:
        path = _file_in(folder) if folder else _download(name, remedy)
        if _checksum(path, remedy) != checksum:
            raise InputError(path, f"is not the {name} that the seed was trained on: its checksum differs", remedy)
    try:
        with safe_open(path, "numpy") as stored:
            names = [key for key in stored.keys() if key.startswith(_PREFIX)]  # noqa: SIM118 (it is no dict)
            return quantize({key.removeprefix(_PREFIX): stored.get_tensor(key) for key in names}, layers)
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


def _cached(name: str, checksum: str, remedy: str) -> Path | None:
    from huggingface_hub import try_to_load_from_cache

    try:
        found = try_to_load_from_cache(name, _FILE)
    except (OSError, ValueError):  # the download will meet the same cause, and report it
        return None
    return Path(found) if isinstance(found, str) and _checksum(Path(found), remedy) == checksum else None


def _download(name: str, remedy: str) -> Path:
    """Forced, or the client would give a broken copy from its cache again, and retry a silent hub for six minutes."""
    from huggingface_hub import hf_hub_download

    log.info("Downloading %s. This happens once.", name)
    try:
        return Path(hf_hub_download(name, _FILE, force_download=True))
    except Exception as error:  # the client lets its HTTP library's errors through, and has changed libraries
        cause = f"cannot be downloaded from the Hugging Face hub ({type(error.__cause__ or error).__name__})"
        raise InputError(name, cause, remedy) from error
