"""Adalight: "Ada", the number of pixels less one in two bytes, a checksum, then r, g, b each."""

from micropython import const

from ._receiver import Receiver, matches, move, word

TYPE_CHECKING = False
if TYPE_CHECKING:
    from interfaces import Bytes

    from .._strip import Strip

_COUNT = const(3)  # where in the header it stands
_HEADER = const(6)
_STALL_MS = const(250)  # a sender does not pause this long inside a picture


class Adalight(Receiver):
    """Shows the picture with its last byte. `dropped` counts stretches of bytes passed over."""

    def __init__(self, strip: "Strip", *, timeout: float = 2.5, blank: bool = False) -> None:
        self._window = bytearray(_HEADER)  # the last bytes seen, while looking for a header
        super().__init__(strip, channels=3, timeout=timeout, blank=blank)

    def _forget(self) -> None:
        self._seen = 0  # bytes since the last picture, up to one more than a header
        self._at = self._size = 0  # of the pixels under way

    def _take(self, data: "Bytes") -> bool:
        if self._size and self._silent_for(_STALL_MS):
            self.dropped += 1
            self._forget()
        picture, index = self._picture(3), 0
        while index < len(data):
            if not self._size:
                self._hunt(data[index])
                index += 1
                continue
            count = min(len(data) - index, self._size - self._at)
            move(picture, self._at, data, index, count)
            index += count
            self._at += count
            if self._at == self._size:
                self._forget()
                self._show(3)
            self._hear()
        return True

    def _hunt(self, byte: int) -> None:
        window = self._window
        move(window, 0, window, 1, _HEADER - 1)
        window[-1] = byte
        if self._seen <= _HEADER:
            self._seen += 1
        if self._seen < _HEADER:
            return
        size = 3 * (word(window, _COUNT) + 1)
        checksum = window[_COUNT] ^ window[_COUNT + 1] ^ 0x55
        is_header = byte == checksum and matches(window, 0, b"Ada")
        if is_header and size <= len(self._picture(3)):
            self._size = size
            self._hear()
        elif self._seen == _HEADER:
            self.dropped += 1
