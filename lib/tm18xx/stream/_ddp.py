"""The Distributed Display Protocol, version 1."""

from micropython import const

from ._receiver import CUT, FOREIGN, LATE, Capacity, Receiver, ticks_ms, word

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

_TIMECODE_SIZE = const(4)
_MAX_DATAGRAM = const(1472)
_FULL = const(1440)  # the levels that senders put in a packet
_PACKET_SIZE = const(1600)  # the longest, rounded up
# MicroPython would allocate for an offset of 2 ** 30, and no strip has 2 ** 29 channels.
_HIGHEST_WORD = const(0x2000)

_NUMBERS = const(15)  # sequence numbers run from 1 to this, which is also their mask
_UNNUMBERED = const(0)
_NEAR = const(5)  # numbers that are this far apart say nothing of their order

VERSION = const(0xC0)
VERSION_1 = const(0x40)
_TIMECODE = const(0x10)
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
_GAP = (
    "channels {} to {} keep failing to come: "
    "the board cannot keep up, so use fewer pixels or fewer frames a second"
)
_NO_END = (
    "channels from {} on, or the push flag, keep failing to come: have the sender push. "
    "If it does, the board cannot keep up: use fewer pixels or fewer frames a second"
)


def _header_size(flags: int) -> int:
    return HEADER + (_TIMECODE_SIZE if flags & _TIMECODE else 0)


def _first_size(data: bytearray, start: int, end: int) -> int:
    if end - start >= 2 * HEADER:
        flags = data[start + FLAGS]
        size = _header_size(flags) + (0 if flags & QUERY else word(data, start + _LENGTH))
        if start + size + HEADER <= end and (data[start + size + FLAGS] & VERSION) == VERSION_1:
            return size
    return end - start


class DDP(Receiver):
    """Shows the picture when a packet has the push flag."""

    NAME, PORT = "DDP", 4048
    first_size = staticmethod(_first_size)
    _in_use = 0  # bytes a pixel of the latest levels, if there were any

    def capacity(self) -> Capacity:
        size = self._picture.n * (self._in_use or self._channels)
        return Capacity((size + _FULL - 1) // _FULL, _PACKET_SIZE)

    def _forget(self) -> None:
        self._forget_sequence()
        self._reached = 0  # where the levels of the picture under way end
        self._gapless = True

    def _forget_sequence(self) -> None:
        self._pushed = self._latest = _UNNUMBERED  # of the last push, and of the last packet
        self._number = _UNNUMBERED  # of the last packet that had levels

    def is_next(self, data: "Bytes") -> bool:
        if len(data) <= HEADER:
            return True  # it has no levels
        # Senders number every packet or every picture, and Hyperion goes from 15 to 0.
        sequence, last = data[_SEQUENCE] & _NUMBERS, self._number
        if sequence == last:
            return word(data, _OFFSET) != 0 or word(data, _OFFSET + 2) != 0
        return sequence == (last % _NUMBERS) + 1 or sequence == ((last + 1) & _NUMBERS)

    def _take(self, data: "Bytes") -> None:
        size = len(data)
        if size < HEADER or (data[FLAGS] & VERSION) != VERSION_1:
            return self.drop(FOREIGN, size, self.NAME)
        if size > _MAX_DATAGRAM:
            return self.drop("a packet of over {} bytes: send 1440 channels in each", _MAX_DATAGRAM)
        if data[FLAGS] & (_STORAGE | REPLY | QUERY):
            return self.drop("a query or a reply, not levels: only a Node answers queries")
        if data[ID] != _DISPLAY and data[ID] != _ALL_DEVICES:
            return self.drop("destination id {}, but this receiver takes 1 and 255", data[ID])
        start = _header_size(data[FLAGS])
        if size != start + word(data, _LENGTH):
            return self.drop(CUT, max(size - start, 0), word(data, _LENGTH))
        return self._take_levels(data, start)

    def _take_levels(self, data: "Bytes", start: int) -> None:
        sequence, kind = data[_SEQUENCE] & _NUMBERS, data[_TYPE]
        if self._is_late(sequence):
            return self.drop(LATE, sequence, self._pushed)
        if len(data) > start:
            channels = _CHANNELS.get(kind & _STANDARD) if kind & _NAMES_A_TYPE else self._channels
            if not channels:
                return self.drop("data type 0x{:02X}: send RGB or RGBW, 8 bits a channel", kind)
            self._number = sequence
            self._place(data, start, channels)
        # A push may be broadcast, or end a picture that is longer than the strip. It counts if
        # any levels came before it.
        if self.heard is not None:
            self.heard, self._latest = ticks_ms(), sequence
            if data[FLAGS] & PUSH:
                self._pushed = sequence
                self._review(len(data) > start)
                self._show(self._in_use)
        return None

    def _place(self, data: "Bytes", start: int, channels: int) -> None:
        offset = (min(word(data, _OFFSET), _HIGHEST_WORD) << 16) | word(data, _OFFSET + 2)
        if offset >= self._picture.n * channels:
            self.drop(_BEYOND, offset + 1, self._picture.n * channels, self._picture.n)
            return
        self._look_for_gap(offset)
        self._in_use, self.heard = channels, ticks_ms()
        self._levels = self._picture.levels(channels)
        self._reached = offset + self._store(offset, data, start)

    def _look_for_gap(self, offset: int) -> None:
        if self._reached and offset == 0:
            self._miss(_NO_END, self._reached + 1)
        elif self._reached and offset > self._reached:
            self._miss(_GAP, self._reached + 1, offset)
            self._gapless = False

    def _review(self, push_had_levels: bool) -> None:
        """At the push. Levels that stop short of the strip with a full packet were cut off."""
        reached = self._reached
        stop_short = 0 < reached < self._picture.n * self._in_use
        if stop_short and reached % _FULL == 0 and not push_had_levels:
            self._miss(_GAP, reached + 1, self._picture.n * self._in_use)
        elif self._gapless:
            self._came_whole()
        self._reached, self._gapless = 0, True

    def _is_late(self, sequence: int) -> bool:
        # It belongs to a picture that has been shown, unless the numbers have come round since.
        if not (sequence and self._pushed and self._latest):
            return False
        behind = (self._pushed - sequence) % _NUMBERS
        since_push = (self._latest - self._pushed) % _NUMBERS
        return 0 < behind < _NEAR and since_push < _NEAR
