"""Sends a Node's answers to discovery, between pictures and at a pace that lwIP can take."""

from micropython import const

from ._receiver import is_within, ticks_ms

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Iterator

    from stream_interfaces import Address, Sockets, UdpModule

    from ._discovery import PollReplies, Status

_BROADCAST = "255.255.255.255"
_ARP_MS = const(300)  # until a host has answered ARP, lwIP keeps only the last packet for it
_MOST_UNDER_WAY = const(4)


class Answers:
    def __init__(self, udp: "UdpModule", sockets: "Sockets") -> None:
        self._udp, self._sockets = udp, sockets
        self.under_way: "list[Iterator[None]]" = []
        self._began: "dict[str, int]" = {}  # when each host got a first packet, if that was lately

    def start(
        self, discovery: "Status | PollReplies", question: bytes, asker: "Address | None"
    ) -> None:
        """An asker who is unknown, or only presumed, gets a broadcast."""
        if len(self.under_way) < _MOST_UNDER_WAY:
            if not (asker and asker[1]):
                asker = _BROADCAST, discovery.PORT
            self.under_way.append(self._steps(discovery, question, asker))
            self.step()

    def step(self) -> None:
        """Send at most one packet of each answer."""
        for index in range(len(self.under_way) - 1, -1, -1):
            for _ in self.under_way[index]:
                break
            else:
                del self.under_way[index]

    def _steps(
        self, discovery: "Status | PollReplies", question: bytes, asker: "Address"
    ) -> "Iterator[None]":
        own = self._udp.address()
        if not own:
            return
        host, asked_from = asker
        self._began = {to: ms for to, ms in self._began.items() if is_within(_ARP_MS, ms)}
        is_first = host not in self._began  # a program may ask by both protocols at once
        began = self._began.setdefault(host, ticks_ms())
        while not is_first and is_within(_ARP_MS, began):
            yield
        for port in discovery.reply_ports(asked_from):
            for reply in discovery.replies(question, own):
                try:
                    self._sockets.send(discovery.PORT, reply, (host, port))
                except OSError:
                    return  # no route, or no buffer: it will ask again, and the show goes on
                yield
                while is_within(_ARP_MS, began):
                    yield
