"""A whole network output: three protocols, one sender at a time, and answers to discovery."""

from micropython import const

from .._checks import whole
from .._runtime import load
from ._artnet import ArtNet
from ._ddp import DDP
from ._discovery import PollReplies, Status, check_name
from ._e131 import E131
from ._multicast import Groups
from ._picture import Picture
from ._receiver import READ_SIZE, READS_A_POLL, ticks_diff, ticks_ms

TYPE_CHECKING = False
if TYPE_CHECKING:
    from interfaces import Bytes, Target
    from stream_interfaces import Port
    from typing_extensions import Unpack

    from ._receiver import Receiver
    from ._universes import Options

_LOOK_MS = const(500)  # how often the connection is looked at
_ABSENT_MS = const(1500)  # if a look is this late, a reconnection may have gone unseen
_ANSWERS_A_LOOK = const(2)  # for each protocol

_BUSY = "sent by {}, but this node follows {} from {}: stop one of them"


class _Input:
    """One protocol's socket, its receiver, and what answers its discovery."""

    def __init__(
        self, port: "Port", receiver: "Receiver", discovery: "Status | PollReplies | None"
    ) -> None:
        self.port, self.receiver, self.discovery = port, receiver, discovery
        self.answers_left = 0


class Node:
    """Shows on `strip` what comes over Wi-Fi by DDP, E1.31 or Art-Net. It does not connect.

    :param name: what xLights and QLC+ list it as
    :param e131_universe: the first one, or None to leave E1.31 out
    :param artnet_universe: the first one, or None to leave Art-Net out

    The other options are the receivers'.
    """

    def __init__(
        self,
        strip: "Target",
        name: str = "tm18xx",
        *,
        e131_universe: "int | None" = 1,
        artnet_universe: "int | None" = 0,
        universe_size: "int | None" = None,
        **options: "Unpack[Options]",
    ) -> None:
        self.name = check_name(name)
        self.address: "str | None" = None  # the board's own, while it is connected
        self._inputs: "list[_Input]" = []
        self._groups: "Groups | None" = None
        self._followed: "Receiver | None" = None
        self._host = ""  # the followed sender's address
        self._dropped_by: "Receiver | None" = None
        self._closed = False
        try:
            self._udp = load("udp")
        except ImportError as error:
            raise ImportError("a Node needs a board with Wi-Fi: %s" % error)
        picture = Picture(strip)
        try:
            self._open(DDP(picture, **options), Status(name))
            if e131_universe is not None:
                first = whole("e131_universe", e131_universe, 1, 63_999, ", or None")
                e131 = E131(picture, first, universe_size=universe_size, **options)
                self._groups = Groups(self._open(e131, None), e131.widest)
            if artnet_universe is not None:
                first = whole("artnet_universe", artnet_universe, 0, 32_767, ", or None")
                artnet = ArtNet(picture, first, universe_size=universe_size, **options)
                self._open(artnet, PollReplies(name, artnet.widest))
            self._look(True)
        except BaseException:
            self.close()
            raise

    def _open(self, receiver: "Receiver", discovery: "Status | PollReplies | None") -> "Port":
        try:
            port = self._udp.Port(receiver.PORT, READ_SIZE)
        except OSError as error:
            words = "cannot listen for %s on UDP port %d (%s): close other Nodes and sockets"
            raise OSError(words % (receiver.NAME, receiver.PORT, error))
        self._inputs.append(_Input(port, receiver, discovery))
        return port

    @property
    def frames(self) -> int:
        return sum(each.receiver.frames for each in self._inputs)

    @property
    def dropped(self) -> int:
        return sum(each.receiver.dropped for each in self._inputs)

    @property
    def last_drop(self) -> "str | None":
        """The protocol of the last dropped packet, and why it was dropped."""
        receiver = self._dropped_by
        return "%s: %s" % (receiver.NAME, receiver.last_drop) if receiver else None

    @property
    def sender(self) -> "tuple[str, str] | None":
        """The protocol and the address of the sender that it follows."""
        return (self._followed.NAME, self._host) if self._followed else None

    def poll(self) -> bool:
        """Deal with what has come, without waiting for more. True if a picture was shown."""
        if self._closed:
            raise ValueError("this Node is closed: make a new one")
        since = ticks_diff(ticks_ms(), self._looked)
        if not 0 <= since < _LOOK_MS:
            self._look(not 0 <= since < _ABSENT_MS)
        shown = False
        for each in self._inputs:
            shown = self._drain(each) or shown
        if self._followed and not shown:
            shown = self._followed.idle()
            if self._followed.heard is None:
                self._followed = None
        return shown

    async def run(self) -> None:
        """Poll as an asyncio task, until it is cancelled or the Node is closed."""
        import asyncio

        while not self._closed:
            self.poll()
            await asyncio.sleep(0)

    def close(self) -> None:
        """Leave the groups and close the sockets. The strip stays as it is."""
        if self._closed:
            return
        self._closed, self._followed = True, None
        if self._groups:
            self._groups.leave()
        for each in self._inputs:
            each.port.close()

    def __enter__(self) -> "Node":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _look(self, was_absent: bool) -> None:
        self._looked = ticks_ms()
        for each in self._inputs:
            each.answers_left = _ANSWERS_A_LOOK
        before, self.address = self.address, self._udp.address()
        if self._groups and self.address and (was_absent or self.address != before):
            self._groups.join(self.address)

    def _drain(self, source: _Input) -> bool:
        """Up to one picture, so that a busy protocol leaves time for the others."""
        for _ in range(READS_A_POLL):
            data = source.port.read()
            if data is None:
                break
            if source.discovery and source.discovery.concerns(data):
                self._answer(source, source.discovery, data)
            elif self._feed(source.receiver, source.port.sender[0], data):
                return True
        return False

    def _answer(self, source: _Input, discovery: "Status | PollReplies", data: "Bytes") -> None:
        if source.answers_left and self.address and discovery.asks(data):
            source.answers_left -= 1
            try:
                for reply in discovery.replies(self.address):
                    source.port.reply(reply)
            except OSError:
                pass  # no route, or no buffer: it will ask again, and the show goes on

    def _feed(self, receiver: "Receiver", host: str, data: "Bytes") -> bool:
        followed, dropped, shown = self._followed, receiver.dropped, False
        if not followed or (
            receiver is followed and (host == self._host or receiver.yields_to(data))
        ):
            shown = receiver.feed(data)
            if receiver.heard is None:
                self._followed = None
            elif receiver.dropped == dropped and (not followed or host != self._host):
                self._followed, self._host = receiver, host
        else:
            receiver.drop(_BUSY, host, followed.NAME, self._host)
        if receiver.dropped != dropped:
            self._dropped_by = receiver
        return shown
