"""UDP on the host's loopback, with lwIP's numbers."""

from tm18xx_host.pico.standins import loopback

AF_INET, SOCK_STREAM, SOCK_DGRAM = loopback.AF_INET, loopback.SOCK_STREAM, loopback.SOCK_DGRAM
SOL_SOCKET, SO_REUSEADDR, SO_BROADCAST = 1, 0x04, 0x20
IPPROTO_IP, IP_ADD_MEMBERSHIP, IP_DROP_MEMBERSHIP = 0, 0x400, 0x401
socket = loopback.Socket


def getaddrinfo(host: str, port: int, *hints: int) -> list[tuple[object, ...]]:
    """No name is looked up."""
    return [(AF_INET, SOCK_DGRAM, 0, "", (host, port))]
