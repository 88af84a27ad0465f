"""The board's address on Wi-Fi, and sockets that say who sent a datagram."""

import socket

import network

from .ports import Stream

TYPE_CHECKING = False
if TYPE_CHECKING:
    from interfaces import Bytes


def address() -> "str | None":
    """As a station, or else as an access point."""
    for interface in (network.STA_IF, network.AP_IF):
        wlan = network.WLAN(interface)
        if wlan.isconnected():
            return wlan.ifconfig()[0]
    return None


class Port(Stream):
    sender = ("", 0)

    def __init__(self, number: int, size: int) -> None:
        udp = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        try:
            udp.bind(("0.0.0.0", number))  # whatever address comes, and multicast too
            super().__init__(udp, size)
        except BaseException:
            udp.close()
            raise

    def read(self) -> "Bytes | None":
        if not self._ready():
            return None
        data, self.sender = self._source.recvfrom(self._size)
        return data

    def reply(self, data: "Bytes") -> None:
        self._source.sendto(data, self.sender)

    def set_member(self, group: bytes, interface: bytes, member: bool) -> None:
        option = socket.IP_ADD_MEMBERSHIP if member else socket.IP_DROP_MEMBERSHIP
        self._source.setsockopt(socket.IPPROTO_IP, option, group + interface)

    def close(self) -> None:
        self._source.close()
