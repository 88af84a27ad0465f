"""UDP on the host's loopback."""

from tm18xx_host.pico.standins import loopback


class SocketPool:
    AF_INET, SOCK_STREAM, SOCK_DGRAM = loopback.AF_INET, loopback.SOCK_STREAM, loopback.SOCK_DGRAM
    SOL_SOCKET, SO_REUSEADDR = 0xFFF, 0x04
    socket = loopback.Socket

    def __init__(self, radio: object) -> None:
        pass
