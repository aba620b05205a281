"""Opening the ports, and closing them without losing what was said."""

import asyncio
import os
import signal
from collections.abc import AsyncIterator, Callable, Sequence
from contextlib import AsyncExitStack, asynccontextmanager, suppress
from functools import partial
from ssl import SSLContext

from aiohttp import web

from asr_factory.errors import InputError
from asr_factory.events.notices import log
from asr_factory.serving.addresses import WYOMING, Address
from asr_factory.serving.announcing import announcing
from asr_factory.serving.routes import make_app
from asr_factory.serving.service import Service
from asr_factory.serving.wyoming_clients import serve_wyoming_client
from asr_factory.web.server import is_loopback


async def run(
    service: Service,
    addresses: Sequence[Address],
    token: str | None,
    on_ready: Callable[[list[Address]], None],
    tls: SSLContext | None = None,
    announce: bool = False,
) -> None:
    """Serves until it is interrupted or terminated."""
    stop = asyncio.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        with suppress(NotImplementedError):  # on Windows
            asyncio.get_running_loop().add_signal_handler(number, stop.set)
    async with listening(service, addresses, token, tls, announce) as bound:
        on_ready(bound)
        await stop.wait()


@asynccontextmanager
async def listening(
    service: Service,
    addresses: Sequence[Address],
    token: str | None,
    tls: SSLContext | None = None,
    announce: bool = False,
) -> AsyncIterator[list[Address]]:
    """Yields the addresses, with the ports that were chosen for any 0."""
    async with AsyncExitStack() as stack:
        stack.callback(service.close)
        bound = []
        for address in addresses:
            try:
                is_http = address.scheme != WYOMING.scheme
                port = await (
                    _http(service, address, token, tls, stack)
                    if is_http
                    else _wyoming(service, address, announce, stack)
                )
            except (OSError, UnicodeError) as error:
                number = getattr(error, "errno", None) or 0
                cause = f"cannot be listened on ({os.strerror(number) if number > 0 else error})"
                raise InputError(str(address), cause, "Give a free port, and an address of this machine.") from error
            bound.append(address._replace(port=port))
            _warn_if_open(bound[-1], token)
        stack.push_async_callback(service.places.close)
        yield bound


def _warn_if_open(address: Address, token: str | None) -> None:
    is_wyoming = address.scheme == WYOMING.scheme
    if is_loopback(address.host):
        if is_wyoming and token:
            log.warning("The token does not cover Wyoming: any program on this machine can use %s.", address)
    elif is_wyoming:
        cause = "The token does NOT cover Wyoming" if token else "Wyoming has no token"
        log.warning("Whoever can reach %s can give commands. %s, so limit it with a firewall.", address, cause)
    elif not token:
        log.warning("Whoever can reach %s can give commands. Set --token.", address)


async def _http(
    service: Service, address: Address, token: str | None, tls: SSLContext | None, stack: AsyncExitStack
) -> int:
    runner = web.AppRunner(
        make_app(service, address.host, token),
        access_log=None,  # an address may hold the token
        logger=log.logger.getChild("http"),
        keepalive_timeout=service.limits.wait,
        shutdown_timeout=3,
    )
    await runner.setup()
    stack.push_async_callback(runner.cleanup)
    await web.TCPSite(runner, address.host, address.port, ssl_context=tls).start()
    return runner.addresses[0][1]


async def _wyoming(service: Service, address: Address, announce: bool, stack: AsyncExitStack) -> int:
    server = await asyncio.start_server(partial(serve_wyoming_client, service), address.host, address.port)
    stack.callback(server.close)
    host, port, *_ = server.sockets[0].getsockname()
    if announce:
        await stack.enter_async_context(announcing(host, port))
    return port
