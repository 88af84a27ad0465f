"""E1.31 (sACN) and Art-Net: a picture cut into DMX universes."""

from micropython import const

from .._checks import refuse, whole
from ._receiver import Receiver, matches, move, ticks_diff, ticks_ms, word

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import TypedDict

    from interfaces import Bytes
    from typing_extensions import Unpack

    from .._strip import Strip

    class _Options(TypedDict, total=False):
        channels: int | None
        timeout: float
        blank: bool


_SLOTS = const(512)
_NONE = const(-1)


class _Universes(Receiver):
    """Shows the picture when every universe has come, or, under sync, at the sync packet."""

    _sequences: "list[int]" = []
    _round = 0  # a round collects the universes of one picture

    def __init__(
        self, strip: "Strip", first: int, valid: range, size: "int | None", options: "_Options"
    ) -> None:
        super().__init__(strip, **options)
        if size is None:
            size = _SLOTS - _SLOTS % self._channels
        elif size not in (510, 512):
            refuse("universe_size", "510, 512 or None", size)
        self._size = int(size)
        count = -(-len(strip) * self._channels // self._size)
        self._first = whole("universe", first, valid[0], valid[-1] - count + 1)
        self.universes = range(first, first + count)
        self._sequences = [_NONE] * count
        self._arrived = [_NONE] * count  # in which round

    def _forget(self) -> None:
        for index in range(len(self._sequences)):
            self._sequences[index] = _NONE
        self._synced: "int | None" = None  # when the last sync packet came
        self._previous = _NONE  # the sequence number of the last packet
        self._next_round()

    def _next_round(self) -> None:
        self._round = self._round + 1 & 0xFFFFFFF
        self._count = 0

    def _index(self, universe: int, sequence: int) -> int:
        """Which of the strip's universes this is, unless it is foreign or out of order."""
        index = universe - self._first
        if not 0 <= index < len(self._sequences):
            return _NONE
        last = self._sequences[index]
        # E1.31's rule: a number up to 19 behind is late, and one further off is a fresh start.
        return _NONE if sequence != _NONE != last and (last - sequence) & 255 < 20 else index

    def _store(self, index: int, sequence: int, data: "Bytes", start: int, hold: bool) -> None:
        self._hear()
        # A universe that comes again starts the next picture, and so does the first one, unless
        # its number says that it belongs with those before it. So a lost packet costs one picture.
        if self._arrived[index] == self._round or (index == 0 and sequence != self._previous):
            self._next_round()
        self._arrived[index] = self._round
        self._sequences[index] = self._previous = sequence
        self._count += 1
        picture, at = self._picture(self._channels), index * self._size
        move(picture, at, data, start, min(len(data) - start, self._size, len(picture) - at))
        if self._count == len(self._arrived) and not hold:
            self._latch()

    def _sync(self) -> None:
        self._synced = ticks_ms()
        if self._count:
            self._latch()

    def _synced_within(self, ms: int) -> bool:
        if self._synced is not None and ticks_diff(ticks_ms(), self._synced) > ms:
            self._synced = None
        return self._synced is not None

    def _latch(self) -> None:
        self._next_round()
        self._show(self._channels)


_ACN = b"\x00\x10\x00\x00ASC-E1.17\x00\x00\x00"
# Where the fields of a packet start. A vector has four bytes, of which the first two are 0.
_ROOT_VECTOR = const(18)
_FRAMING_VECTOR = const(40)
_SYNC_ON = const(45)  # in a sync packet: its address
_SYNC_SIZE = const(49)
_PRIORITY = const(108)
_SYNC_ADDRESS = const(109)
_SEQUENCE = const(111)
_OPTIONS = const(112)
_UNIVERSE = const(113)
_DMP_VECTOR = const(117)
_VALUE_COUNT = const(123)
_START_CODE = const(125)
_E131_HEADER = const(126)

_SYNC_VECTORS = const(0x801)  # of the root and the framing layer, a byte each
_DATA_VECTORS = const(0x402)
_SET_ALL_SLOTS = b"\x02\xa1\0\0\0\1"  # DMP's vector, type, first address and increment
_E131_LOSS_MS = const(2500)
_PREVIEW = const(0x80)
_TERMINATED = const(0x40)
_RUN_WITHOUT_SYNC = const(0x20)


class E131(_Universes):
    """ANSI E1.31. Of several senders, the one with the highest priority counts."""

    PORT = 5568

    def __init__(
        self,
        strip: "Strip",
        universe: int = 1,
        *,
        universe_size: "int | None" = None,
        **options: "Unpack[_Options]",
    ) -> None:
        super().__init__(strip, universe, range(1, 64_000), universe_size, options)

    def _forget(self) -> None:
        super()._forget()
        self._priority = 0
        self._sync_address = 0
        self._unanswered = 0  # pictures that have waited in vain for a first sync packet

    def _take(self, data: "Bytes") -> bool:
        size = len(data)
        if size < _SYNC_SIZE or not matches(data, 0, _ACN):
            return False
        if word(data, _ROOT_VECTOR) or word(data, _FRAMING_VECTOR):
            return False
        vectors = word(data, _ROOT_VECTOR + 2) << 8 | word(data, _FRAMING_VECTOR + 2)
        if vectors == _SYNC_VECTORS and size == _SYNC_SIZE:
            if not self._sync_address or word(data, _SYNC_ON) != self._sync_address:
                return False
            self._unanswered = _NONE
            self._sync()
            return True
        if vectors != _DATA_VECTORS or not _E131_HEADER <= size <= _E131_HEADER + _SLOTS:
            return False
        # The slots must be as many as it says, and levels: start code 0.
        if (
            not matches(data, _DMP_VECTOR, _SET_ALL_SLOTS)
            or word(data, _VALUE_COUNT) != size - _START_CODE
            or data[_START_CODE]
        ):
            return False
        return self._take_levels(data)

    def _take_levels(self, data: "Bytes") -> bool:
        priority, sequence, options = data[_PRIORITY], data[_SEQUENCE], data[_OPTIONS]
        universe = word(data, _UNIVERSE)
        ours = self._first <= universe < self._first + len(self._arrived)
        if priority < self._priority or options & _PREVIEW or not ours:
            return False
        if priority > self._priority:
            self._forget()
            self._priority = priority
        index = self._index(universe, sequence)
        if index == _NONE:
            return False
        if options & _TERMINATED:
            if self._heard is not None:  # it comes three times for each universe
                self._end()
            self._priority = 0
            return True
        self._sync_address = word(data, _SYNC_ADDRESS)
        self._store(index, sequence, data, _E131_HEADER, self._holds(index, options))
        return True

    def _holds(self, index: int, options: int) -> bool:
        if not self._sync_address:
            return False
        if self._unanswered == _NONE:  # in sync: the sender says what is to happen if that is lost
            return self._synced_within(_E131_LOSS_MS) or not options & _RUN_WITHOUT_SYNC
        # Sync packets are often multicast, and may never get here. One picture waits to see.
        if index == 0 and self._unanswered < 2:
            self._unanswered += 1
        return self._unanswered < 2


# Where the fields of a packet start.
_OP_CODE = const(8)
_VERSION = const(10)
_ART_SEQUENCE = const(12)
_PORT_ADDRESS = const(14)  # the low byte first
_LENGTH = const(16)
_ART_HEADER = const(18)

_ART_SYNC_SIZE = const(14)
_OLDEST_VERSION = const(14)
_ART_SYNC_MS = const(4000)
_OP_DMX = const(0x0050)  # as `word` reads them: the low byte comes first
_OP_SYNC = const(0x0052)


class ArtNet(_Universes):
    """Art-Net 4, ArtDmx and ArtSync. `universe` is the 15-bit port-address."""

    PORT = 6454

    def __init__(
        self,
        strip: "Strip",
        universe: int = 0,
        *,
        universe_size: "int | None" = None,
        **options: "Unpack[_Options]",
    ) -> None:
        super().__init__(strip, universe, range(1 << 15), universe_size, options)

    def _take(self, data: "Bytes") -> bool:
        size = len(data)
        if size < _ART_SYNC_SIZE or not matches(data, 0, b"Art-Net\0"):
            return False
        if word(data, _VERSION) < _OLDEST_VERSION:
            return False
        if word(data, _OP_CODE) == _OP_SYNC and size == _ART_SYNC_SIZE:
            self._sync()
            return True
        if word(data, _OP_CODE) != _OP_DMX or not _ART_HEADER < size <= _ART_HEADER + _SLOTS:
            return False
        sequence = data[_ART_SEQUENCE] or _NONE
        index = self._index(data[_PORT_ADDRESS + 1] << 8 | data[_PORT_ADDRESS], sequence)
        if index == _NONE or word(data, _LENGTH) != size - _ART_HEADER:
            return False
        self._store(index, sequence, data, _ART_HEADER, self._synced_within(_ART_SYNC_MS))
        return True
