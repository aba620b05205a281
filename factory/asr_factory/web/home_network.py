"""This machine's address on the home network. It is read from the interfaces, so no packet is sent."""

import socket
from ipaddress import IPv4Address, IPv4Network

from asr_factory.errors import InputError
from asr_factory.support.progress import log

# The private ranges (RFC 1918), in the order in which home routers favour them.
_RANGES = tuple(map(IPv4Network, ("192.168.0.0/16", "10.0.0.0/8", "172.16.0.0/12")))
# How the interfaces of containers, virtual machines and VPNs are named. A tablet seldom reaches those.
_VIRTUAL = ("docker", "br-", "veth", "virbr", "lxc", "lxd", "podman", "cni", "vbox", "vmnet", "tun", "utun", "wg", "zt")


def home_address(remedy: str) -> str:
    """The likeliest private IPv4 address. `remedy` says how to name another."""
    import psutil

    running = {name for name, status in psutil.net_if_stats().items() if status.isup}
    ranked = sorted(
        (name.lower().startswith(_VIRTUAL), rank, each.address)
        for name, addresses in psutil.net_if_addrs().items()
        for each in addresses
        for rank, private in enumerate(_RANGES)
        if name in running and each.family == socket.AF_INET and IPv4Address(each.address) in private
    )
    if not ranked:
        raise InputError("--https", "finds no home network on this machine", f"Connect it to one. {remedy}")
    best, *others = (address for _, _, address in ranked)
    if others:
        log.warning("Besides %s, this machine is also %s. %s", best, ", ".join(others), remedy)
    return best
