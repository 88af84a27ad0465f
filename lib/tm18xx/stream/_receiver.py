"""What every protocol needs: a picture under construction, counters, polling and silence."""

from micropython import const

from .._checks import number, whole
from .._gather import gather
from .._runtime import load
from .._surface import surface_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from interfaces import Bytes, Reader

    from .._strip import Strip

_buffers = load("buffers")
_ports = load("ports")
matches, move, word = _buffers.matches, _buffers.move, _buffers.word
ticks_ms, ticks_diff = _ports.ticks_ms, _ports.ticks_diff

_READ_SIZE = const(1473)  # one more than UDP carries over Ethernet, to show up what is too long
_READS_A_POLL = const(32)  # so that a flood of rubbish cannot hold the program up


class Receiver:
    """Puts a sender's pictures together, and shows them on `strip`.

    :param channels: bytes that the sender gives a pixel, 3 or 4. None means the strip's own
    :param timeout: the seconds without data after which the sender counts as gone
    :param blank: whether the strip then goes black, or holds its picture
    """

    def __init__(
        self,
        strip: "Strip",
        *,
        channels: "int | None" = None,
        timeout: float = 2.5,
        blank: bool = False,
    ) -> None:
        self._strip, self._pixels = strip, surface_of(strip)
        self.frames = 0  # pictures shown
        self.dropped = 0  # packets that were malformed, late, or not for this strip
        size = strip.bpp if channels is None else channels
        self._channels = whole("channels", size, 3, 4)
        self._timeout_ms = int(1000 * number("timeout", timeout, 0.01, 3600))
        self._blank = blank
        # What the sender has sent so far, in each size of pixel that it has used.
        self._pictures: "dict[int, bytearray]" = {}
        self._picture(strip.bpp)
        self._picture(self._channels)
        self._heard: "int | None" = None  # when, unless the sender is gone
        self._source: object = None
        self._reader: "Reader | None" = None
        self._forget()

    def _picture(self, channels: int) -> bytearray:
        if channels not in self._pictures:
            self._pictures[channels] = bytearray(len(self._strip) * channels)
        return self._pictures[channels]

    def _forget(self) -> None:
        """Start afresh, as for a new sender."""

    def _take(self, data: "Bytes") -> bool:
        """Deal with data, and say whether it was good."""
        raise NotImplementedError

    def feed(self, data: "Bytes") -> bool:
        """Take a datagram, or some serial bytes. True if that completed a picture, now shown."""
        if self._silent_for(self._timeout_ms):
            self._end()
        frames = self.frames
        if not self._take(data):
            self.dropped += 1
        return self.frames != frames

    def poll(self, source: object = None) -> bool:
        """Feed what is waiting in a socket or a serial port, up to one picture. None means USB."""
        if self._reader is None or source is not self._source:
            self.close()
            self._reader, self._source = _ports.Reader(source, _READ_SIZE), source
        for _ in range(_READS_A_POLL):
            data = self._reader.read()
            if data is None:
                break
            if self.feed(data):
                return True
        if self._silent_for(self._timeout_ms):
            self._end()
        return False

    def close(self) -> None:
        """Let go of what `poll` reads, and make 0x03 Ctrl-C again. A socket stays open."""
        if self._reader:
            self._reader.close()
        self._reader = self._source = None

    def _hear(self) -> None:
        self._heard = ticks_ms()

    def _silent_for(self, ms: int) -> bool:
        return self._heard is not None and ticks_diff(ticks_ms(), self._heard) > ms

    def _end(self) -> None:
        self._heard = None
        self._forget()
        if self._blank:
            self._strip.fill(0)
            if not self._strip.auto_write:
                self._strip.show()

    def _show(self, channels: int) -> None:
        strip, pixels = self._strip, self._pixels
        picture = self._picture(pixels.bpp)
        if channels != pixels.bpp:  # white is left out, or left as it was
            gather(picture, pixels.bpp, 0, self._picture(channels), channels, 0, 1, pixels.n)
        pixels.blit(picture, 0, pixels.n)
        strip.show()
        self.frames += 1
