"""Adalight: "Ada", the number of pixels less one in two bytes, a checksum, then r, g, b each."""

from micropython import const

from ._receiver import Receiver, matches, move, ticks_ms, word

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from interfaces import Bytes, Target

_COUNT = const(3)  # where in the header it stands
_HEADER = const(6)
_PIXEL = const(3)
_CHECK = const(0x55)
_STALL_MS = const(250)  # a sender does not pause this long inside a picture


class Adalight(Receiver):
    """Shows the picture with its last byte. `dropped` counts stretches of bytes passed over.

    LedFx's header counts every pixel. That shows when it claims one more than the strip has, or
    when the next header starts where the last pixel should be.
    """

    NAME = "Adalight"

    def __init__(self, strip: "Target", *, timeout: float = 2.5, blank: bool = False) -> None:
        self._window = bytearray(_HEADER)  # the last bytes seen, while looking for a header
        super().__init__(strip, channels=3, timeout=timeout, blank=blank)

    def _forget(self) -> None:
        self._seen = 0  # bytes since the last picture, up to one more than a header
        self._at = self._size = 0  # of the pixels under way
        self._counts_all = False
        self._window[_HEADER - _PIXEL] = 0  # so that no header starts in old bytes

    def _take(self, data: "Bytes") -> None:
        if self._size and self._silent_for(_STALL_MS):
            words = "a picture that stopped after {} of {} bytes: check the cable and baud rate"
            self.drop(words, self._at, self._size)
            self._forget()
        index = 0
        while index < len(data):
            if not self._size:
                self._hunt(data[index])
                index += 1
                continue
            count = min(len(data) - index, self._size - self._at)
            move(self._levels, self._at, data, index, count)
            index += count
            self._at += count
            if self._at == self._size:
                move(self._window, _HEADER - _PIXEL, self._levels, self._size - _PIXEL, _PIXEL)
                self._seen = self._at = self._size = 0
                self._show(3)
            self.heard = ticks_ms()

    def _hunt(self, byte: int) -> None:
        window = self._window
        move(window, 0, window, 1, _HEADER - 1)
        window[-1] = byte
        if self._seen <= _HEADER:
            self._seen += 1
        adds_up = byte == (window[_COUNT] ^ window[_COUNT + 1] ^ _CHECK)
        may_end = self._seen >= _HEADER or self._seen == (_HEADER - _PIXEL)
        if adds_up and may_end and matches(window, 0, b"Ada"):
            self._start(word(window, _COUNT))
        elif adds_up and may_end and matches(window, 0, b"Aw"):
            self.drop("the AWA protocol: choose the standard Adalight one")
        elif self._seen == _HEADER:
            self.drop("bytes where a header should be: check the protocol and the baud rate")

    def _start(self, count: int) -> None:
        if self._seen != _HEADER:
            self._counts_all = self._seen < _HEADER
        if count > self._picture.n:
            words = "a header for {} pixels, but the strip has {}: send no more than that"
            self.drop(words, count + 1, self._picture.n)
            self._seen = _HEADER
            return
        if self._seen < _HEADER:  # "Ada" was taken for a pixel
            self._picture.clear()
        if count < self._picture.n and not (self._counts_all and count):
            count += 1
        self._size, self.heard = _PIXEL * count, ticks_ms()
