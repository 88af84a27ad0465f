"""Membership of E1.31's multicast groups: 239.255 and the two bytes of a universe."""

from ._discovery import octets

TYPE_CHECKING = False
if TYPE_CHECKING:
    from stream_interfaces import Port


class Groups:
    def __init__(self, port: "Port", universes: range) -> None:
        self._port, self._universes = port, universes
        self._joined: "list[bytes]" = []
        self._interface = b""
        self._has_warned = False

    def join(self, address: str) -> None:
        """Afresh: lwIP would only count a second join, and tell the access point nothing."""
        self._interface = octets(address)
        self.leave()
        for universe in self._universes:
            group = bytes((239, 255, universe >> 8, universe & 255))
            try:
                self._port.set_member(group, self._interface, True)
            except OSError as error:
                if not self._has_warned:
                    words = "tm18xx: no multicast from E1.31 universe %d on (%s): use unicast"
                    print(words % (universe, error))
                self._has_warned = True
                return
            self._joined.append(group)

    def leave(self) -> None:
        while self._joined:
            try:
                self._port.set_member(self._joined.pop(), self._interface, False)
            except OSError:
                pass  # it went with the connection
