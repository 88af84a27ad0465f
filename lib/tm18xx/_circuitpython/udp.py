"""The board's address on Wi-Fi, and a Node's sockets."""

import select

import socketpool
import wifi
from micropython import const

from .ports import ticks_diff, ticks_ms

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

    from interfaces import Bytes
    from stream_interfaces import Address, Awaited, Capacity, Splitter

_PRESUMED = const(0)  # as a sender's port
_UNKNOWN = const(1000)  # as a burst's length: more than any picture's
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
        self._usual_length = _UNKNOWN  # of a burst, in datagrams
        self._was_short = False  # whether the last one had fewer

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
        host = self.sender[0] if self.sender and self.port == protocol.PORT else protocol.host
        self.port, self.sender = protocol.PORT, (host, _PRESUMED)  # if it ends too soon to ask
        # To ask who sent it takes so long that only one more datagram survives.
        ask_at = min(self._usual_length, count) - 1
        results = self._take_burst(rooms, ask_at)
        if len(results) > ask_at:
            results[ask_at], self.sender = results[ask_at]
        self._unread = [room[:size] for room, size in zip(rooms, results)]
        if results:
            self._learn(len(results))

    def _take_burst(self, rooms: "list[memoryview]", ask_at: int) -> "list[Any]":
        """What each read returned."""
        udp = self._by_port[self.port]
        wait = self._pollers[self.port].ipoll  # type: ignore[attr-defined]
        reads: "list[Any]" = [udp.recv_into] * len(rooms)
        reads[ask_at] = udp.recvfrom_into
        results: "list[Any]" = [None] * len(rooms)
        ms = _PICTURE_MS
        for index in range(len(rooms)):
            read, room = reads[index], rooms[index]
            for _ in wait(ms):
                results[index] = read(room)
                break
            else:
                return results[:index]
            ms = _BURST_MS
        return results

    def _learn(self, length: int) -> None:
        is_short = length < self._usual_length
        if self._was_short or not is_short:  # a single short one may be chance
            self._usual_length = length
        self._was_short = is_short
        if length > 1:
            self._tries_left = _TRIES_ONCE_IT_HELPED
        else:
            self._tries_left, self._last_try = self._tries_left - 1, ticks_ms()

    def _is_resting(self) -> bool:
        if not self._tries_left and ticks_diff(ticks_ms(), self._last_try) > _REST_MS:
            self._tries_left = _TRIES
        return not self._tries_left

    def trust(self, port: "int | None") -> None:
        pass

    def send(self, port: int, data: "Bytes", to: "Address") -> None:
        self._by_port[port].sendto(data, to)

    def set_member(self, group: bytes, interface: bytes, member: bool) -> None:
        raise OSError("CircuitPython cannot join a group")

    def close(self) -> None:
        for udp in self._by_port.values():
            udp.close()
