"""The virtual Pico's UDP sockets. They keep to the host's loopback, whatever a script asks for."""

import errno
import socket

from tm18xx_host.pico.standins import current

ADDRESS = "127.0.0.1"
AF_INET, SOCK_STREAM, SOCK_DGRAM = 2, 1, 2


class Socket:
    def __init__(self, family: int = AF_INET, kind: int = SOCK_STREAM, protocol: int = 0) -> None:
        if (family, kind) != (AF_INET, SOCK_DGRAM):
            raise OSError("the virtual Pico has only UDP sockets: AF_INET and SOCK_DGRAM")
        self._udp = udp = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        self.fileno, self.close = udp.fileno, udp.close
        self.setblocking, self.settimeout = udp.setblocking, udp.settimeout
        self.recv, self.recvfrom = udp.recv, udp.recvfrom
        self.recv_into, self.recvfrom_into = udp.recv_into, udp.recvfrom_into
        current().on_reset.append(udp.close)

    def __del__(self) -> None:
        if hasattr(self, "_udp"):
            self._udp.close()

    def bind(self, address: tuple[str, int]) -> None:
        self._udp.bind((ADDRESS, address[1]))

    def sendto(self, data: bytes, address: tuple[str, int]) -> int:
        if address[0] != ADDRESS:
            raise OSError(errno.EHOSTUNREACH, f"the virtual Pico reaches only {ADDRESS}")
        if not self._udp.getsockname()[1]:  # or the host would bind it to every address
            self.bind((ADDRESS, 0))
        return self._udp.sendto(data, address)

    def setsockopt(self, level: int, option: int, value: int | bytes) -> None:
        """Nothing reaches the host: no group is joined, and no broadcast allowed."""
