"""A picture cut into DMX universes, as E1.31 and Art-Net send it."""

from micropython import const

from .._checks import refuse, whole
from ._receiver import LATE, Receiver, move, ticks_diff, ticks_ms

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import TypedDict

    from interfaces import Bytes, Target

    from ._picture import Picture

    class Options(TypedDict, total=False):
        channels: int | None
        timeout: float
        blank: bool


SLOTS = const(512)
_USUAL_SLOTS = const(510)
NONE = const(-1)
TOO_MANY = "{} channels, but a universe has at most 512"

# Some senders leave out the universes that have not changed. One that has completed no picture
# for a while is taken for such a sender, until it completes a few in a row.
_PATIENCE_MS = const(100)
_BURST_MS = const(5)  # the universes of one picture are no further apart
_IN_A_ROW = const(3)


class Universes(Receiver):
    """Shows the picture when every universe has come, or, under sync, at the sync packet."""

    _sequences: "list[int]" = []
    _round = 0  # a round collects the universes of one picture

    def __init__(
        self,
        strip: "Target | Picture",
        first: int,
        valid: range,
        size: "int | None",
        options: "Options",
    ) -> None:
        super().__init__(strip, **options)
        if size not in (None, _USUAL_SLOTS, SLOTS):
            refuse("universe_size", "510, 512 or None", size)
        self._fixed = size is not None
        self._usual = int(size or SLOTS - SLOTS % self._channels)
        counts = {each: -(-len(self._levels) // each) for each in (_USUAL_SLOTS, SLOTS)}
        self._first = whole("universe", first, valid[0], valid[-1] - counts[self._usual] + 1)
        self._ranges = {each: range(first, first + counts[each]) for each in counts}
        self._cut_at(self._usual)
        # All that a sender may use.
        self.widest = self.universes if self._fixed else self._ranges[_USUAL_SLOTS]
        self._sequences = [NONE] * len(self.widest)
        self._arrived = [NONE] * len(self.widest)  # in which round

    def _cut_at(self, size: int) -> None:
        self._size, self.universes = size, self._ranges[size]
        self._needed = len(self.universes)

    def _forget(self) -> None:
        for index in range(len(self._sequences)):
            self._sequences[index] = NONE
        self._synced: "int | None" = None  # when the last sync packet came
        self._previous = NONE  # the sequence number of the last packet
        self._waiting: "int | None" = None  # since when levels wait, unless it is for a sync
        self._doubt = 0  # how many whole pictures it takes to show that the sender sends them
        self._next_round()

    def _next_round(self) -> None:
        self._round = self._round + 1 & 0xFFFFFFF
        self._count = 0

    def _index(self, universe: int) -> int:
        """Which of the strip's universes this is. A foreign one is dropped, and gives NONE."""
        index = universe - self._first
        if 0 <= index < self._needed:
            return index
        words = "universe {}, but this receiver takes {} to {}"
        if self._needed == 1:
            words = "universe {}, but this receiver takes only {}"
        self.drop(words, universe, self._first, self._first + self._needed - 1)
        return NONE

    def _in_order(self, index: int, sequence: int) -> bool:
        """E1.31's rule: a number up to 19 behind is dropped, and one further off starts afresh."""
        last = self._sequences[index]
        if sequence != NONE != last and (last - sequence) & 255 < 20:
            self.drop(LATE, sequence, last)
            return False
        # A universe that comes again starts the next picture, and so does the first one, unless
        # its number says that it belongs with those before it. So a lost packet costs one picture.
        if self._count and (
            self._arrived[index] == self._round or (index == 0 and sequence != self._previous)
        ):
            self._show_part()
            self._next_round()
            if self._doubt:
                self._doubt = _IN_A_ROW
        self._sequences[index] = self._previous = sequence
        return True

    def _measure(self, slots: int, unpadded: bool) -> None:
        """Learn the size from the first universe. 512 slots may be 510 and padding."""
        size = slots if slots == _USUAL_SLOTS or (unpadded and slots == SLOTS) else self._usual
        if size != self._size and not self._fixed:
            self._cut_at(size)
            self._next_round()

    def _store(self, index: int, data: "Bytes", start: int, hold: bool) -> None:
        at = index * self._size
        count = min(len(data) - start, self._size, len(self._levels) - at)
        move(self._levels, at, data, start, count)
        self._arrive(index, hold)

    def _arrive(self, index: int, hold: bool) -> None:
        self.heard = ticks_ms()
        self._arrived[index] = self._round
        self._count += 1
        if hold:
            self._waiting = None
        elif self._count == self._needed:
            if self._doubt:
                self._doubt -= 1
            self._latch()
        elif self._waiting is None:
            self._waiting = self.heard

    def idle(self) -> bool:
        if self._waiting is not None and self._silent_for(_BURST_MS) and self._show_part():
            return True
        return super().idle()

    def _show_part(self) -> bool:
        """Show a picture that lacks universes, if they are not to be expected."""
        if self._waiting is None:
            return False
        if not self._doubt:
            if ticks_diff(ticks_ms(), self._waiting) <= _PATIENCE_MS:
                return False
            self._doubt = _IN_A_ROW
        self._waiting = None
        self._show(self._channels)  # the round goes on, and may yet be completed
        return True

    def _sync(self) -> None:
        self._synced = ticks_ms()
        if self._count:
            self._latch()

    def _synced_within(self, ms: int) -> bool:
        if self._synced is not None and ticks_diff(ticks_ms(), self._synced) > ms:
            self._synced = None
        return self._synced is not None

    def _latch(self) -> None:
        self._waiting = None
        self._next_round()
        self._show(self._channels)
