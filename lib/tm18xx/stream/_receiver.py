"""What every protocol needs: counters, the reason for a drop, polling and silence."""

from micropython import const

from .._checks import number, whole
from .._pixels import as_bytes
from .._runtime import load
from ._picture import Picture
from ._sources import Sources

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from interfaces import Bytes, Target
    from stream_interfaces import Splitter

_buffers = load("buffers")
_ports = load("ports")
matches, move, word = _buffers.matches, _buffers.move, _buffers.word
ticks_ms, ticks_diff = _ports.ticks_ms, _ports.ticks_diff

READS_A_POLL = const(32)  # so that a flood of rubbish cannot hold the program up
SILENCE_MS = const(2500)  # after which a sender may have started afresh

# A picture that lacks a part adds to a score, and a whole one takes 1 from it. Only a part that
# keeps failing gets the score over the limit: the third time in a row, or more than 1 in 32.
_MISS_SCORE = const(32)
_SCORE_LIMIT = const(64)

FOREIGN = "{} bytes that are not {}: check the sender's protocol and port"
CUT = "{} bytes of levels, but the header says {}: the packet is damaged"
LATE = "sequence number {} after {}: the packet is late, or there are two senders"
BUSY = "sent by {}, but this node follows {} from {}: stop one of them"


class Capacity:
    """The bytes that a reader must have room for."""

    longest = 1473  # one more than UDP carries over Ethernet, to show up what is too long

    def __init__(self, packets: int, size: int) -> None:
        """For a picture of so many packets, and two more: a sync packet, or a stray one."""
        self.packets, self.packet_size = packets, size
        self.burst = (min(packets, READS_A_POLL) + 2) * size


class Receiver:
    """Puts a sender's pictures together, and shows them on `strip`, which may be a view.

    :param channels: bytes that the sender gives a pixel, 3, 4 or 5. None means the strip's own
    :param timeout: the seconds without data after which the sender counts as gone (6 for Art-Net)
    :param blank: whether the strip then goes black, or holds its picture

    Members that the manual does not name are internal, and may change.
    """

    NAME: str
    PORT: int
    ARBITRATES = False  # whether the protocol itself says which of several senders counts
    first_size: "Splitter | None" = None  # None for a stream of bytes

    def __init__(
        self,
        strip: "Target | Picture",
        *,
        channels: "int | None" = None,
        timeout: float = 2.5,
        blank: bool = False,
    ) -> None:
        self._picture = picture = strip if isinstance(strip, Picture) else Picture(strip)
        self.frames = 0  # pictures shown
        self.dropped = 0  # packets that were malformed, late, missing, or not for this strip
        self._why: "list[object]" = [None] * 4  # the last one's words, and what goes into them
        self.has_gaps = False  # whether a picture of this sender's has lacked a part
        self._miss_score = 0
        self._channels = whole("channels", picture.bpp if channels is None else channels, 3, 5)
        self._levels = picture.levels(self._channels)
        self._timeout_ms = int(1000 * number("timeout", timeout, 0.01, 3600))
        self._blank = blank
        self._size = Capacity.longest  # the most levels that count in a packet
        self.heard: "int | None" = None  # when, unless the sender is gone
        self.host: "str | None" = None  # the sender's address, if a Node has given it
        self._origin: "str | None" = None  # that of the packet in hand
        self._sources = Sources()
        self._forget()

    def _forget(self) -> None:
        """Start afresh, as for a new sender."""

    def _forget_sequence(self) -> None:
        """Take whatever sequence number comes next."""

    def _take(self, data: "Bytes") -> None:
        raise NotImplementedError

    def feed(self, data: "Bytes") -> bool:
        """Take a datagram, or some serial bytes. True if that completed a picture, now shown."""
        return self.take(as_bytes(data), None)

    def poll(self, source: object = None) -> bool:
        """Feed what is waiting in a socket or a serial port, up to one picture. None means USB."""
        self._sources.turn_to(source, self)
        try:
            return self._drain() or self.idle()
        finally:
            self._sources.rest()

    def _drain(self) -> bool:
        for _ in range(READS_A_POLL):
            reader = self._sources.reader
            data = None if reader is None else reader.read()  # a subclass may have closed it
            if data is None:
                break
            if self.feed(data):
                return True
        return False

    def close(self) -> None:
        """Let go of what `poll` reads, and make 0x03 Ctrl-C again. A socket stays open."""
        self._sources.close()

    # `last_drop` says why the last dropped packet was dropped, and is None before the first. One
    # property in a class would make MicroPython take 40 us to set any attribute.
    if TYPE_CHECKING:
        last_drop: "str | None"
    else:

        def __getattr__(self, name: str) -> "str | None":
            if name != "last_drop":
                raise AttributeError(name)
            words = self._why[0]
            return words and words.format(*self._why[1:])

    # The rest is for subclasses, and for Node.

    def capacity(self) -> Capacity:
        return Capacity(0, 0)

    def take(self, data: "Bytes", origin: "str | None") -> bool:
        """As `feed`, for bytes from the address `origin`."""
        frames, heard = self.frames, self.heard
        if heard is not None:
            silence = ticks_diff(ticks_ms(), heard)
            if silence > self._timeout_ms:
                self._end()
            elif silence > SILENCE_MS:
                self._forget_sequence()
        if self.heard is None:
            self.host = origin
        self._origin = origin
        self._take(data)
        return self.frames != frames

    def is_next(self, data: "Bytes") -> bool:
        """Whether the packet's number follows on from the last, as another sender's would not.

        Sync packets have no number. They pass if the sender has been sending them.
        """
        return False

    def drop(self, words: str, a: object = 0, b: object = 0, c: object = 0) -> None:
        """Count a packet. The words are filled in only when they are read, as that allocates."""
        why = self._why
        why[0] = words
        why[1], why[2], why[3] = a, b, c
        self.dropped += 1

    def idle(self) -> bool:
        """Do what is due when nothing comes. True if a picture was shown."""
        if self._silent_for(self._timeout_ms):
            self._end()
        return False

    def _store(self, at: int, data: "Bytes", start: int) -> int:
        """Put the levels from `start` on at `at`, as far as they fit. Says how many."""
        count = min(len(data) - start, self._size, len(self._levels) - at)
        move(self._levels, at, data, start, count)
        return count

    def _miss(self, words: str, a: object, b: object = 0) -> None:
        """A part of a picture has not come. That is said if it keeps happening."""
        self.has_gaps = True
        self._miss_score = min(self._miss_score, _SCORE_LIMIT) + _MISS_SCORE
        if self._miss_score > _SCORE_LIMIT:
            self.drop(words, a, b)

    def _came_whole(self) -> None:
        if self._miss_score:
            self._miss_score -= 1

    def _silent_for(self, ms: int) -> bool:
        return self.heard is not None and ticks_diff(ticks_ms(), self.heard) > ms

    def _end(self) -> None:
        self.heard, self.has_gaps, self._miss_score = None, False, 0
        self._forget()
        if self._blank:
            self._picture.clear()
            self._picture.show(self._picture.bpp)

    def _show(self, channels: int) -> None:
        self._picture.show(channels)
        self.frames += 1


def is_within(ms: int, then: int) -> bool:
    """Whether `then` is no more than `ms` ago. Ticks come round, so a long time may be negative."""
    return 0 <= ticks_diff(ticks_ms(), then) <= ms


def size_up_to(mark: bytes, data: bytearray, start: int, end: int) -> int:
    """The bytes from `start` to the next place where `mark` stands, or else to `end`."""
    found = data.find(mark, start + 1, end)
    return (end if found < 0 else found) - start
