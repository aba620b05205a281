"""The process that `hub.py` starts, with a model, file, revision and folder. It prints the path, or why it failed."""

import os
import sys
import threading

_NOT_SERVED = (403, 404)  # what a mirror answers for a revision that it lacks


def main(name: str, file: str, revision: str, folder: str) -> None:
    from huggingface_hub import constants

    threading.Thread(target=_end_with_parent, daemon=True).start()
    constants.DOWNLOAD_CHUNK_SIZE = 1 << 16  # or the file would grow 10 MB at a time
    try:
        answer, status = _download(name, file, revision, folder), 0
    except Exception as error:  # the client lets its HTTP library's errors through, and has changed libraries
        answer, status = _cause(error.__cause__ or error), 1
    os.write(sys.stdout.fileno(), os.fsencode(answer))
    os._exit(status)


def _download(name: str, file: str, revision: str, folder: str) -> str:
    from huggingface_hub import hf_hub_download

    try:
        # Forced, or the client would ask a failing hub again for minutes.
        return str(
            hf_hub_download(name, file, revision=revision, cache_dir=folder, force_download=True, token=_token())
        )
    except Exception as error:
        if revision == "main" or (_status(error) or _status(error.__cause__)) not in _NOT_SERVED:
            raise
    return _download(name, file, "main", folder)


def _status(error: BaseException | None) -> int | None:
    return getattr(getattr(error, "response", None), "status_code", None)


def _token() -> str | bool:
    from huggingface_hub import get_token

    try:
        return get_token() or False
    except OSError:  # the home cannot be read
        return False


def _cause(error: BaseException) -> str:
    if status := _status(error):
        return f"HTTP status {status}"
    # The error's own text is not shown, since it may hold the proxy's password.
    said = str(error)
    if "scheme for proxy" in said:
        return "the proxy's address must begin with http://, https://, socks5:// or socks5h://"
    if "SOCKS" in said and ("socksio" in said or "Missing dependencies" in said):
        package = "socksio" if "socksio" in said else "PySocks"  # for httpx, or for requests
        return f"a SOCKS proxy is set, which needs `pip install {package}`"
    return getattr(error, "strerror", None) or type(error).__name__


def _end_with_parent() -> None:
    os.read(sys.stdin.fileno(), 1)
    os._exit(1)


if __name__ == "__main__":
    main(*sys.argv[1:])
