# As interfaces.pyi, for what only tm18xx.stream loads.

from collections.abc import Callable
from typing import Protocol

from interfaces import Bytes

class BuffersModule(Protocol):
    def word(self, data: Bytes, at: int) -> int: ...
    def matches(self, data: Bytes, at: int, expected: bytes) -> bool: ...
    def move(self, to: bytearray, at: int, source: Bytes, start: int, count: int) -> None: ...
    def clear(self, to: bytearray) -> None: ...

class Reader(Protocol):
    def read(self) -> Bytes | None: ...
    def close(self) -> None: ...

class PortsModule(Protocol):
    def reader_of(self, source: object, size: int) -> Reader: ...
    def ticks_ms(self) -> int: ...
    def ticks_diff(self, later: int, earlier: int) -> int: ...

class Port(Reader, Protocol):
    """A UDP socket on every address of the board. `close` closes it."""

    sender: tuple[str, int]  # of the datagram that was read last
    def reply(self, data: Bytes) -> None: ...
    def set_member(self, group: bytes, interface: bytes, member: bool) -> None:
        """Join or leave a multicast group, or raise OSError."""

class UdpModule(Protocol):
    @property
    def Port(self) -> Callable[[int, int], Port]:
        """For a port's number, and the longest datagram."""
    def address(self) -> str | None:
        """The board's own, or None while it is not connected."""
