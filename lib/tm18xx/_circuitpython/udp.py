"""The board's address on Wi-Fi, and sockets that say who sent a datagram."""

import socketpool
import wifi

from .ports import Reader

TYPE_CHECKING = False
if TYPE_CHECKING:
    from interfaces import Bytes


def address() -> "str | None":
    """As a station, or else as an access point."""
    found = wifi.radio.ipv4_address or wifi.radio.ipv4_address_ap
    return str(found) if found else None


class Port(Reader):
    sender = ("", 0)

    def __init__(self, number: int, size: int) -> None:
        pool = socketpool.SocketPool(wifi.radio)
        udp = pool.socket(pool.AF_INET, pool.SOCK_DGRAM)
        try:
            udp.bind(("0.0.0.0", number))  # whatever address comes
            super().__init__(udp, size)
        except BaseException:
            udp.close()
            raise

    def _receive(self) -> int:
        size, self.sender = self._source.recvfrom_into(self._buffer)
        return size

    def reply(self, data: "Bytes") -> None:
        self._source.sendto(data, self.sender)

    def set_member(self, group: bytes, interface: bytes, member: bool) -> None:
        raise OSError("CircuitPython cannot join a group")

    def close(self) -> None:
        self._source.close()
