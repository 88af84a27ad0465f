"""The Distributed Display Protocol, version 1."""

from micropython import const

from ._receiver import CUT, FOREIGN, LATE, Receiver, move, ticks_ms, word

TYPE_CHECKING = False
if TYPE_CHECKING:
    from interfaces import Bytes

# Where the fields of a packet start.
FLAGS = const(0)
_SEQUENCE = const(1)
_TYPE = const(2)
ID = const(3)
_OFFSET = const(4)
_LENGTH = const(8)
HEADER = const(10)

_MAX_DATAGRAM = const(1472)

VERSION = const(0xC0)
VERSION_1 = const(0x40)
_TIMECODE = const(0x10)  # four more bytes of header
_STORAGE = const(0x08)
REPLY = const(0x04)
QUERY = const(0x02)
PUSH = const(0x01)

_DISPLAY = const(1)
_ALL_DEVICES = const(255)

# Bytes a pixel, by data type. Senders give the size as bits of a channel or of a pixel, and many
# give no type but 0 or 1: then it is the `channels` option that counts.
_STANDARD = const(0x7F)  # Hyperion marks the standard types as its own, with the top bit
_NAMES_A_TYPE = const(0x78)
_CHANNELS = {0x0B: 3, 0x0D: 3, 0x08: 3, 0x1B: 4, 0x1E: 4, 0x18: 4}

_BEYOND = (
    "channels from {} on, but this receiver takes 1 to {}: "
    "number them from the start of this controller, and send {} pixels"
)


class DDP(Receiver):
    """Shows the picture when a packet has the push flag."""

    NAME, PORT = "DDP", 4048
    _in_use = 0  # bytes a pixel of the latest levels, if there were any

    def _forget(self) -> None:
        self._pushed = self._latest = 0  # sequence numbers, from 1 to 15; 0 is none

    def _take(self, data: "Bytes") -> None:
        size = len(data)
        if size < HEADER or data[FLAGS] & VERSION != VERSION_1:
            return self.drop(FOREIGN, size, self.NAME)
        if size > _MAX_DATAGRAM:
            return self.drop("a packet of over {} bytes: send 1440 channels in each", _MAX_DATAGRAM)
        if data[FLAGS] & (_STORAGE | REPLY | QUERY):
            return self.drop("a query or a reply, not levels: only a Node answers queries")
        if data[ID] != _DISPLAY and data[ID] != _ALL_DEVICES:
            return self.drop("destination id {}, but this receiver takes 1 and 255", data[ID])
        start = HEADER + (4 if data[FLAGS] & _TIMECODE else 0)
        if size != start + word(data, _LENGTH):
            return self.drop(CUT, max(size - start, 0), word(data, _LENGTH))
        return self._take_levels(data, start)

    def _take_levels(self, data: "Bytes", start: int) -> None:
        sequence, kind = data[_SEQUENCE] & 15, data[_TYPE]
        if self._is_late(sequence):
            return self.drop(LATE, sequence, self._pushed)
        if len(data) > start:
            channels = _CHANNELS.get(kind & _STANDARD) if kind & _NAMES_A_TYPE else self._channels
            if not channels:
                return self.drop("data type 0x{:02X}: send RGB or RGBW, 8 bits a channel", kind)
            self._store(data, start, channels)
        # A push may be broadcast, or end a picture that is longer than the strip. It counts if
        # any levels came before it.
        if self.heard is not None:
            self.heard, self._latest = ticks_ms(), sequence
            if data[FLAGS] & PUSH:
                self._pushed = sequence
                self._show(self._in_use)
        return None

    def _store(self, data: "Bytes", start: int, channels: int) -> None:
        picture = self._picture
        # MicroPython would allocate for an offset of 2 ** 30, and no strip has 2 ** 29 channels.
        offset = min(word(data, _OFFSET), 0x2000) << 16 | word(data, _OFFSET + 2)
        room = picture.n * channels - offset
        if room <= 0:
            self.drop(_BEYOND, offset + 1, picture.n * channels, picture.n)
            return
        self._in_use = channels
        move(picture.levels(channels), offset, data, start, min(len(data) - start, room))
        self.heard = ticks_ms()

    def _is_late(self, sequence: int) -> bool:
        # It belongs to a picture that has been shown, unless the numbers have come round since.
        if not (sequence and self._pushed and self._latest):
            return False
        return 0 < (self._pushed - sequence) % 15 < 5 and (self._latest - self._pushed) % 15 < 5
