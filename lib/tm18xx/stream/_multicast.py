"""Membership of E1.31's multicast groups: 239.255 and the two bytes of a universe."""

from micropython import const

from ._discovery import octets
from ._e131 import E131

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from stream_interfaces import Sockets, UdpModule

_MOST_JOINS = const(255)  # that lwIP counts for one group
_ANY_INTERFACE = const(b"\0\0\0\0")


class Groups:
    """Goes by the radio's own list. Each change of that stops the board for 50 ms."""

    def __init__(self, udp: "UdpModule", sockets: "Sockets", universes: range) -> None:
        self._udp, self._sockets, self._universes = udp, sockets, universes
        self._joined: "list[int]" = []
        self._settled: "tuple[str, list[int]] | None" = None  # the address, and the list then
        self._has_warned = False

    def join(self, address: str) -> None:
        """Those that are missing. lwIP itself keeps the rest through a reconnection."""
        present = self._udp.groups()
        if (address, present) == self._settled:
            return  # what found no room would find none again
        self._joined = [each for each in present if each in self._universes]
        # A group outlives its socket and a soft reset. But another may be the program's own.
        others = [each for each in present if each in E131.NUMBERS and each not in self._joined]
        for universe in self._universes:
            refusal = None if universe in present else self._join(universe, address)
            if refusal and others:
                while others:
                    self._leave(others.pop())
                refusal = self._join(universe, address)
            if refusal:
                self._warn(universe, refusal)
                break
        self._settled = address, self._udp.groups()

    def leave(self) -> None:
        while self._joined:
            self._leave(self._joined.pop())

    def _join(self, universe: int, address: str) -> "str | None":
        """Returns why it could not, if so."""
        try:
            self._sockets.set_member(_group(universe), octets(address), True)
            if universe not in self._udp.groups():
                self._leave(universe)
                return "the radio has room for no more groups"
        except OSError as error:
            return str(error)
        self._joined.append(universe)
        return None

    def _warn(self, universe: int, refusal: str) -> None:
        if not self._has_warned:
            words = "tm18xx: no multicast from E1.31 universe %d on (%s): use unicast"
            print(words % (universe, refusal))
        self._has_warned = True

    def _leave(self, universe: int) -> None:
        try:
            for _ in range(_MOST_JOINS):
                self._sockets.set_member(_group(universe), _ANY_INTERFACE, False)
        except OSError:
            pass  # it is left, as often as it was joined


def _group(universe: int) -> bytes:
    return bytes((239, 255, universe >> 8, universe & 255))
