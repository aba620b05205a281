"""Getting the encoder's weights, from the hub or from a folder, and checking that they are the seed's."""

import hashlib
from pathlib import Path

from safetensors import safe_open

from asr_factory.audio.transformer import Weights, quantize
from asr_factory.errors import InputError
from asr_factory.progress import log

_FILE, _PREFIX = "model.safetensors", "model.encoder."


def fetch_weights(name: str, checksum: str, layers: int, folder: Path | None = None) -> Weights:
    remedy = f"Give --encoder FOLDER, a folder with the {_FILE} of {name}; or --seed mfcc, which needs no download."
    path = (folder if folder.is_file() else folder / _FILE) if folder else _from_hub(name, remedy)
    try:
        with path.open("rb") as stream:
            found = hashlib.file_digest(stream, "sha256").hexdigest()
    except OSError as error:
        raise InputError(path, f"cannot be read ({error.strerror})", remedy) from error
    if found != checksum:
        again = "" if folder else "Delete it to download it again. "
        raise InputError(path, f"is not the {name} that the seed was trained on: its checksum differs", again + remedy)
    with safe_open(path, "numpy") as stored:
        names = [key for key in stored.keys() if key.startswith(_PREFIX)]  # noqa: SIM118 (it is no dict)
        return quantize({key.removeprefix(_PREFIX): stored.get_tensor(key) for key in names}, layers)


def _from_hub(name: str, remedy: str) -> Path:
    from huggingface_hub import hf_hub_download, try_to_load_from_cache

    if isinstance(cached := try_to_load_from_cache(name, _FILE), str):
        return Path(cached)
    log.info("Downloading %s. This happens once.", name)
    try:
        return Path(hf_hub_download(name, _FILE))
    except Exception as error:  # the client lets its HTTP library's errors through, and has changed libraries
        cause = f"cannot be downloaded from the Hugging Face hub ({type(error).__name__})"
        raise InputError(name, cause, remedy) from error
