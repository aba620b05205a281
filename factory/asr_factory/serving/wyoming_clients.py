"""Wyoming's speech-to-text events, as Home Assistant sends them. The client marks where an utterance ends."""

import asyncio
import io
from contextlib import suppress
from importlib.metadata import version
from typing import NamedTuple, cast

import numpy as np
import soundfile
from wyoming.asr import Transcript
from wyoming.error import Error
from wyoming.event import Event, async_read_event, async_write_event
from wyoming.info import AsrModel, AsrProgram, Attribution, Info
from wyoming.ping import Pong

from asr_factory.audio.reading import MAX_RATE, MIN_RATE
from asr_factory.serving.catalogue import Catalogue
from asr_factory.serving.connection_limiter import Place
from asr_factory.serving.limits import Limits
from asr_factory.serving.refusal import Code, Refusal, quoted
from asr_factory.serving.service import Service

_NAME = "asr-factory"
_LINGER = 2.0  # seconds


class _Format(NamedTuple):
    rate: int
    width: int  # bytes
    channels: int

    @classmethod
    def of(cls, event: Event) -> "_Format":
        stated = [event.data.get(key) for key in cls._fields]
        allowed = (range(MIN_RATE, MAX_RATE + 1), range(2, 5), range(1, 9))
        for key, value, known in zip(cls._fields, stated, allowed, strict=True):
            if not isinstance(value, int | float) or not known[0] <= value <= known[-1] or value % 1:
                raise Refusal(Code.bad_request, f"`{key}` cannot be {quoted(value)}. Give {known[0]} to {known[-1]}.")
        return cls(*(int(event.data[key]) for key in cls._fields))

    def seconds(self, audio: bytearray) -> float:
        return len(audio) / (self.rate * self.width * self.channels)

    def samples(self, audio: bytearray) -> np.ndarray:
        layout = {"samplerate": self.rate, "channels": self.channels, "subtype": f"PCM_{8 * self.width}"}
        return soundfile.read(io.BytesIO(audio), dtype="float32", format="RAW", endian="LITTLE", **layout)[0]


class _Conversation:
    def __init__(self, service: Service, client: str) -> None:
        self._service, self._client = service, client
        self._bundle, self._audio = service.catalogue.choose(), bytearray()
        self._format: _Format | None = None

    async def answer(self, event: Event) -> Event | None:
        """Unknown events are dropped, as the protocol asks."""
        match event.type:
            case "describe":
                return _info(self._service.catalogue).event()
            case "ping":
                return Pong(event.data.get("text")).event()
            case "transcribe":
                self._bundle = self._service.catalogue.choose(event.data.get("name"), event.data.get("language"))
            case "audio-start":
                self._audio, self._format = bytearray(), None
            case "audio-chunk":
                self._add(event)
            case "audio-stop":
                return (await self._transcript()).event()
        return None

    def _add(self, chunk: Event) -> None:
        stated, limits = _Format.of(chunk), self._service.limits
        if self._format not in (None, stated):
            raise Refusal(Code.bad_request, "The audio's format changed within an utterance.")
        self._format = stated
        self._audio += chunk.payload or b""
        limits.check_bytes(len(self._audio))
        limits.check_clip(stated.seconds(self._audio), stated.rate, stated.channels)

    async def _transcript(self) -> Transcript:
        service, bundle, audio, stated, text = self._service, self._bundle, self._audio, self._format, ""
        self._bundle, self._audio, self._format = service.catalogue.choose(), bytearray(), None
        if stated and audio:

            def transcribe() -> str:
                result = service.recognize(bundle, stated.samples(audio), stated.rate, self._client)
                return bundle.task.as_in_grammar(result.text) if bundle.task else result.text

            text = await service.work(transcribe, stated.seconds(audio))
        return Transcript(text, language=bundle.language)


def _info(catalogue: Catalogue) -> Info:
    """One program with all the bundles, since Home Assistant reads only the first."""
    maker = Attribution(_NAME, "")
    models = [AsrModel(each.name, maker, True, each.name, None, [each.language]) for each in catalogue.bundles]
    return Info(asr=[AsrProgram(_NAME, maker, True, "Offline recognition of commands", version(_NAME), models)])


class _BoundedReader:
    """The library would read as many bytes as a header claims."""

    def __init__(self, reader: asyncio.StreamReader, limits: Limits) -> None:
        self._reader, self._limits, self._has_ended = reader, limits, False

    async def readline(self) -> bytes:
        line = await self._reader.readline()
        self._has_ended = not line
        return line

    async def readexactly(self, count: int) -> bytes:
        self._limits.check_bytes(count)
        return await self._reader.readexactly(count)

    async def event(self) -> Event | None:
        with suppress(KeyError, TypeError, AttributeError, RecursionError):
            event = await async_read_event(cast(asyncio.StreamReader, self))
            if self._has_ended:
                return None
            if event and isinstance(event.data or {}, dict):
                return Event(event.type, event.data or {}, event.payload)
        raise Refusal(Code.bad_request, "That is not a Wyoming event.")


async def serve_wyoming_client(service: Service, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
    client = f"wyoming:{(writer.get_extra_info('peername') or [''])[0]}"
    try:
        try:
            async with service.places.take() as place:
                await _converse(_Conversation(service, client), place, _BoundedReader(reader, service.limits), writer)
            writer.close()
            await asyncio.wait_for(writer.wait_closed(), _LINGER)
        except Refusal as refusal:
            refusal.note(client)
            async with asyncio.timeout(_LINGER):
                await _refuse(refusal, reader, writer)
    except (OSError, EOFError, asyncio.CancelledError):
        pass  # the client has gone, or the server is going; asyncio would log a cancelled handler as a fault
    finally:
        writer.transport.abort()


async def _converse(talk: _Conversation, place: Place, reader: _BoundedReader, writer: asyncio.StreamWriter) -> None:
    while True:
        async with place.waiting():
            event = await reader.event()
        if event is None:
            return
        if answer := await talk.answer(event):
            try:
                async with place.waiting(to_answer=True):
                    await async_write_event(answer, writer)
            except UnicodeError as error:
                raise Refusal(Code.bad_request, "The text is not Unicode.") from error
        await asyncio.sleep(0)  # events that are already buffered would otherwise keep all other clients waiting


async def _refuse(refusal: Refusal, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
    """Closing with bytes unread would reset the connection, and the client might never see the reason."""
    await async_write_event(Error(refusal.text, refusal.code).event(), writer)
    writer.write_eof()
    while await reader.read(1 << 16):
        pass
