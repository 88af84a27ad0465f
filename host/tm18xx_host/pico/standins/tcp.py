"""The virtual Pico's TCP clients. They reach the host's loopback, and refuse any other address.

The peer lives in the host's time. So a wait takes as long on the host as on the virtual Pico.
"""

import errno
import select
import socket
from math import inf
from typing import Any

from tm18xx_host.pico.standins import current
from tm18xx_host.pico.standins.loopback import ADDRESS, AF_INET, SOCK_STREAM

_LOOK_SECONDS, _TURN_SECONDS = 50e-6, 0.002
_CONNECT_SECONDS = 2  # on loopback, only a listener with a full queue takes any time


def dispatch(udp: type, family: int = AF_INET, kind: int = SOCK_STREAM, protocol: int = 0) -> Any:
    """The `__new__` of a firmware's class of sockets, which is itself for UDP."""
    return Socket() if (family, kind) == (AF_INET, SOCK_STREAM) else object.__new__(udp)


def getaddrinfo(host: str, port: int, *hints: int) -> list[tuple[object, ...]]:
    """No name is looked up."""
    return [(AF_INET, SOCK_STREAM, 0, "", (host, port))]


class Socket:
    """It has the methods of both firmwares."""

    def __init__(self) -> None:
        self._pico = current()
        self._tcp = tcp = socket.socket(socket.AF_INET, socket.SOCK_STREAM)
        tcp.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._timeout = inf
        self.fileno, self.close = tcp.fileno, tcp.close
        self._pico.on_reset.append(tcp.close)

    def __del__(self) -> None:
        self._tcp.close()

    def settimeout(self, seconds: float | None) -> None:
        self._timeout = inf if seconds is None else seconds

    def setblocking(self, waits: bool) -> None:
        self._timeout = inf if waits else 0

    def setsockopt(self, level: int, option: int, value: int | bytes) -> None:
        """Nothing reaches the host."""

    def bind(self, address: tuple[str, int]) -> None:
        self._pico.refuse("a TCP server")

    def connect(self, address: tuple[str, int]) -> None:
        if address[0] != ADDRESS:
            raise OSError(errno.EHOSTUNREACH, f"the virtual Pico reaches only {ADDRESS}")
        self._tcp.settimeout(_CONNECT_SECONDS)
        self._tcp.connect((ADDRESS, address[1]))
        self._tcp.setblocking(False)

    def _wait(self, to_write: bool) -> None:
        if self._tcp.fileno() < 0:
            raise OSError(errno.EBADF, "the socket is closed")
        watched = ([], [self._tcp]) if to_write else ([self._tcp], [])
        end, turn = self._pico.seconds + self._timeout, _LOOK_SECONDS
        while not any(select.select(*watched, [], turn)):
            self._pico.spend(turn)
            if not self._timeout:
                raise OSError(errno.EAGAIN, "EAGAIN")
            if self._pico.seconds > end:
                raise OSError(errno.ETIMEDOUT, "ETIMEDOUT")
            turn = _TURN_SECONDS
        self._pico.spend(_LOOK_SECONDS)

    def send(self, data: bytes | str) -> int:
        self._wait(to_write=True)
        return self._tcp.send(data.encode() if isinstance(data, str) else data)

    def recv(self, size: int) -> bytes:
        self._wait(to_write=False)
        return self._tcp.recv(size)

    def recv_into(self, buffer: bytearray | memoryview, size: int = 0) -> int:
        if not len(buffer):
            return 0
        self._wait(to_write=False)
        return self._tcp.recv_into(buffer, size)

    # MicroPython's streams do all that is asked, or all that they can without waiting.

    def write(self, data: bytes | str, size: int | None = None) -> int | None:
        whole, done = (data.encode() if isinstance(data, str) else bytes(data))[:size], 0
        try:
            while done < len(whole):
                done += self.send(whole[done:])
        except BlockingIOError:
            return done or None
        return done

    sendall = write

    def read(self, size: int = -1) -> bytes | None:
        data = b""
        try:
            while len(data) != size and (more := self.recv(4096 if size < 0 else size - len(data))):
                data += more
        except BlockingIOError:
            return data or None
        return data
