"""UDP and TCP on the host's loopback, with lwIP's numbers and ways."""

import errno
from collections.abc import Callable
from typing import Any

from tm18xx_host.pico.standins import current, loopback, tcp

_pico = current()
_HAS_QUEUE = _pico.version >= (1, 26, 0)
_ON_DATAGRAM, _PEEK = 20, 0x01

AF_INET, SOCK_STREAM, SOCK_DGRAM = loopback.AF_INET, loopback.SOCK_STREAM, loopback.SOCK_DGRAM
SOL_SOCKET, SO_REUSEADDR, SO_BROADCAST = 1, 0x04, 0x20
IPPROTO_IP, IP_ADD_MEMBERSHIP, IP_DROP_MEMBERSHIP = 0, 0x400, 0x401
if _HAS_QUEUE:
    MSG_PEEK = _PEEK


class socket(loopback.Socket):
    __new__: Any = tcp.dispatch
    depth = 4 if _HAS_QUEUE else 1
    _callback: Callable[[Any], object] | None = None

    def setsockopt(self, level: int, option: int, value: Any) -> None:
        groups = loopback.groups.setdefault(_pico, [])
        if option == _ON_DATAGRAM:
            self._callback = value
        elif option == IP_ADD_MEMBERSHIP:
            groups.append(bytes(value[:4]))
        elif option == IP_DROP_MEMBERSHIP:
            if bytes(value[:4]) not in groups:
                raise OSError(errno.EINVAL, "not a member of that group")
            groups.remove(bytes(value[:4]))

    def _queued(self) -> None:
        if self._callback:
            _pico.call_back(self._callback, self)

    def recvfrom(self, size: int, flags: int = 0) -> loopback.Datagram:
        data, sender = self._next()
        if not flags & _PEEK:
            self._queue.popleft()
        return data[:size], sender

    def recv(self, size: int, flags: int = 0) -> bytes:
        return self.recvfrom(size, flags)[0]

    def readinto(self, buffer: Any) -> int | None:
        """It runs the queue's datagrams together."""
        try:
            data = self.recv(len(buffer))
        except BlockingIOError:
            return None
        while self._queue and len(data) < len(buffer):
            data += self.recv(len(buffer) - len(data))
        buffer[: len(data)] = data
        return len(data)


def getaddrinfo(host: str, port: int, *hints: int) -> list[tuple[object, ...]]:
    """No name is looked up."""
    return [(AF_INET, SOCK_DGRAM, 0, "", (host, port))]
