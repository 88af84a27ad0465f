# As interfaces.pyi, for what only tm18xx.stream loads.

from collections.abc import Callable
from typing import Protocol, TypeAlias

from interfaces import Bytes

Address: TypeAlias = tuple[str, int]
# Given datagrams that were run together from `start` to `end`, the size of the first one.
Splitter: TypeAlias = Callable[[bytearray, int, int], int]

class Capacity(Protocol):
    longest: int  # bytes of a datagram or of one read
    packets: int  # of a picture
    packet_size: int
    burst: int  # bytes that may have to wait

class Awaited(Protocol):
    PORT: int
    host: str | None
    def capacity(self) -> Capacity: ...

class Pollable(Protocol):
    @property
    def first_size(self) -> Splitter | None: ...
    def capacity(self) -> Capacity: ...

class BuffersModule(Protocol):
    def word(self, data: Bytes, at: int) -> int: ...
    def matches(self, data: Bytes, at: int, expected: bytes | bytearray) -> bool: ...
    def move(self, to: bytearray, at: int, source: Bytes, start: int, count: int) -> None: ...
    def clear(self, to: bytearray) -> None: ...

class Readable(Protocol):
    def read(self) -> Bytes | None:
        """One datagram or the bytes that are waiting, or None. They last until the next call."""
    def close(self) -> None: ...

class Reader(Readable, Protocol):
    def rest(self) -> bool:
        """Take nothing from the source until the next `read`. True if it can hold unread data."""

class PortsModule(Protocol):
    def reader_of(self, source: object, capacity: Capacity, first_size: Splitter | None) -> Reader:
        """With no `first_size`, the protocol is a stream of bytes."""
    def ticks_ms(self) -> int: ...
    def ticks_diff(self, later: int, earlier: int) -> int: ...

class Sockets(Readable, Protocol):
    """UDP sockets on every address of the board, read as one. `close` closes them."""

    port: int  # that the last datagram came to
    # The same one's. It is None on a trusted port. Where there was no time to ask, it is presumed
    # to be the last host that was named, and has port 0.
    sender: Address | None
    def open(self, port: int, first_size: Splitter) -> None: ...
    def trust(self, port: int | None) -> None:
        """Name the one port where a sender streams whose address need not be asked for."""
    def await_burst(self, protocol: Awaited) -> None:
        """Wait a little for one, on a firmware that would otherwise lose most of it."""
    def send(self, port: int, data: Bytes, to: Address) -> None: ...
    def set_member(self, group: bytes, interface: bytes, member: bool) -> None:
        """Join or leave a multicast group, or raise OSError."""

class UdpModule(Protocol):
    @property
    def Sockets(self) -> Callable[[Capacity], Sockets]: ...
    def is_connected(self) -> bool: ...
    def address(self) -> str | None:
        """The board's own, or None while it is not connected."""
    def groups(self) -> list[int]:
        """The last two bytes of each group in 239.255 that the radio lets through."""

class LwipSocket(Protocol):
    """MicroPython's."""

    def bind(self, address: Address) -> None: ...
    def setblocking(self, on: bool) -> None: ...
    def setsockopt(self, level: int, option: int, value: object) -> None: ...
    def readinto(self, buffer: memoryview) -> int | None: ...
    def recvfrom(self, size: int, flags: int = 0) -> tuple[bytes, Address]: ...
    def sendto(self, data: Bytes, to: Address) -> int: ...
    def fileno(self) -> int: ...
    def close(self) -> None: ...
