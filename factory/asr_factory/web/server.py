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
from asr_factory.web.https import EVERY_INTERFACE, Https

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


def new_token() -> str:
    return secrets.token_urlsafe(16)


def has_token(host: str, https: Https | None) -> bool:
    return https is not None or not is_loopback(host)


def origin(host: str, port: int, https: Https | None) -> str:
    """As a browser should be given it."""
    name = https.name if https else "localhost" if host in ("", *EVERY_INTERFACE) else host
    return f"{'https' if https else 'http'}://{f'[{name}]' if ':' in name else name}:{port}"


@asynccontextmanager
async def serving(app: web.Application, host: str, port: int, https: Https | None = None) -> AsyncIterator[str]:
    """Yields the app's address. Its path may be a token, so the app's own links must be relative."""
    root, path = app, "/"
    if has_token(host, https):
        root, path = web.Application(), f"/{new_token()}/"
        root.add_subapp(path, app)
    if not https and not is_loopback(host):
        log.warning("Other machines can reach this page, unencrypted. Whoever has its whole address can use it.")
    guard(root, host)
    runner = web.AppRunner(root, access_log=None, shutdown_timeout=2)
    await runner.setup()
    try:
        try:
            await web.TCPSite(runner, host, port, ssl_context=https.context if https else None).start()
        except (OSError, UnicodeError) as error:
            cause = f"cannot be listened on ({getattr(error, 'strerror', None) or error})"
            raise InputError(f"{host}:{port}", cause, "Give another --port or --host.") from error
        yield origin(host, runner.addresses[0][1], https) + path
    finally:
        await runner.cleanup()
