"""A whole network output: three protocols, one sender at a time, and answers to discovery."""

import errno
import gc

from micropython import const

from .._checks import whole
from .._runtime import load
from ._answers import Answers
from ._artnet import ArtNet
from ._ddp import DDP
from ._discovery import PollReplies, Status, check_name
from ._e131 import E131
from ._follower import Follower
from ._multicast import Groups
from ._picture import Picture
from ._receiver import READS_A_POLL, is_within, ticks_ms

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from interfaces import Bytes, Target
    from typing_extensions import Unpack

    from ._receiver import Receiver
    from ._universes import Options

_LOOK_MS = const(500)  # how often the connection is looked at
_ABSENT_MS = const(1500)  # if a look is this late, a reconnection may have gone unseen
_PAUSE_MS = const(100)  # with no picture for so long, chores no longer wait for the next one
_ANSWERS_A_LOOK = const(2)  # for each protocol

_NO_SOCKET = (
    "the firmware has no UDP socket left, and an access point beside a station takes one more: "
    "turn one of them off, or leave a protocol out with e131_universe=None or artnet_universe=None"
)


class _Input:
    """One protocol's receiver, and what answers its discovery."""

    def __init__(self, receiver: "Receiver", discovery: "Status | PollReplies | None") -> None:
        self.receiver, self.discovery = receiver, discovery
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
        self._shown: "int | None" = None  # when the last picture was, unless that is long ago
        self._dropped_by: "Receiver | None" = None
        self._closed = False
        # What is made among garbage is strewn over the heap, and leaves no room for a long buffer.
        gc.collect()
        try:
            self._udp = load("udp")
        except ImportError as error:
            raise ImportError("a Node needs a board with Wi-Fi: %s" % error)
        gc.collect()
        picture, e131 = Picture(strip), None
        self._inputs = [_Input(DDP(picture, **options), Status(name))]
        if e131_universe is not None:
            first = whole("e131_universe", e131_universe, 1, 63_999, ", or None")
            e131 = E131(picture, first, universe_size=universe_size, **options)
            self._inputs.append(_Input(e131, None))
        if artnet_universe is not None:
            first = whole("artnet_universe", artnet_universe, 0, 32_767, ", or None")
            artnet = ArtNet(picture, first, universe_size=universe_size, **options)
            self._inputs.append(_Input(artnet, PollReplies(name, artnet.widest)))
        self._by_port = {each.receiver.PORT: each for each in self._inputs}
        capacities = [each.receiver.capacity() for each in self._inputs]
        self._sockets = sockets = self._udp.Sockets(max(capacities, key=lambda each: each.burst))
        self._groups = Groups(self._udp, sockets, e131.widest) if e131 else None
        self._answers, self._follower = Answers(self._udp, sockets), Follower(sockets)
        try:
            for each in self._inputs:
                self._open(each.receiver)
            self._look(True)
        except BaseException:
            self.close()
            raise

    def _open(self, receiver: "Receiver") -> None:
        assert receiver.first_size
        try:
            self._sockets.open(receiver.PORT, receiver.first_size)
        except OSError as error:
            remedy = _NO_SOCKET if error.errno == errno.ENOMEM else "close other Nodes and sockets"
            words = "cannot listen for %s on UDP port %d (%s): %s"
            raise OSError(words % (receiver.NAME, receiver.PORT, error, remedy))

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
        followed = None if self._closed else self._follower.receiver
        return (followed.NAME, followed.host) if followed and followed.host else None

    def poll(self) -> bool:
        """Deal with what has come. True if a picture was shown.

        Only CircuitPython waits, up to 50 ms, for a sender whose packets it has lost.
        """
        if self._closed:
            raise ValueError("this Node is closed: make a new one")
        followed = self._follower.receiver
        if followed is not None and followed.has_gaps:
            self._sockets.await_burst(followed)
        shown = self._drain() or self._follower.idle()
        # Chores in a burst would cost its picture. The next is furthest off just after one.
        if shown:
            self._shown = ticks_ms()
        elif self._shown is not None and not is_within(_PAUSE_MS, self._shown):
            self._shown = None
        if (shown or self._shown is None) and not self._closed:  # as show() may have closed it
            self._do_chores()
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
        self._closed = True
        try:
            if self._groups:
                self._groups.leave()
        finally:
            self._sockets.close()

    def __enter__(self) -> "Node":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _drain(self) -> bool:
        """Up to one picture."""
        for _ in range(READS_A_POLL):
            data = None if self._closed else self._sockets.read()
            if data is None:
                break
            if self._deal_with(data):
                return True
        return False

    def _deal_with(self, data: "Bytes") -> bool:
        source = self._by_port[self._sockets.port]
        if source.discovery is not None and source.discovery.concerns(data):
            self._answer(source, source.discovery, data)
            return False
        dropped = source.receiver.dropped
        shown = self._follower.feed(source.receiver, data)
        if source.receiver.dropped != dropped:
            self._dropped_by = source.receiver
        return shown

    def _answer(self, source: _Input, discovery: "Status | PollReplies", data: "Bytes") -> None:
        if not discovery.asks(data):
            return
        if source.receiver is self._follower.receiver:
            self._follower.disturb()  # so that the next question comes with an address
        if source.answers_left:
            source.answers_left -= 1
            self._answers.start(discovery, bytes(data), self._sockets.sender)

    def _do_chores(self) -> None:
        if not is_within(_LOOK_MS, self._looked):
            self._look(not is_within(_ABSENT_MS, self._looked))
        if self._answers.under_way:
            self._answers.step()

    def _look(self, was_absent: bool) -> None:
        self._looked = ticks_ms()
        for each in self._inputs:
            each.answers_left = _ANSWERS_A_LOOK
        is_heard = self._follower.receiver is not None and self._udp.is_connected()
        if is_heard and self.address and not was_absent:
            return  # to read the address allocates
        before, self.address = self.address, self._udp.address()
        if self._groups and self.address and (was_absent or self.address != before):
            self._groups.join(self.address)
