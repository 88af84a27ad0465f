"""UDP and TCP on the host's loopback."""

from typing import Any

from tm18xx_host.pico.standins import loopback, tcp


class Socket(loopback.Socket):
    __new__: Any = tcp.dispatch

    def recvfrom_into(self, buffer: Any) -> tuple[int, tuple[str, int]]:
        data, sender = self._next()
        self._queue.popleft()
        size = min(len(data), len(buffer))
        buffer[:size] = data[:size]
        return size, sender

    def recv_into(self, buffer: Any, bufsize: int = 0) -> int:
        return self.recvfrom_into(memoryview(buffer)[: bufsize or None])[0]


class SocketPool:
    AF_INET, SOCK_STREAM, SOCK_DGRAM = loopback.AF_INET, loopback.SOCK_STREAM, loopback.SOCK_DGRAM
    SOL_SOCKET, SO_REUSEADDR = 0xFFF, 0x04
    socket = Socket
    getaddrinfo = staticmethod(tcp.getaddrinfo)

    def __init__(self, radio: object) -> None:
        pass
