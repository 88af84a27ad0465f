"""Which sender a Node follows, and when it can do without that sender's address.

To ask MicroPython for an address allocates, and in time that brings a collection, which can cost a
picture. So a sender that streams alone is trusted: its packets come unnamed, and are known by their
sequence numbers. Any other packet on its port is a disturbance, and ends that for a while.
"""

from micropython import const

from ._receiver import BUSY, is_within, ticks_ms

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from interfaces import Bytes
    from stream_interfaces import Sockets

    from ._receiver import Receiver

_PICTURES = const(3)  # before a sender is trusted. All but the first must be in sequence
_PAUSE_MS = const(500)  # after which it may number afresh, or another sender may speak
_WARY_MS = const(10_000)  # longer than a controller waits between its polls

_OUT_OF_SEQUENCE = "a packet out of sequence: some before it were lost, or there are two senders"


class Follower:
    """`receiver` is that of the followed sender's protocol, and its `host` is the address."""

    def __init__(self, sockets: "Sockets") -> None:
        self._sockets = sockets
        self.receiver: "Receiver | None" = None
        self._pictures = 0  # since its last packet that was out of sequence, up to _PICTURES
        self._disturbed: "int | None" = None  # when, if that is not long ago

    def feed(self, receiver: "Receiver", data: "Bytes") -> bool:
        """Pass the datagram that was read last on, or drop it. True if a picture was shown."""
        sender = self._sockets.sender
        host = sender[0] if sender else receiver.host
        is_followed = receiver is self.receiver and host == receiver.host
        if is_followed and sender:
            # It may have lost a packet, or number none. That is no disturbance.
            if self._pictures and not receiver.is_next(data):
                self._distrust()
        elif not (is_followed and receiver.is_next(data)):
            if receiver is self.receiver:
                self.disturb()
            if not self._admits(receiver):
                return False
        shown = receiver.take(data, host)
        if receiver is not self.receiver or receiver.heard is None:
            self._follow(receiver)
        if shown:
            self._count_picture()
        return shown

    def idle(self) -> bool:
        """Do what is due when nothing comes. True if a picture was shown."""
        receiver = self.receiver
        if receiver is None:
            return False
        shown = receiver.idle()
        if receiver.heard is None:
            self._follow(receiver)
        elif self._pictures and not is_within(_PAUSE_MS, receiver.heard):
            self._distrust()
        return shown

    def disturb(self) -> None:
        self._distrust()
        self._disturbed = ticks_ms()

    def _admits(self, receiver: "Receiver") -> bool:
        """Of a packet that may be another sender's. One that is not admitted is dropped."""
        followed, sender = self.receiver, self._sockets.sender
        if followed is None:
            return sender is not None  # or else it is the tail of a stream that has ended
        if sender and receiver is followed and receiver.ARBITRATES:
            return True
        if sender:
            receiver.drop(BUSY, sender[0], followed.NAME, followed.host)
        else:
            receiver.drop(_OUT_OF_SEQUENCE)
        return False

    def _follow(self, receiver: "Receiver") -> None:
        """For as long as it hears its sender."""
        live = None if receiver.heard is None else receiver
        if live is not self.receiver:
            self.receiver = live
            self._distrust()
            # This interns the address. Else, to name the sender of a datagram, the firmware
            # searches all its names, for so long that the rest of the burst can be lost.
            hasattr(self, receiver.host or "")

    def _count_picture(self) -> None:
        if self._disturbed is not None and is_within(_WARY_MS, self._disturbed):
            return
        self._disturbed = None
        if self._pictures < _PICTURES:
            self._pictures += 1
            if self._pictures == _PICTURES and self.receiver:
                self._sockets.trust(self.receiver.PORT)

    def _distrust(self) -> None:
        self._pictures = 0
        self._sockets.trust(None)
