"""The WebSocket that carries Vosk's messages."""

import asyncio
import json
from contextlib import suppress
from functools import partial

from aiohttp import WSCloseCode, WSMessage, WSMsgType, web

from asr_factory.serving.connection_limiter import Place
from asr_factory.serving.refusal import Code, Refusal
from asr_factory.serving.service import Service
from asr_factory.serving.vosk_session import Answer, Session

_LINGER = 2.0  # seconds
_PROTOCOLS = ("ws",)  # Asterisk's module asks for it
_CLOSE_CODES = {Code.unavailable: WSCloseCode.TRY_AGAIN_LATER, Code.internal_error: WSCloseCode.INTERNAL_ERROR}


async def serve_vosk_client(service: Service, request: web.Request) -> web.WebSocketResponse:
    """Refusals come after the handshake, since a browser does not show a page why one failed."""
    client = f"vosk:{request.remote}"
    # aiohttp refuses a message of exactly its limit.
    too_large = service.limits.message_bytes + 1
    socket = web.WebSocketResponse(protocols=_PROTOCOLS, autoping=False, compress=False, max_msg_size=too_large)
    await socket.prepare(request)
    code, last_words = WSCloseCode.OK, None
    try:
        async with service.places.take() as place:
            bundle = service.catalogue.choose(request.query.get("model"), request.query.get("language"))
            session = Session(service, bundle, client)
            place.has_left = lambda: session.has_ended or not request.transport or request.transport.is_closing()
            try:
                await _converse(service, session, place, socket)
            finally:
                place.has_left = lambda: True
                await service.work(session.finish)  # a call for help counts, even if the line drops right after it
    except Refusal as refusal:
        refusal.note(client)
        code = _CLOSE_CODES.get(refusal.code, WSCloseCode.POLICY_VIOLATION)
        last_words = {"error": refusal.text, "code": refusal.code}
    try:
        async with asyncio.timeout(_LINGER):
            await _send(socket, last_words)
            await socket.close(code=code)
    except TimeoutError:
        if request.transport:
            request.transport.abort()
    return socket


async def _converse(service: Service, session: Session, place: Place, socket: web.WebSocketResponse) -> None:
    while not session.has_ended:
        async with place.waiting():
            message = await _receive(socket, service.limits.wait / 2)
            if message.type is WSMsgType.PING:
                with suppress(ConnectionError):
                    await socket.pong(message.data)
        if message.type in (WSMsgType.BINARY, WSMsgType.TEXT):
            answer = await service.work(partial(session.answer, message.data), session.seconds(message.data))
            async with place.waiting(to_answer=True):
                await _send(socket, answer)
        elif message.type is WSMsgType.ERROR:
            raise Refusal(Code.bad_request, f"The WebSocket broke: {message.data}")
        elif message.type not in (WSMsgType.PING, WSMsgType.PONG):
            return


async def _receive(socket: web.WebSocketResponse, quiet: float) -> WSMessage:
    """Vosk's server keeps a silent client for as long as it answers pings. A browser cannot send any of its own."""
    try:
        return await socket.receive(quiet)
    except TimeoutError:
        with suppress(ConnectionError):
            await socket.ping()
        return await socket.receive()


async def _send(socket: web.WebSocketResponse, answer: Answer | None) -> None:
    """What a client sent before it left is still heard."""
    if answer is not None and not socket.closed:
        with suppress(ConnectionError):
            await socket.send_str(json.dumps(answer, ensure_ascii=False).encode(errors="backslashreplace").decode())
