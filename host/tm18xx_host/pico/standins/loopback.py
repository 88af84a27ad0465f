"""The virtual Pico's UDP sockets. They keep to the host's loopback, whatever a script asks for.

As on a board, a socket keeps only a few datagrams while the script does something else. They
come no faster than a radio would bring them.
"""

import errno
import select
import socket
from collections import deque
from contextlib import suppress
from functools import partial
from weakref import WeakKeyDictionary, ref

from tm18xx_host.pico.standins import current

ADDRESS = "127.0.0.1"
AF_INET, SOCK_STREAM, SOCK_DGRAM = 2, 1, 2
Datagram = tuple[bytes, tuple[str, int]]

# Each Pico's multicast groups, once for every join. They outlive a socket and a soft reset.
groups: WeakKeyDictionary[object, list[bytes]] = WeakKeyDictionary()

_LONGEST = 65_535
_LISTEN_SECONDS = 0.001  # how often the host's socket is looked at


def air_seconds(size: int) -> float:
    """An assumption: a datagram and its headers at 24 Mbit/s, and 0.15 ms to get the channel."""
    return (size + 76) * 8 / 24e6 + 0.00015


class Socket:
    """What both firmwares' sockets have."""

    depth = 1  # of the queue

    def __init__(self, family: int = AF_INET, kind: int = SOCK_STREAM, protocol: int = 0) -> None:
        if (family, kind) != (AF_INET, SOCK_DGRAM):
            raise OSError("the virtual Pico has only AF_INET, with SOCK_DGRAM or SOCK_STREAM")
        self._pico = current()
        self._queue: deque[Datagram] = deque()
        self._udp = udp = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        self.fileno, self.close = udp.fileno, udp.close
        self.setblocking, self.settimeout = udp.setblocking, udp.settimeout
        self._pico.on_reset.append(udp.close)

    def __del__(self) -> None:
        if hasattr(self, "_udp"):
            self._udp.close()

    def bind(self, address: tuple[str, int]) -> None:
        self._udp.bind((ADDRESS, address[1]))
        self._listen_in(_LISTEN_SECONDS)

    def sendto(self, data: bytes, address: tuple[str, int]) -> int:
        if address[0] != ADDRESS:
            raise OSError(errno.EHOSTUNREACH, f"the virtual Pico reaches only {ADDRESS}")
        if not self._udp.getsockname()[1]:  # or the host would bind it to every address
            self.bind((ADDRESS, 0))
        return self._udp.sendto(data, address)

    def setsockopt(self, level: int, option: int, value: object) -> None:
        """Nothing reaches the host: no group is joined, and no broadcast allowed."""

    @property
    def in_waiting(self) -> bool:  # for `select`
        if not self._queue and (datagram := self._from_host()):
            self._queue.append(datagram)
        return bool(self._queue)

    def _from_host(self) -> Datagram | None:
        """One that the host already has."""
        with suppress(BlockingIOError):
            if self.fileno() >= 0 and select.select([self._udp], [], [], 0)[0]:
                return self._receive()
        return None

    def _receive(self) -> Datagram:
        """Whole, as Windows refuses to cut one.

        Windows also has a number of its own for EAGAIN, and reports here that an earlier datagram
        found no listener.
        """
        try:
            return self._udp.recvfrom(_LONGEST)
        except (BlockingIOError, ConnectionResetError):
            raise OSError(errno.EAGAIN, "EAGAIN") from None

    def _next(self) -> Datagram:
        """The first in the queue, where it stays. This may wait, as the socket is set to."""
        if not self._queue:
            self._queue.append(self._receive())
        return self._queue[0]

    def _queued(self) -> None:
        """A datagram has come while the script was not asking."""

    def _listen_in(self, seconds: float) -> None:
        # The timer must not keep a socket that the script has let go of.
        self._pico.timers[partial(Socket._listen, ref(self))] = self._pico.seconds + seconds

    @staticmethod
    def _listen(weak: "ref[Socket]") -> None:
        self = weak()
        if self is None or self.fileno() < 0:
            return
        datagram = self._from_host()
        if datagram is None:
            self._listen_in(_LISTEN_SECONDS)
            return
        self._listen_in(air_seconds(len(datagram[0])))
        if len(self._queue) < self.depth:
            self._queue.append(datagram)
            self._queued()
