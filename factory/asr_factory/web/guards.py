"""Keeping other web pages, open in the same browser, away from a local server."""

import ipaddress
from collections.abc import Callable

from aiohttp import web
from aiohttp.typedefs import Handler

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'self'; media-src 'self' blob:; img-src data:; "
        "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


def guard(app: web.Application, host: str, exempt: Callable[[web.Request], bool] = lambda _: False) -> None:
    """Lets only the app's own pages change anything, or load any part of it. `host` is what the server listens on."""

    @web.middleware
    async def check(request: web.Request, handler: Handler) -> web.StreamResponse:
        if exempt(request):
            return await handler(request)
        if not _is_our_name(request, host):
            raise web.HTTPForbidden(text="Open the address that the command printed.")
        if not _is_from_our_page(request):
            raise web.HTTPForbidden(text="Only this server's own page may ask that.")
        return await handler(request)

    async def add_headers(_: web.Request, response: web.StreamResponse) -> None:
        response.headers.update(_HEADERS)

    app.middlewares.append(check)
    app.on_response_prepare.append(add_headers)


def _is_our_name(request: web.Request, host: str) -> bool:
    """A stranger can point a name of theirs at this machine (DNS rebinding), but cannot own a bare address."""
    try:
        name = request.url.host or ""
        return name in ("localhost", host.lower()) or ipaddress.ip_address(name) is not None
    except ValueError:
        return False


def _is_from_our_page(request: web.Request) -> bool:
    """Browsers state the origin of all that can change something: writes and WebSockets."""
    headers = request.headers
    if "Origin" in headers or request.method not in ("GET", "HEAD"):
        return headers.get("Origin") == f"{request.scheme}://{request.host}"
    is_followed_link = headers.get("Sec-Fetch-Dest") == "document"
    return is_followed_link or headers.get("Sec-Fetch-Site", "none") in ("same-origin", "none")
