"""Where the live page listens, and the address that reaches it. Nothing here sends a packet."""

import errno
import socket
from ipaddress import IPv4Address

import psutil

from rotabend.errors import InputError
from rotabend.language.message import say

LOOPBACK = "127.0.0.1"
EVERY_INTERFACE = "0.0.0.0"
# Adapters of containers, virtual machines and VPNs, which a phone seldom reaches.
_VIRTUAL = ("docker", "br-", "bridge", "veth", "vir", "vbox", "vmnet", "vmware", "tun", "utun", "tap", "wg")


def lan_addresses() -> list[str]:
    """This PC's IPv4 addresses, the likeliest to be reached by a phone first."""
    up = {name for name, state in psutil.net_if_stats().items() if state.isup}
    ranked = []
    for name, entries in psutil.net_if_addrs().items():
        for entry in entries:
            if name not in up or entry.family != socket.AF_INET:
                continue
            address = IPv4Address(entry.address)
            virtual = name.lower().startswith(_VIRTUAL) or entry.address == "192.168.56.1"  # VirtualBox's
            if not (address.is_loopback or address.is_link_local):
                ranked.append((virtual, not address.is_private, address))
    if not ranked:
        raise InputError(
            say("This PC is on no network, so phones cannot reach it: connect it to their Wi-Fi.")
        )
    return [str(address) for *_, address in sorted(ranked)]


def listen(host: str, port: int) -> socket.socket:
    """A listening socket. Port 0 takes any free one. Raises InputError if the port is busy or forbidden."""
    try:
        return socket.create_server((host, port), backlog=512)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            problem = say("Network port {port} is in use by another program: choose another.", port=port)
        else:
            problem = say("Network port {port} is not open to you: choose another.", port=port)
        raise InputError(problem) from error
