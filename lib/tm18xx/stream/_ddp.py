"""The Distributed Display Protocol, version 1."""

from micropython import const

from ._receiver import CUT, FOREIGN, LATE, Capacity, Receiver, ticks_ms, word

TYPE_CHECKING = const(False)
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

_TIMED_HEADER = const(14)  # with a timecode
_MAX_DATAGRAM = const(1472)
_FULL = const(1440)  # the levels that senders put in a packet
_PACKET_SIZE = const(1600)  # the longest, rounded up
# MicroPython would allocate for an offset of 2 ** 30, and no strip has 2 ** 29 channels.
_HIGHEST_WORD = const(0x2000)

_NUMBERS = const(15)  # sequence numbers run from 1 to this, which is also their mask
_UNNUMBERED = const(0)
_NEAR = const(5)  # numbers that are this far apart say nothing of their order
# What may follow each number. Hyperion goes from 15 to 0, and the others to 1.
_NEXT = [(number + 1,) for number in range(_NUMBERS)] + [(0, 1)]

VERSION = const(0xC0)
VERSION_1 = const(0x40)
_TIMECODE = const(0x10)
_STORAGE = const(0x08)
REPLY = const(0x04)
QUERY = const(0x02)
PUSH = const(0x01)

_DISPLAY = const(1)
_FIRST_RESERVED = const(246)  # control, configuration, status and the like
_ALL_DEVICES = const(255)

# Bytes a pixel, by data type. Senders give the size as bits of a channel or of a pixel, and many
# give no type but 0 or 1: then it is the `channels` option that counts.
_STANDARD = const(0x7F)  # Hyperion marks the standard types as its own, with the top bit
_NAMES_A_TYPE = const(0x78)
_CHANNELS = {0x0B: 3, 0x0D: 3, 0x08: 3, 0x1B: 4, 0x1E: 4, 0x18: 4}

_OTHER_TYPE = "data type 0x{:02X}: send RGB or RGBW, 8 bits a channel"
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


def _first_size(data: bytearray, start: int, end: int) -> int:
    if (end - start) >= 2 * HEADER:
        flags = data[start + FLAGS]
        size = _TIMED_HEADER if flags & _TIMECODE else HEADER
        size += 0 if flags & QUERY else word(data, start + _LENGTH)
        if (start + size + HEADER) <= end and _is_header(data, start + size):
            return size
    return end - start


def _is_header(data: bytearray, at: int) -> bool:
    """DDP has no mark, and one level in four would pass for its version alone."""
    is_known = data[at + ID] == _DISPLAY or data[at + ID] >= _FIRST_RESERVED
    return is_known and (data[at + FLAGS] & VERSION) == VERSION_1


class DDP(Receiver):
    """Shows the picture when a packet has the push flag."""

    NAME, PORT = "DDP", 4048
    first_size = staticmethod(_first_size)

    def capacity(self) -> Capacity:
        size = self._picture.n * (self._in_use or self._channels)
        return Capacity((size + _FULL - 1) // _FULL, _PACKET_SIZE)

    def _forget(self) -> None:
        self._forget_sequence()
        self._in_use = 0  # bytes a pixel of the latest levels, if there were any
        self._reached = 0  # where the levels of the picture under way end
        self._gapless = True
        self._pushes_apart = False  # whether the last push came without levels

    def _forget_sequence(self) -> None:
        self._pushed = self._latest = _UNNUMBERED  # of the last push, and of the last packet
        self._number = _UNNUMBERED  # of the last packet that had levels

    def is_next(self, data: "Bytes") -> bool:
        if len(data) <= HEADER:  # it has no levels
            return self._pushes_apart
        # Senders number every picture, or every packet, with or without a push that comes apart.
        sequence, last = data[_SEQUENCE] & _NUMBERS, self._number
        if sequence == last:
            return self._reached > 0 and (word(data, _OFFSET) | word(data, _OFFSET + 2)) != 0
        return sequence in _NEXT[last] or sequence in _NEXT[self._latest or last]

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
        start = _TIMED_HEADER if data[FLAGS] & _TIMECODE else HEADER
        if size != (start + word(data, _LENGTH)):
            return self.drop(CUT, max(size - start, 0), word(data, _LENGTH))
        return self._take_levels(data, start, size > start)

    def _take_levels(self, data: "Bytes", start: int, has_levels: bool) -> None:
        sequence = data[_SEQUENCE] & _NUMBERS
        if sequence not in _NEXT[self._latest] and self._is_late(sequence):
            return self.drop(LATE, sequence, self._pushed)
        if has_levels:
            channels: "int | None" = self._channels
            if data[_TYPE] & _NAMES_A_TYPE:
                channels = _CHANNELS.get(data[_TYPE] & _STANDARD)
            if not channels:
                return self.drop(_OTHER_TYPE, data[_TYPE])
            self._place(data, start, channels)
            self._number = sequence
        # A push may be broadcast, or end a picture that is longer than the strip. It counts if
        # any levels came before it.
        if self.heard is not None:
            self.heard, self._latest = ticks_ms(), sequence
            if data[FLAGS] & PUSH:
                self._pushed, self._pushes_apart = sequence, not has_levels
                self._review()
                self._show(self._in_use)
        return None

    def _place(self, data: "Bytes", start: int, channels: int) -> None:
        offset = word(data, _OFFSET + 2)
        if data[_OFFSET] or data[_OFFSET + 1]:
            offset |= min(word(data, _OFFSET), _HIGHEST_WORD) << 16
        if offset >= self._picture.n * channels:
            self.drop(_BEYOND, offset + 1, self._picture.n * channels, self._picture.n)
            return
        if offset > self._reached:
            self._note_gap(offset, data[_SEQUENCE] & _NUMBERS)
        elif self._reached and not offset:
            self._note_restart(data[_SEQUENCE] & _NUMBERS, data[FLAGS] & PUSH)
        if channels != self._in_use or self.heard is None:
            self._levels = self._picture.levels(channels)  # first, as there may be no RAM
            self._in_use, self.heard = channels, ticks_ms()
        self._reached = offset + self._store(offset, data, start)

    def _note_restart(self, sequence: int, pushes: int) -> None:
        """Levels start at the first channel, though those before them were never pushed."""
        is_repeat = sequence != _UNNUMBERED and sequence == self._number
        has_own_order = pushes and sequence in _NEXT[self._number]
        if not (is_repeat or has_own_order):
            self._miss(_NO_END, self._reached + 1)

    def _note_gap(self, offset: int, sequence: int) -> None:
        """Where the numbers follow on, it was the sender that left channels out."""
        if sequence in _NEXT[self._number]:
            return
        # A picture may start anywhere. Only numbers that were skipped show a lost start.
        if self._reached or (sequence != self._number and not self._pushes_apart):
            self._miss(_GAP, self._reached + 1, offset)
            self._gapless = False

    def _review(self) -> None:
        """At the push. Levels that stop short of the strip with a full packet were cut off."""
        reached = self._reached
        stop_short = 0 < reached < self._picture.n * self._in_use
        if stop_short and reached % _FULL == 0 and self._pushes_apart:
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
