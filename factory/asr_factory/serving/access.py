"""Who may use the HTTP port: whoever has the token, or without one any program, but no other site's page."""

import secrets

from aiohttp import web
from aiohttp.typedefs import Handler

from asr_factory.errors import InputError
from asr_factory.serving.refusal import Code, Refusal
from asr_factory.web.guards import guard
from asr_factory.web.server import is_loopback

_CROSS_ORIGIN_ROUTES = "/v1/"  # OpenAI's. A WebSocket needs no CORS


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


def admit_other_sites(app: web.Application) -> None:
    """CORS, for a server that has a token. Any origin will do, since no browser sends the token by itself."""

    @web.middleware
    async def preflight(request: web.Request, handler: Handler) -> web.StreamResponse:
        if request.method != "OPTIONS" or not request.path.startswith(_CROSS_ORIGIN_ROUTES):
            return await handler(request)
        headers = {
            "Access-Control-Allow-Methods": "GET, POST",
            "Access-Control-Allow-Headers": "Authorization, *",  # the wildcard does not cover Authorization
            "Access-Control-Allow-Private-Network": "true",
            "Access-Control-Max-Age": "600",
        }
        return web.Response(status=204, headers=headers)

    async def allow_origin(request: web.Request, response: web.StreamResponse) -> None:
        if request.path.startswith(_CROSS_ORIGIN_ROUTES):  # also on errors, or a page could not read them
            response.headers["Access-Control-Allow-Origin"] = "*"

    app.middlewares.append(preflight)
    app.on_response_prepare.append(allow_origin)
