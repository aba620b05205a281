"""A file from the Hugging Face hub, in bounded time.

The hub's client times each read apart, so it would follow a trickle for ever, and it cannot be cancelled. It therefore
runs in a process of its own, in a temporary folder whose growth is watched. Only a checked file enters its cache.
"""

import os
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from itertools import product
from pathlib import Path

from asr_factory.files.atomic import write_text
from asr_factory.files.temporary import temporary_folder
from asr_factory.support.progress import log
from asr_factory.support.spare_folder import spare_folder

_PATIENCE = 30.0  # seconds for each further megabyte, unless HF_HUB_DOWNLOAD_TIMEOUT gives more
_MEGABYTE, _MOST_BYTES = 10**6, 8 * 10**9
MAIN = "main"
_CLIENT = Path(__file__).with_name("hub_client.py")


class DownloadError(Exception):
    """Its text is the cause."""


def cached(name: str, file: str, revision: str) -> list[Path]:
    """The copies that earlier downloads left. They may be damaged."""
    from huggingface_hub import try_to_load_from_cache

    found = []
    for cache, version in product((_usual_cache, _spare_cache), dict.fromkeys([revision, MAIN])):
        with suppress(OSError, ValueError):
            found.append(try_to_load_from_cache(name, file, cache_dir=cache(), revision=version))
    return [Path(path) for path in found if isinstance(path, str)]


def download(name: str, file: str, revision: str, is_right: Callable[[Path], bool]) -> Path:
    """From the commit `revision`, or from `main` where a mirror has only that."""
    try:
        with temporary_folder(cache := _writable_cache()) as staging:
            staged = _run_client(name, file, revision, staging)
            if not is_right(staged):
                raise DownloadError("it sent another file: the checksum differs")
            path = cache / staged.relative_to(staging)  # REPOSITORY/snapshots/COMMIT/FILE
            path.parent.mkdir(parents=True, exist_ok=True)
            staged.resolve().replace(path)
            if path.parent.name != revision:
                write_text(path.parents[2] / "refs" / MAIN, path.parent.name)
            return path
    except (OSError, ValueError) as error:
        raise DownloadError(getattr(error, "strerror", None) or error) from error


def _usual_cache() -> Path:
    from huggingface_hub import constants

    return Path(constants.HF_HUB_CACHE)


def _spare_cache() -> Path:
    return spare_folder() / "hub"


def _writable_cache() -> Path:
    with suppress(OSError):
        if (folder := _usual_cache()).parts[0] != "~":  # as it is for a user with no home
            folder.mkdir(parents=True, exist_ok=True)
            if os.access(folder, os.W_OK):
                return folder.resolve()
    return _spare_cache().resolve()


def _run_client(name: str, file: str, revision: str, folder: Path) -> Path:
    # Xet would write in large steps, and to a cache of its own.
    settings = {"HF_HUB_DISABLE_XET": "1", "HF_HUB_DISABLE_PROGRESS_BARS": "1"}
    with subprocess.Popen(
        [sys.executable, "-P", _CLIENT, name, file, revision, folder],
        env=os.environ | settings | {"PYTHONPATH": os.pathsep.join(filter(os.path.isabs, sys.path))},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
    ) as client:
        try:
            _watch(client, folder)
        finally:
            client.kill()
        answer = os.fsdecode(client.stdout.read() if client.stdout else b"")
    if client.returncode:
        raise DownloadError(answer or f"its client ended with status {client.returncode}")
    return Path(answer)


def _watch(client: subprocess.Popen[bytes], folder: Path) -> None:
    from huggingface_hub import constants

    patience = max(_PATIENCE, constants.HF_HUB_DOWNLOAD_TIMEOUT)
    mark, marked = 0, time.monotonic()
    while client.poll() is None:
        time.sleep(0.1)
        if (size := _size(folder)) > _MOST_BYTES:
            raise DownloadError(f"it sent over {_MOST_BYTES:,} bytes")
        if size >= mark + _MEGABYTE:
            mark, marked = size, time.monotonic()
            log.info("downloading: %d MB", size // _MEGABYTE, extra={"counted": True})
        elif time.monotonic() - marked > patience:
            raise DownloadError(f"under 1 MB came in {patience:g} s; HF_HUB_DOWNLOAD_TIMEOUT can allow longer")


def _size(folder: Path) -> int:
    with suppress(OSError):  # the client has just renamed its file
        return sum(path.lstat().st_size for path in folder.rglob("*"))
    return 0
