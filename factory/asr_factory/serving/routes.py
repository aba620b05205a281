"""The HTTP port's routes."""

from pathlib import Path
from typing import Any

from aiohttp import web
from aiohttp.typedefs import Handler
from jinja2 import Environment, PackageLoader, StrictUndefined

from asr_factory.serving.access import admit_other_sites, keep_other_sites_out, require_token
from asr_factory.serving.acknowledging import acknowledge_alarm
from asr_factory.serving.examples import example_commands
from asr_factory.serving.openai_clients import list_models, transcribe
from asr_factory.serving.refusal import Code, Refusal
from asr_factory.serving.service import Service
from asr_factory.serving.vosk_clients import serve_vosk_client
from asr_factory.web.server import add_static

_ROUTES = "/, /health, /v1/models, /v1/audio/transcriptions and /alarms/ID"
_STATUSES = {
    Code.bad_request: 400,
    Code.unauthorized: 401,
    Code.forbidden: 403,
    Code.not_found: 404,
    Code.timeout: 408,
    Code.too_large: 413,
    Code.internal_error: 500,
    Code.unavailable: 503,
}


def make_app(service: Service, host: str, token: str | None) -> web.Application:
    """The page and the health route need no token, and tell nothing of the bundles."""
    templates = Environment(loader=PackageLoader(__package__), autoescape=True, undefined=StrictUndefined)
    page = templates.get_template("page.html").render(has_token=bool(token), publishes=service.publishes)
    examples: dict[str, dict[str, Any]] = {}  # by bundle; a large grammar takes a while to walk

    async def root(_: web.Request) -> web.Response:
        return web.Response(text=page, content_type="text/html")

    @web.middleware
    async def websockets(request: web.Request, handler: Handler) -> web.StreamResponse:
        """At any path, as in Vosk's server."""
        if request.method != "GET" or request.headers.get("Upgrade", "").lower() != "websocket":
            return await handler(request)
        require_token(request, token)
        return await serve_vosk_client(service, request)

    async def health(_: web.Request) -> web.Response:
        return web.json_response({"status": "ok", "clients": len(service.places)})

    async def models(request: web.Request) -> web.Response:
        require_token(request, token)
        return list_models(service.catalogue)

    async def commands(request: web.Request) -> web.Response:
        require_token(request, token)
        bundle = service.catalogue.choose(request.query.get("model"))
        if bundle.name not in examples:
            examples[bundle.name] = await service.work(lambda: example_commands(bundle))
        return web.json_response(examples[bundle.name])

    async def transcriptions(request: web.Request) -> web.Response:
        require_token(request, token)
        return await transcribe(service, request)

    async def acknowledge(request: web.Request) -> web.Response:
        require_token(request, token)
        return await acknowledge_alarm(service.publisher, request)

    app = web.Application(middlewares=[_errors_as_json])
    app.add_routes(
        [
            web.get("/", root),
            web.get("/page/commands", commands),
            web.get("/health", health),
            web.get("/v1/models", models),
            web.post("/v1/audio/transcriptions", transcriptions),
            web.post("/alarms/{id}", acknowledge),
        ]
    )
    add_static(app, Path(__file__).parent / "static")
    keep_other_sites_out(app, host, token)
    if token:
        admit_other_sites(app)
    app.middlewares.append(websockets)  # behind that guard
    return app


@web.middleware
async def _errors_as_json(request: web.Request, handler: Handler) -> web.StreamResponse:
    """In OpenAI's shape, which its clients show to their users."""
    try:
        return await handler(request)
    except web.HTTPNotFound:
        refusal = Refusal(Code.not_found, f"The routes are {_ROUTES}.")
    except web.HTTPForbidden:
        refusal = Refusal(Code.forbidden, "Another site's page, or another name for this host, needs --token.")
    except Refusal as error:
        refusal = error
    refusal.note(f"http:{request.remote}")
    status = _STATUSES[refusal.code]
    kind = "server_error" if status >= 500 else "invalid_request_error"
    body = {"error": {"message": refusal.text, "type": kind, "param": None, "code": refusal.code}}
    return web.json_response(body, status=status, headers={"WWW-Authenticate": "Bearer"} if status == 401 else None)
