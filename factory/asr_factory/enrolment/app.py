"""The page's routes. They are not a public interface."""

import asyncio
import tempfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from aiohttp import web

from asr_factory.audio.reading import open_audio, read_audio
from asr_factory.enrolment.collection import Collection
from asr_factory.enrolment.outcome import summary
from asr_factory.enrolment.page import MAX_SECONDS, render_page
from asr_factory.enrolment.sitting import Sitting
from asr_factory.errors import InputError
from asr_factory.files.temporary import temporary_folder
from asr_factory.support.progress import log
from asr_factory.web.https import Https
from asr_factory.web.server import add_static, has_token, serving

_MAX_BYTES = (MAX_SECONDS + 1) * 192_000 * 2  # 16 bits at the highest rate of a sound card

T = TypeVar("T")
OnReport = Callable[[dict[str, Any]], None]


class Routes:
    def __init__(self, sitting: Sitting | Collection, on_report: OnReport, address_lasts: bool = True) -> None:
        self.closed = asyncio.Event()
        self._sitting, self._on_report, self._page = sitting, on_report, render_page(sitting.language, address_lasts)
        self._worker = ThreadPoolExecutor(1)  # one, so that no take is saved while the folder is being adapted on
        self._adapting: asyncio.Task[None] | None = None
        self._failure: str | None = None

    def app(self) -> web.Application:
        app = web.Application()
        app.add_routes(
            [
                web.get("/", self._show_page),
                web.get("/state", self._state),
                web.get("/takes/{name}", self._play),
                web.put("/takes/{name}", self._take),
                web.post("/adapt", self._start_adapting),
                web.post("/next-speaker", self._next_speaker),
                web.post("/close", self._close),
            ]
        )
        add_static(app, Path(__file__).parent / "static")
        app.on_cleanup.append(self._clean_up)
        return app

    async def _show_page(self, _: web.Request) -> web.Response:
        return web.Response(text=self._page, content_type="text/html")

    async def _state(self, _: web.Request) -> web.Response:
        sitting, recorded = self._sitting, self._sitting.recorded
        prompts = [
            {"name": name, "text": prompt["text"], "kind": prompt["kind"], "recorded": name in recorded}
            for name, prompt in sitting.prompts.items()
        ]
        return web.json_response(
            {
                "prompts": prompts,
                "collected": sitting.totals() if isinstance(sitting, Collection) else None,
                "adapting": self._adapting is not None,
                "failure": self._failure,
                "report": sitting.report and summary(sitting.report),
                "output": str(sitting.output),
                "folder": str(sitting.recordings.folder),
            }
        )

    async def _play(self, request: web.Request) -> web.StreamResponse:
        return web.FileResponse(self._sitting.recordings.audio(self._name(request)))

    async def _take(self, request: web.Request) -> web.Response:
        name, body = self._name(request), await request.clone(client_max_size=_MAX_BYTES).read()
        try:
            samples = await self._work(lambda: _samples(body))
        except InputError as error:
            raise web.HTTPBadRequest(text=f"The take {error.cause}.") from error
        except OSError as error:
            raise _fault_of_ours(f"The take cannot be stored ({error.strerror}). Check the free space.") from error
        try:
            fault = await self._work(lambda: self._sitting.offer(name, samples))
        except InputError as error:
            raise _fault_of_ours(str(error)) from error
        return web.json_response({"fault": fault and fault.kind})

    async def _start_adapting(self, request: web.Request) -> web.Response:
        """The work outlives the request, so that a closed tab does not stop it."""
        if not isinstance(self._sitting, Sitting):
            raise web.HTTPNotFound(text="This page collects a corpus. Load it again.")
        if self._adapting is None:
            self._failure, self._adapting = None, asyncio.create_task(self._adapt(self._sitting))
        return await self._state(request)

    async def _adapt(self, sitting: Sitting) -> None:
        try:
            self._on_report(await self._work(sitting.finish))
        except Exception as error:  # the person is waiting, so even a fault of ours must reach the page
            self._failure = str(error) or repr(error)
            log.warning("%s", self._failure if isinstance(error, InputError) else repr(error))
        finally:
            self._adapting = None

    async def _next_speaker(self, request: web.Request) -> web.Response:
        if not isinstance(self._sitting, Collection):
            raise web.HTTPNotFound(text="This page records one person. Load it again.")
        try:
            await self._work(self._sitting.next_speaker)
        except InputError as error:
            raise _fault_of_ours(str(error)) from error
        return await self._state(request)

    async def _close(self, _: web.Request) -> web.Response:
        self.closed.set()
        return web.json_response({})

    async def _clean_up(self, _: web.Application) -> None:
        self._worker.shutdown(wait=False, cancel_futures=True)

    def _name(self, request: web.Request) -> str:
        if request.match_info["name"] not in self._sitting.prompts:
            raise web.HTTPNotFound(text="The sentences have changed. Load the page again.")
        return request.match_info["name"]

    async def _work(self, job: Callable[[], T]) -> T:
        return await asyncio.get_running_loop().run_in_executor(self._worker, job)


def _fault_of_ours(message: str) -> web.HTTPException:
    log.warning("%s", message)
    return web.HTTPInternalServerError(text=message.encode(errors="backslashreplace").decode())  # it may name a file


def _samples(body: bytes) -> np.ndarray:
    """Through a file, so that a take is read and checked as all other audio is."""
    with temporary_folder(Path(tempfile.gettempdir())) as folder:
        path = folder / "take.wav"
        path.write_bytes(body)
        with open_audio(path, MAX_SECONDS + 1) as recording:
            if recording.seconds() > MAX_SECONDS + 1:
                raise InputError(path, f"is longer than {MAX_SECONDS} seconds")
        return read_audio(path).samples


async def run(
    sitting: Sitting | Collection,
    host: str,
    port: int,
    https: Https | None,
    on_ready: Callable[[str], None],
    on_report: OnReport,
) -> None:
    """Serves the page until its last button is pressed."""
    routes = Routes(sitting, on_report, address_lasts=port != 0 and not has_token(host, https))
    async with serving(routes.app(), host, port, https) as address:
        on_ready(address)
        await routes.closed.wait()
