"""E1.31 (sACN) and Art-Net: a picture cut into DMX universes."""

from micropython import const

from .._checks import number, refuse
from ._receiver import Receiver, matches, move, ticks_diff, ticks_ms, word

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_SLOTS = const(512)
_NONE = const(-1)


class _Universes(Receiver):
    """Shows the picture when every universe has come, or, under sync, at the sync packet."""

    _sequences: "Any" = ()
    _round = 0  # a round collects the universes of one picture

    def __init__(
        self, strip: "Any", first: int, valid: range, size: "int | None", options: "dict[str, Any]"
    ) -> None:
        super().__init__(strip, **options)
        if size is None:
            size = _SLOTS - _SLOTS % self._channels
        elif size not in (510, 512):
            refuse("universe_size", "510, 512 or None", size)
        self._size = int(size)
        count = -(-len(strip) * self._channels // self._size)
        self._first: int = number("universe", first, valid[0], valid[-1] - count + 1, True)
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

    def _store(self, index: int, sequence: int, data: "Any", start: int, hold: bool) -> None:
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
_E131_HEADER = const(126)
_E131_LOSS_MS = const(2500)
_PREVIEW = const(0x80)
_TERMINATED = const(0x40)
_RUN_WITHOUT_SYNC = const(0x20)


class E131(_Universes):
    """ANSI E1.31. Of several senders, the one with the highest priority counts."""

    PORT = 5568

    def __init__(
        self,
        strip: "Any",
        universe: int = 1,
        *,
        universe_size: "int | None" = None,
        **options: "Any",
    ) -> None:
        super().__init__(strip, universe, range(1, 64_000), universe_size, options)

    def _forget(self) -> None:
        super()._forget()
        self._priority = 0
        self._sync_address = 0
        self._unanswered = 0  # pictures that have waited in vain for a first sync packet

    def _take(self, data: "Any") -> bool:
        size = len(data)
        if size < 49 or not matches(data, 0, _ACN) or word(data, 18) or word(data, 40):
            return False
        vectors = word(data, 20) << 8 | word(data, 42)  # of the root and the framing layer
        if vectors == 0x801 and size == 49:
            if not self._sync_address or word(data, 45) != self._sync_address:
                return False
            self._unanswered = _NONE
            self._sync()
            return True
        if vectors != 0x402 or not _E131_HEADER <= size <= _E131_HEADER + _SLOTS:
            return False
        # The slots must be as many as it says, and levels: start code 0.
        if (
            not matches(data, 117, b"\x02\xa1\0\0\0\1")
            or word(data, 123) != size - 125
            or data[125]
        ):
            return False
        return self._take_levels(data)

    def _take_levels(self, data: "Any") -> bool:
        priority, sequence, options = data[108], data[111], data[112]
        universe = word(data, 113)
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
        self._sync_address = word(data, 109)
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


_ART_HEADER = const(18)
_ART_SYNC_MS = const(4000)
_OP_DMX = const(0x0050)  # as `word` reads them: the low byte comes first
_OP_SYNC = const(0x0052)


class ArtNet(_Universes):
    """Art-Net 4, ArtDmx and ArtSync. `universe` is the 15-bit port-address."""

    PORT = 6454

    def __init__(
        self,
        strip: "Any",
        universe: int = 0,
        *,
        universe_size: "int | None" = None,
        **options: "Any",
    ) -> None:
        super().__init__(strip, universe, range(1 << 15), universe_size, options)

    def _take(self, data: "Any") -> bool:
        size = len(data)
        if size < 14 or not matches(data, 0, b"Art-Net\0") or word(data, 10) < 14:
            return False
        if word(data, 8) == _OP_SYNC and size == 14:
            self._sync()
            return True
        if word(data, 8) != _OP_DMX or not _ART_HEADER < size <= _ART_HEADER + _SLOTS:
            return False
        sequence = data[12] or _NONE
        index = self._index(data[15] << 8 | data[14], sequence)
        if index == _NONE or word(data, 16) != size - _ART_HEADER:
            return False
        self._store(index, sequence, data, _ART_HEADER, self._synced_within(_ART_SYNC_MS))
        return True
