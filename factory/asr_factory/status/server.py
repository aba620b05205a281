"""The status page's routes, served by a thread beside the listening loop."""

import asyncio
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from aiohttp import web

from asr_factory.dialogue.speaker import Speaker
from asr_factory.events.alarms import Alarm
from asr_factory.events.publisher import Publisher
from asr_factory.status.address import Address
from asr_factory.status.journal import Journal
from asr_factory.status.page import alarm_page, status_page
from asr_factory.support.progress import log
from asr_factory.web.guards import guard
from asr_factory.web.server import add_static

_CLOSING = 1.0  # seconds


def status_app(
    publisher: Publisher, journal: Journal, source: str, speaker: Speaker | None, path: str = "/"
) -> web.Application:
    """There is no `speaker` without the dialogue. The status is at `path`; an alarm's secret is its own random id."""
    has_token = path != "/"

    def alarm_of(request: web.Request) -> Alarm:
        if not (alarm := publisher.alarm()) or alarm.id != request.match_info["id"]:
            raise web.HTTPNotFound(text="This alarm is not the box's latest. Its status page shows that one.")
        return alarm

    async def show_status(_: web.Request) -> web.Response:
        parts = [(source, "Gives sound" if publisher.hears else "Gives no sound. Is it muted or unplugged?")]
        parts += [(speaker.name, str(speaker.fault or "No fault so far"))] if speaker else []
        return _html(status_page(publisher, journal, parts, "../" if has_token else ""))

    async def show_alarm(request: web.Request) -> web.Response:
        """It changes nothing, since messengers fetch a link to preview it."""
        return _html(alarm_page(publisher.options.box_name, alarm_of(request), links_to_status=not has_token))

    async def acknowledge(request: web.Request) -> web.Response:
        publisher.acknowledge(alarm_of(request).id, request.query.get("by") or f"the status page at {request.remote}")
        return await show_alarm(request)

    app = web.Application()
    app.router.add_get(path, show_status)
    app.router.add_get("/alarms/{id}", show_alarm)
    app.router.add_post("/alarms/{id}", acknowledge)
    add_static(app, Path(__file__).parent / "static")
    return app


def _html(text: str) -> web.Response:
    return web.Response(body=text.encode(errors="replace"), content_type="text/html", charset="utf-8")


def _is_from_program(request: web.Request) -> bool:
    """A browser states the origin of every POST. A program need not: it has to know the alarm's id."""
    return request.method == "POST" and "Origin" not in request.headers


@contextmanager
def serving_status(address: Address, app: web.Application) -> Iterator[None]:
    guard(app, address.host, _is_from_program)
    loop, runner = asyncio.new_event_loop(), web.AppRunner(app, access_log=None, shutdown_timeout=_CLOSING)
    loop.run_until_complete(runner.setup())
    loop.run_until_complete(web.SockSite(runner, address.socket).start())

    def run() -> None:
        loop.run_forever()
        loop.run_until_complete(runner.cleanup())
        loop.close()

    thread = threading.Thread(target=run, name="status", daemon=True)
    thread.start()
    log.info("The status page is at %s", address.url)
    try:
        yield
    finally:
        loop.call_soon_threadsafe(loop.stop)
        thread.join(2 * _CLOSING)
