"""What every protocol needs: counters, the reason for a drop, polling and silence."""

from micropython import const

from .._checks import number, whole
from .._runtime import load
from ._picture import Picture

TYPE_CHECKING = False
if TYPE_CHECKING:
    from interfaces import Bytes, Target
    from stream_interfaces import Reader

_buffers = load("buffers")
_ports = load("ports")
matches, move, word = _buffers.matches, _buffers.move, _buffers.word
ticks_ms, ticks_diff = _ports.ticks_ms, _ports.ticks_diff

READ_SIZE = const(1473)  # one more than UDP carries over Ethernet, to show up what is too long
READS_A_POLL = const(32)  # so that a flood of rubbish cannot hold the program up

FOREIGN = "{} bytes that are not {}: check the sender's protocol and port"
CUT = "{} bytes of levels, but the header says {}: the packet is damaged"
LATE = "sequence number {} after {}: the packet is late, or there are two senders"


class Receiver:
    """Puts a sender's pictures together, and shows them on `strip`, which may be a view.

    :param channels: bytes that the sender gives a pixel, 3, 4 or 5. None means the strip's own
    :param timeout: the seconds without data after which the sender counts as gone
    :param blank: whether the strip then goes black, or holds its picture
    """

    NAME: str
    PORT: int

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
        self.dropped = 0  # packets that were malformed, late, or not for this strip
        self._why: "list[object]" = [None] * 4  # the last one's words, and what goes into them
        self._channels = whole("channels", picture.bpp if channels is None else channels, 3, 5)
        self._levels = picture.levels(self._channels)
        self._timeout_ms = int(1000 * number("timeout", timeout, 0.01, 3600))
        self._blank = blank
        self.heard: "int | None" = None  # when, unless the sender is gone
        self._source: object = None
        self._reader: "Reader | None" = None
        self._forget()

    def _forget(self) -> None:
        """Start afresh, as for a new sender."""

    def _take(self, data: "Bytes") -> None:
        raise NotImplementedError

    def feed(self, data: "Bytes") -> bool:
        """Take a datagram, or some serial bytes. True if that completed a picture, now shown."""
        heard, frames = self.heard, self.frames
        if heard is not None and ticks_diff(ticks_ms(), heard) > self._timeout_ms:
            self._end()
        self._take(data)
        return self.frames != frames

    def poll(self, source: object = None) -> bool:
        """Feed what is waiting in a socket or a serial port, up to one picture. None means USB."""
        if self._reader is None or source is not self._source:
            self.close()
            self._reader, self._source = _ports.reader_of(source, READ_SIZE), source
        for _ in range(READS_A_POLL):
            data = self._reader.read()
            if data is None:
                break
            if self.feed(data):
                return True
        return self.idle()

    def close(self) -> None:
        """Let go of what `poll` reads, and make 0x03 Ctrl-C again. A socket stays open."""
        if self._reader:
            self._reader.close()
        self._reader = self._source = None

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

    def yields_to(self, data: "Bytes") -> bool:
        """Whether a second sender's packet outranks the present sender."""
        return False

    def _silent_for(self, ms: int) -> bool:
        return self.heard is not None and ticks_diff(ticks_ms(), self.heard) > ms

    def _end(self) -> None:
        self.heard = None
        self._forget()
        if self._blank:
            self._picture.clear()
            self._picture.show(self._picture.bpp)

    def _show(self, channels: int) -> None:
        self._picture.show(channels)
        self.frames += 1
