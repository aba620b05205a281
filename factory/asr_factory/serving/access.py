"""Who may use the HTTP port: whoever has the token, or without one any program, but no other site's page."""

import secrets

from aiohttp import web

from asr_factory.errors import InputError
from asr_factory.serving.refusal import Code, Refusal
from asr_factory.web.guards import guard
from asr_factory.web.server import is_loopback


def check_token(token: str | None) -> None:
    if token is not None and not (token and all("!" <= character <= "~" for character in token)):
        raise InputError("--token", "is empty, or cannot go in a header", "Use ASCII letters, digits and punctuation.")


def require_token(request: web.Request, token: str | None) -> None:
    """A browser cannot add a header to a WebSocket, so the address may carry it."""
    if token is None:
        return
    scheme, _, in_header = request.headers.get("Authorization", "").partition(" ")
    offered = (in_header.strip() if scheme.lower() == "bearer" else "", request.query.get("token", ""))
    if not any(each.isascii() and secrets.compare_digest(each, token) for each in offered):
        raise Refusal(Code.unauthorized, "The token is missing or wrong. Send `Authorization: Bearer TOKEN`.")


def keep_other_sites_out(app: web.Application, host: str, token: str | None) -> None:
    """Programs state no origin, and other machines know this one by any name. With a token, any page may ask."""

    def may_be_a_page(request: web.Request) -> bool:
        return "Origin" in request.headers or (request.method == "GET" and is_loopback(host))

    guard(app, host, exempt=lambda request: token is not None or not may_be_a_page(request))
