"""The board's address on Wi-Fi, a Node's sockets, and their multicast groups."""

import socket

import network
from micropython import const

from .inbox import Inbox

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from interfaces import Bytes
    from stream_interfaces import Address, Awaited, Capacity, LwipSocket, Splitter

# The radio lets ten multicast addresses through. lwIP joins a group whether it is one or not.
_GET_VARIABLE = const(262 << 1)
_MULTICAST_LIST = const(b"mcast_list\0")
_PLACES = const(10)
_COUNT_SIZE = const(4)
_MAC_SIZE = const(6)
_MAC_OF_239_255 = const(b"\x01\x00\x5e\x7f")


def _interface() -> "network.WLAN | None":
    """The station, or else the access point."""
    wlan = network.WLAN(network.STA_IF)
    if not wlan.isconnected():
        wlan = network.WLAN(network.AP_IF)
    return wlan if wlan.isconnected() else None


def is_connected() -> bool:
    return _interface() is not None


def address() -> "str | None":
    wlan = _interface()
    return wlan.ifconfig()[0] if wlan else None


def groups() -> "list[int]":
    answer = bytearray(_MULTICAST_LIST + bytes(_COUNT_SIZE + _PLACES * _MAC_SIZE))
    network.WLAN(network.STA_IF).ioctl(_GET_VARIABLE, answer)
    starts = [_COUNT_SIZE + place * _MAC_SIZE for place in range(min(answer[0], _PLACES))]
    macs = [bytes(answer[start : start + _MAC_SIZE]) for start in starts]
    return [(mac[4] << 8) | mac[5] for mac in macs if mac.startswith(_MAC_OF_239_255)]


class Sockets(Inbox):
    def __init__(self, capacity: "Capacity") -> None:
        super().__init__(capacity)
        self._by_port: "dict[int, LwipSocket]" = {}

    def open(self, port: int, first_size: "Splitter") -> None:
        udp: "LwipSocket" = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)  # type: ignore[assignment]
        self._by_port[port] = udp
        udp.bind(("0.0.0.0", port))  # whatever address comes, and multicast too
        self.add(udp, port, first_size)

    def trust(self, port: "int | None") -> None:
        self.trusted = self._by_port[port] if port else None

    def await_burst(self, protocol: "Awaited") -> None:
        pass  # the callback takes it

    def send(self, port: int, data: "Bytes", to: "Address") -> None:
        self._by_port[port].sendto(data, to)

    def set_member(self, group: bytes, interface: bytes, member: bool) -> None:
        option = socket.IP_ADD_MEMBERSHIP if member else socket.IP_DROP_MEMBERSHIP
        udp = next(iter(self._by_port.values()))  # to lwIP, a group belongs to no socket
        udp.setsockopt(socket.IPPROTO_IP, option, group + interface)

    def close(self) -> None:
        super().close()
        for udp in self._by_port.values():
            udp.close()
