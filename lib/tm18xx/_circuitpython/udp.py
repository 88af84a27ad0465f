"""The board's address on Wi-Fi, and a Node's sockets."""

import select

import socketpool
import wifi
from micropython import const

from .ports import ticks_diff, ticks_ms

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from interfaces import Bytes
    from stream_interfaces import Address, Awaited, Capacity, Splitter

_PRESUMED = const(0)  # as a sender's port
_RIVAL_MS = const(10_000)  # for so long after another host's levels, no sender is presumed
_LONGEST_QUESTION = const(24)  # of discovery
_BURST_MS = const(2)  # a pause this long ends a burst
_PICTURE_MS = const(50)  # from one burst to the next, at 20 pictures a second

# Waiting holds the program up, and gains nothing where each burst is a single datagram.
_TRIES = const(3)  # such bursts, before it is left off for a while
_TRIES_ONCE_IT_HELPED = const(1000)
_REST_MS = const(5000)


def is_connected() -> bool:
    return address() is not None


def address() -> "str | None":
    """As a station, or else as an access point."""
    found = wifi.radio.ipv4_address or wifi.radio.ipv4_address_ap
    return str(found) if found else None


def groups() -> "list[int]":
    return []


class Sockets:
    """A socket keeps one datagram, and a burst leaves some 0.1 ms to read it before the next.

    There is no callback, so a burst comes whole only to a program that is already waiting.
    """

    def __init__(self, capacity: "Capacity") -> None:
        self.sender: "Address | None" = None
        self.port = 0
        self._by_port: "dict[int, socketpool.Socket]" = {}
        self._ports: "dict[socketpool.Socket, int]" = {}
        self._pollers: "dict[int, select.poll]" = {}
        self._poller = select.poll()  # for them all
        self._store = memoryview(bytearray(max(capacity.burst, capacity.longest)))
        self._unread: "list[memoryview]" = []
        self._tries_left, self._last_try = _TRIES, 0
        self._rival_heard: "int | None" = None

    def open(self, port: int, first_size: "Splitter") -> None:
        pool = socketpool.SocketPool(wifi.radio)
        self._by_port[port] = udp = pool.socket(pool.AF_INET, pool.SOCK_DGRAM)
        udp.bind(("0.0.0.0", port))  # whatever address comes
        udp.setblocking(False)
        self._ports[udp], self._pollers[port] = port, select.poll()
        self._pollers[port].register(udp, select.POLLIN)
        self._poller.register(udp, select.POLLIN)

    def read(self) -> "Bytes | None":
        if self._unread:
            return self._unread.pop(0)
        for udp, _ in self._poller.ipoll(0):  # type: ignore[attr-defined]
            size, self.sender = udp.recvfrom_into(self._store)
            self.port = self._ports[udp]
            return self._store[:size]
        return None

    def await_burst(self, protocol: "Awaited") -> None:
        if self._unread or self._is_resting():
            return
        picture = protocol.capacity()
        size = picture.packet_size
        count = min(picture.packets, len(self._store) // size)
        if count < 2 or not protocol.host:
            return
        rooms = [self._store[at : at + size] for at in range(0, count * size, size)]
        self.port, self.sender = protocol.PORT, self._presumed(protocol.host)
        sizes = self._take_burst(self._by_port[self.port], rooms)
        if sizes[-1] > _LONGEST_QUESTION and self.sender and self.sender[0] != protocol.host:
            self._rival_heard = ticks_ms()
        self._unread = [room[:size] for room, size in zip(rooms, sizes) if size]
        if len(self._unread) > 1:
            self._tries_left = _TRIES_ONCE_IT_HELPED
        elif self._unread:
            self._tries_left, self._last_try = self._tries_left - 1, ticks_ms()

    def _presumed(self, host: str) -> "Address | None":
        """Who sent a burst that ends too soon to ask."""
        if self._rival_heard is not None and ticks_diff(ticks_ms(), self._rival_heard) < _RIVAL_MS:
            return None
        return host, _PRESUMED

    def _is_resting(self) -> bool:
        if not self._tries_left and ticks_diff(ticks_ms(), self._last_try) > _REST_MS:
            self._tries_left = _TRIES
        return not self._tries_left

    def _take_burst(self, udp: "socketpool.Socket", rooms: "list[memoryview]") -> "list[int]":
        """There is time to ask who sent it only at the last datagram, if that comes."""
        sizes, ms = [0] * len(rooms), _PICTURE_MS
        wait, take = self._pollers[self.port].ipoll, udp.recv_into  # type: ignore[attr-defined]
        for index in range(len(rooms) - 1):
            room = rooms[index]
            for _ in wait(ms):
                sizes[index] = take(room)
                break
            else:
                return sizes
            ms = _BURST_MS
        for _ in wait(ms):
            sizes[-1], self.sender = udp.recvfrom_into(rooms[-1])
            break
        return sizes

    def trust(self, port: "int | None") -> None:
        pass

    def send(self, port: int, data: "Bytes", to: "Address") -> None:
        self._by_port[port].sendto(data, to)

    def set_member(self, group: bytes, interface: bytes, member: bool) -> None:
        raise OSError("CircuitPython cannot join a group")

    def close(self) -> None:
        for udp in self._by_port.values():
            udp.close()
