"""The Distributed Display Protocol, version 1."""

from micropython import const

from ._receiver import Receiver, move, word

TYPE_CHECKING = False
if TYPE_CHECKING:
    from interfaces import Bytes

# Where the fields of a packet start.
_FLAGS = const(0)
_SEQUENCE = const(1)
_TYPE = const(2)
_ID = const(3)
_OFFSET = const(4)
_LENGTH = const(8)
_HEADER = const(10)

_MAX_DATAGRAM = const(1472)

_VERSION_1 = const(0x40)
_TIMECODE = const(0x10)  # four more bytes of header
_MUST_MATCH = const(0xCE)  # the version; and storage, reply and query, which must be off
_PUSH = const(0x01)

_DISPLAY = const(1)
_ALL_DEVICES = const(255)

# Bytes a pixel, by data type. Senders give the size as bits of a channel or of a pixel, and many
# give no type but 0 or 1: then it is the `channels` option that counts.
_NAMES_A_TYPE = const(0x78)
_CHANNELS = {0x0B: 3, 0x0D: 3, 0x08: 3, 0x1B: 4, 0x1E: 4, 0x18: 4}


class DDP(Receiver):
    """Shows the picture when a packet has the push flag."""

    PORT = 4048

    def _forget(self) -> None:
        self._pushed = self._latest = 0  # sequence numbers, from 1 to 15; 0 is none
        self._in_use = self._channels

    def _take(self, data: "Bytes") -> bool:
        if not _HEADER <= len(data) <= _MAX_DATAGRAM or data[_FLAGS] & _MUST_MATCH != _VERSION_1:
            return False
        start, length = _HEADER + (4 if data[_FLAGS] & _TIMECODE else 0), word(data, _LENGTH)
        if len(data) != start + length or (data[_ID] != _DISPLAY and data[_ID] != _ALL_DEVICES):
            return False
        sequence = data[_SEQUENCE] & 15
        if self._is_late(sequence):
            return False
        if length:
            kind = data[_TYPE]
            channels = _CHANNELS.get(kind, 0) if kind & _NAMES_A_TYPE else self._channels
            offset = data[_OFFSET + 1] << 16 | word(data, _OFFSET + 2)
            if data[_OFFSET] or offset + length > len(self._strip) * channels:
                return False
            move(self._picture(channels), offset, data, start, length)
            self._in_use = channels
        self._hear()
        self._latest = sequence
        if data[_FLAGS] & _PUSH:
            self._pushed = sequence
            self._show(self._in_use)
        return True

    def _is_late(self, sequence: int) -> bool:
        # It belongs to a picture that has been shown, unless the numbers have come round since.
        if not (sequence and self._pushed and self._latest):
            return False
        return 0 < (self._pushed - sequence) % 15 < 5 and (self._latest - self._pushed) % 15 < 5
