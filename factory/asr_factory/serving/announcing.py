"""Announcing the Wyoming port by zeroconf (mDNS), where Home Assistant looks for it."""

import re
import socket
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib.util import find_spec
from ipaddress import ip_address

from asr_factory.errors import InputError, install_remedy
from asr_factory.events.notices import log
from asr_factory.serving.addresses import WYOMING, Address
from asr_factory.web.server import is_loopback

_SERVICE_TYPE = "_wyoming._tcp.local."
_HOST_CHARACTERS = 40  # a DNS label has 63 at most
_VIRTUAL = ("docker", "br-", "veth", "virbr", "hassio", "podman", "tun", "utun", "wg", "tailscale")  # interfaces


def check_announceable(addresses: list[Address]) -> None:
    """Before the bundles are loaded."""
    if all(address.scheme != WYOMING.scheme or is_loopback(address.host) for address in addresses):
        remedy = f"Give this machine's address on the home network, as in --wyoming tcp://192.168.1.10:{WYOMING.port}."
        raise InputError("--announce", "has no Wyoming port that another machine can reach", remedy)
    if find_spec("zeroconf") is None:
        raise InputError("--announce", "needs zeroconf", install_remedy("home-assistant"))


@asynccontextmanager
async def announcing(host: str, port: int) -> AsyncIterator[None]:
    """`host` is the IP address that is bound. A failure is only logged: the port can still be entered by hand."""
    from zeroconf import Error
    from zeroconf.asyncio import AsyncServiceInfo, AsyncZeroconf

    # Home Assistant knows a service by its name, so that must be the same at each start.
    machine = re.sub(r"[^A-Za-z0-9]+", "-", socket.gethostname().partition(".")[0])[:_HOST_CHARACTERS]
    name, responder = f"asr-factory-{machine}-{port}", None
    try:
        try:
            hosts = _own_addresses(ip_address(host).version) if ip_address(host).is_unspecified else [host]
            if not hosts:
                raise OSError("this machine is on no network")
            responder = AsyncZeroconf(interfaces=hosts)
            service = AsyncServiceInfo(
                _SERVICE_TYPE, f"{name}.{_SERVICE_TYPE}", port, parsed_addresses=hosts, server=f"{name}.local."
            )
            await responder.async_register_service(service, allow_name_change=True)
        except (OSError, RuntimeError, Error) as error:
            log.warning("Wyoming is not announced (%r). Enter its address in Home Assistant.", error)
        yield
    finally:
        if responder:
            await responder.async_close()  # which withdraws the announcement


def _own_addresses(version: int) -> list[str]:
    """Home Assistant tries only one, so those of containers and VPNs are given only if there is no other."""
    import ifaddr

    found = [
        (adapter.name, ip_address(each.ip if isinstance(each.ip, str) else each.ip[0]))
        for adapter in ifaddr.get_adapters()
        for each in adapter.ips
    ]
    usable = [(name, ip) for name, ip in found if ip.version == version and not (ip.is_loopback or ip.is_link_local)]
    return [str(ip) for name, ip in usable if not name.lower().startswith(_VIRTUAL)] or [str(ip) for _, ip in usable]
