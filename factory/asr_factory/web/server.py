"""Serving a small app until it is done."""

import ipaddress
import secrets
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path

from aiohttp import web

from asr_factory.errors import InputError
from asr_factory.support.progress import log
from asr_factory.web.guards import guard

_STATIC = Path(__file__).parent / "static"
_TYPES = {".js": "text/javascript", ".css": "text/css"}  # not the system's table, which on Windows may be wrong


def add_static(app: web.Application, *folders: Path) -> None:
    """Serves the microphone's scripts, and the files of `folders`, under `static/`."""
    files = {path.name: path for folder in (_STATIC, *folders) for path in folder.iterdir() if path.suffix in _TYPES}

    async def send(request: web.Request) -> web.Response:
        if (path := files.get(request.match_info["name"])) is None:
            raise web.HTTPNotFound
        return web.Response(body=path.read_bytes(), content_type=_TYPES[path.suffix], charset="utf-8")

    app.router.add_get("/static/{name}", send)


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


@asynccontextmanager
async def serving(app: web.Application, host: str, port: int) -> AsyncIterator[str]:
    """Yields the app's address. Off loopback its path is a secret, so the app's own links must be relative."""
    root, path = app, "/"
    if not is_loopback(host):
        root, path = web.Application(), f"/{secrets.token_urlsafe(16)}/"
        root.add_subapp(path, app)
        log.warning("Other machines can reach this page, unencrypted. Whoever has its whole address can use it.")
    guard(root, host)
    runner = web.AppRunner(root, access_log=None, shutdown_timeout=2)
    await runner.setup()
    try:
        try:
            await web.TCPSite(runner, host, port).start()
        except (OSError, UnicodeError) as error:
            cause = f"cannot be listened on ({getattr(error, 'strerror', None) or error})"
            raise InputError(f"{host}:{port}", cause, "Give another --port or --host.") from error
        yield f"http://{_in_address(host)}:{runner.addresses[0][1]}{path}"
    finally:
        await runner.cleanup()


def _in_address(host: str) -> str:
    if host in ("", "0.0.0.0", "::"):
        return "localhost"
    return f"[{host}]" if ":" in host else host
