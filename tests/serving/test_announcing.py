"""The responder is a mock: nothing is sent."""

import asyncio
from types import SimpleNamespace

import pytest

from asr_factory.errors import InputError
from asr_factory.events.publisher import Publisher
from asr_factory.serving.addresses import addresses
from asr_factory.serving.announcing import announcing, check_announceable
from asr_factory.serving.limits import Limits
from asr_factory.serving.server import listening
from asr_factory.serving.service import Service


@pytest.fixture
def responder(monkeypatch):
    class Responder:
        service, failure, is_closed = None, None, False

        def __init__(self, interfaces):
            Responder.interfaces = interfaces

        async def async_register_service(self, service, **_):
            if self.failure:
                raise self.failure
            Responder.service = service

        async def async_close(self):
            Responder.is_closed = True

    monkeypatch.setattr("zeroconf.asyncio.AsyncZeroconf", Responder)
    return Responder


@pytest.mark.parametrize("failure", [None, OSError("no multicast")])
def test_the_bound_port_is_announced_until_the_end_and_a_failure_stops_nothing(responder, catalogue, caplog, failure):
    async def serve():
        service = Service(catalogue, Limits(), Publisher())
        async with listening(service, addresses(None, "127.0.0.1:0"), None, announce=True) as (bound,):
            assert not responder.is_closed
            return bound

    responder.failure = failure
    bound, service = asyncio.run(serve()), responder.service
    assert responder.is_closed and ("not announced" in caplog.text) == bool(failure)
    if not failure:
        assert (service.type, service.port) == ("_wyoming._tcp.local.", bound.port)
        assert service.parsed_addresses() == responder.interfaces == ["127.0.0.1"]


def test_a_port_on_every_interface_is_announced_on_the_home_network(responder, monkeypatch):
    found = {"lo": "127.0.0.1", "docker0": "172.17.0.1", "eth0": "192.0.2.7", "eth1": ("fe80::1", 0, 2)}
    adapters = [SimpleNamespace(name=name, ips=[SimpleNamespace(ip=ip)]) for name, ip in found.items()]
    monkeypatch.setattr("ifaddr.get_adapters", lambda: adapters)
    monkeypatch.setattr("socket.gethostname", lambda: "Küche_" * 20)

    async def announce():
        async with announcing("0.0.0.0", 10300):
            pass

    asyncio.run(announce())
    assert responder.service.parsed_addresses() == ["192.0.2.7"] and len(responder.service.get_name()) <= 63


@pytest.mark.parametrize("flags", [(None, None), (None, "10300"), ("192.0.2.7:2700", None)])
def test_a_port_that_nobody_can_reach_is_not_announced(flags):
    with pytest.raises(InputError, match="--wyoming tcp://"):
        check_announceable(addresses(*flags))
