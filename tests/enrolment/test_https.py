import asyncio
import socket
from types import SimpleNamespace

import psutil
import pytest
from aiohttp import ClientSession, Fingerprint, web

from asr_factory import InputError
from asr_factory.web import https, server


@pytest.fixture
def interfaces(monkeypatch):
    """Gives this machine made-up interfaces. No socket can be opened meanwhile, so no packet is sent."""

    def pretend(down=(), **addresses):
        families = {name: socket.AF_INET6 if ":" in address else socket.AF_INET for name, address in addresses.items()}
        listed = {name: [SimpleNamespace(family=families[name], address=addresses[name])] for name in addresses}
        monkeypatch.setattr(psutil, "net_if_addrs", lambda: listed)
        monkeypatch.setattr(psutil, "net_if_stats", lambda: {n: SimpleNamespace(isup=n not in down) for n in listed})
        monkeypatch.delattr(socket, "socket")

    return pretend


@pytest.mark.parametrize(("host", "listened_on"), [(None, "10.0.0.7"), ("0.0.0.0", "0.0.0.0")])
def test_the_home_network_wins_over_bridges_and_unplugged_cables(interfaces, caplog, host, listened_on):
    interfaces(["eth0"], lo="127.0.0.1", eth0="192.168.1.2", virbr0="192.168.122.1", wlan0="10.0.0.7", six="fe80::1")
    prepared = https.prepare_https(host, "--host")
    assert (prepared.host, server.origin(prepared.host, 1, prepared)) == (listened_on, "https://10.0.0.7:1")
    assert "also 192.168.122.1. --host chooses" in caplog.text


def test_a_public_address_is_never_chosen(interfaces):
    interfaces(lo="127.0.0.1", eth0="203.0.113.5")
    with pytest.raises(InputError, match=r"no home network.*--host"):
        https.prepare_https(None, "--host")


def test_a_missing_extra_or_a_bad_name_is_explained(monkeypatch):
    with pytest.raises(InputError, match=r"^--host: cannot be"):
        https.prepare_https("a..b", "--host")
    monkeypatch.setattr(https, "find_spec", lambda name: None if name == "segno" else name)
    with pytest.raises(InputError, match=r'needs segno.*pip install "\.\[https\]"'):
        https.prepare_https("127.0.0.1", "--host")


def test_the_printed_fingerprint_is_served_and_the_token_is_needed():
    prepared, app = https.prepare_https("127.0.0.1", "--host"), web.Application()
    pinned = Fingerprint(bytes.fromhex(prepared.fingerprint.replace(":", "")))

    async def hello(_):
        return web.Response()

    async def visit():
        async with server.serving(app, "127.0.0.1", 0, prepared) as address, ClientSession() as client:
            origin = address.rsplit("/", 2)[0]
            return [(await client.get(url, ssl=pinned)).status for url in (address, f"{origin}/", f"{origin}/other/")]

    app.router.add_get("/", hello)
    assert asyncio.run(visit()) == [200, 404, 404]
