"""The process that `hub.py` starts, with a model, a file and a folder. It prints the file's path, or why it failed."""

import os
import sys
import threading


def main(name: str, file: str, folder: str) -> None:
    from huggingface_hub import constants, hf_hub_download

    threading.Thread(target=_end_with_parent, daemon=True).start()
    constants.DOWNLOAD_CHUNK_SIZE = 1 << 16  # or the file would grow 10 MB at a time
    try:
        # Forced, or the client would ask a failing hub again for minutes.
        answer, status = str(hf_hub_download(name, file, cache_dir=folder, force_download=True, token=_token())), 0
    except Exception as error:  # the client lets its HTTP library's errors through, and has changed libraries
        answer, status = _cause(error.__cause__ or error), 1
    os.write(sys.stdout.fileno(), os.fsencode(answer))
    os._exit(status)


def _token() -> str | bool:
    from huggingface_hub import get_token

    try:
        return get_token() or False
    except OSError:  # the home cannot be read
        return False


def _cause(error: BaseException) -> str:
    if status := getattr(getattr(error, "response", None), "status_code", None):
        return f"HTTP status {status}"
    return getattr(error, "strerror", None) or type(error).__name__


def _end_with_parent() -> None:
    os.read(sys.stdin.fileno(), 1)
    os._exit(1)


if __name__ == "__main__":
    main(*sys.argv[1:])
