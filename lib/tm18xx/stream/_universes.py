"""A picture cut into DMX universes, as E1.31 and Art-Net send it."""

from micropython import const

from .._checks import whole
from ._fit import SLOTS, USUAL_SLOTS, Fit
from ._receiver import LATE, Capacity, Receiver, is_within, ticks_diff, ticks_ms

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import TypedDict

    from interfaces import Bytes, Target

    from ._picture import Picture

    class Options(TypedDict, total=False):
        channels: int | None
        timeout: float
        blank: bool


NONE = const(-1)
CID_SIZE = const(16)
TOO_MANY = "{} channels, but a universe has at most 512"
_MISSING = (
    "universe {} keeps failing to come: have the sender send it. "
    "If it does, the board cannot keep up: use DDP, fewer pixels or fewer frames a second"
)
_MISSING_FOR_RGB = (
    "universe {} keeps failing to come, and those that do fit 3 channels a pixel, not {}: "
    "set channels=3, or have the sender send white"
)
_OTHER_CHANNELS = (
    "the levels fit {0} channels a pixel, but this receiver takes {1}: "
    "set channels={0}, or channels={1} if the picture is right"
)
_SHORT = "universes of {0} channels, but this receiver takes {1}: set universe_size={0}"
_PACKET_SIZE = const(640)  # the longest, rounded up
_LATE_BY = const(20)  # E1.31's rule: a number that is further behind starts afresh
_MOST_SKIPPED = const(2)  # numbers, for a packet still to pass as the same sender's
_ROUND_MASK = const(0xFFFFFFF)  # a larger number would be allocated

# Some senders leave out the universes that have not changed. One that has completed no picture
# for a while is taken for such a sender, until it completes a few in a row.
_PATIENCE_MS = const(100)
_BURST_MS = const(5)  # the universes of one picture are no further apart
_IN_A_ROW = const(3)


def follows(sequence: int, last: int) -> bool:
    """Art-Net's numbers go from 255 to 1, where E1.31's go to 0."""
    return last != NONE and (sequence == ((last + 1) & 255) or (last == 255 and sequence == 1))


class Universe:
    """What is known of one of the strip's."""

    def __init__(self, index: int) -> None:
        self.index = index
        self.round = NONE  # in which it last came
        self.cid = bytearray(CID_SIZE)  # E1.31's name for the sender that holds it
        self.forget()

    def forget(self) -> None:
        self.sequence = NONE
        self.heard: "int | None" = None  # when it last came
        self.missed = False  # whether a round has ended without it since
        self.priority = 0  # E1.31's, of that sender
        self.host: "str | None" = None

    def expects(self, sequence: int) -> bool:
        """Whether its sender could send that number next, if a packet or two were lost."""
        if self.sequence == NONE:  # forgotten in a silence, if it has come at all
            return self.heard is not None
        return ((sequence - self.sequence - 1) & 255) <= _MOST_SKIPPED


class Universes(Receiver):
    """Shows the picture when every universe has come, or, under sync, at the sync packet."""

    NUMBERS: range  # that a universe may have
    KEEP_ALIVE_MS: int  # a sender repeats even a universe that does not change this often
    _all: "list[Universe]" = []
    _round = 0  # a round collects the universes of one picture
    _fit: "Fit | None" = None

    def __init__(
        self, strip: "Target | Picture", first: int, size: "int | None", options: "Options"
    ) -> None:
        super().__init__(strip, **options)
        self._fixed = size is not None
        if size is None:
            self._usual, sizes = SLOTS - (SLOTS % self._channels), [USUAL_SLOTS, SLOTS]
        else:
            self._usual = whole("universe_size", size, 1, SLOTS, ", or None")
            sizes = [self._usual]
        counts = {each: (len(self._levels) + each - 1) // each for each in sizes}
        highest = self.NUMBERS[-1] - (counts[self._usual] - 1)
        self._first = whole("universe", first, self.NUMBERS[0], highest)
        self.widest = range(first, first + counts[sizes[0]])  # all that a sender may use
        self._all = [Universe(index) for index in range(len(self.widest))]
        self._cuts = {each: self._cut(counts[each]) for each in counts}  # by a universe's size
        self._cut_at(self._usual)
        if options.get("channels") is None:
            self._fit = Fit(self._levels, self._channels)
        self._first_slots = NONE  # how many the first universe had

    def capacity(self) -> Capacity:
        return Capacity(self._needed, _PACKET_SIZE)

    def _cut(self, count: int) -> "tuple[range, dict[int, Universe]]":
        numbers = range(self._first, self._first + count)
        return numbers, dict(zip(numbers, self._all))

    def _cut_at(self, size: int) -> None:
        self.universes, self._by_number = self._cuts[size]
        self._size, self._needed = size, len(self.universes)

    def _forget(self) -> None:
        for universe in self._all:
            universe.forget()
        if self._fit:
            self._fit.forget()
        self._first_slots = NONE
        self._synced: "int | None" = None  # when the last sync packet came
        self._previous = NONE  # the sequence number of the last packet
        self._waiting: "int | None" = None  # since when levels wait, unless it is for a sync
        self._doubt = 0  # how many whole pictures it takes to show that the sender sends them
        self._next_round()

    def _forget_sequence(self) -> None:
        for universe in self._all:
            universe.sequence = NONE

    def _next_round(self) -> None:
        self._round = (self._round + 1) & _ROUND_MASK
        self._count = 0

    def _drop_foreign(self, number: int) -> None:
        words = "universe {}, but this receiver takes {} to {}"
        if self._needed == 1:
            words = "universe {}, but this receiver takes only {}"
        self.drop(words, number, self._first, self._first + self._needed - 1)

    def _in_order(self, universe: Universe, sequence: int, numbered: bool) -> bool:
        last = universe.sequence
        if numbered and last != NONE:
            if ((last - sequence) & 255) < _LATE_BY:
                self.drop(LATE, sequence, last)
                return False
            if universe.missed and not follows(sequence, last):  # so it was not merely left out
                self._miss(_MISSING, self._first + universe.index)
        # A universe that comes again starts the next picture, and so does the first one, unless
        # its number says that it belongs with those before it. So a lost packet costs one picture.
        if self._count and (
            universe.round == self._round or (universe.index == 0 and sequence != self._previous)
        ):
            self._review()
            self._show_part()
            self._next_round()
            if self._doubt:
                self._doubt = _IN_A_ROW
        universe.sequence = self._previous = sequence
        return True

    def _measure(self, data: "Bytes", start: int, unpadded: bool) -> None:
        """Learn the size from the first universe. 512 slots may be 510 and padding."""
        self._first_slots = slots = len(data) - start
        if self._fixed:
            return
        size = slots if slots == USUAL_SLOTS or (unpadded and slots == SLOTS) else self._usual
        if size != self._size:
            self._cut_at(size)
            self._next_round()
        if self._needed > 1 and slots > size and (data[start + size] or data[-1]):
            words = (
                "universes of 512 levels, but this receiver takes 510 from each: "
                "set channels=4 if the sender has white, or else universe_size=512"
            )
            self.drop(words)

    def _arrive(self, universe: Universe, hold: bool) -> None:
        if universe.index == 1 and 0 < self._first_slots < self._size:
            self.drop(_SHORT, self._first_slots, self._size)
        self.heard = universe.heard = ticks_ms()
        universe.round, universe.missed = self._round, False
        self._count += 1
        if hold:
            self._waiting = None
        elif self._count == self._needed:
            if self._doubt:
                self._doubt -= 1
            self._latch()
        elif self._waiting is None:
            self._waiting = self.heard

    def _review(self) -> None:
        """Say what was wrong with the round that ends."""
        overdue = NONE
        if self._count == self._needed:
            self._came_whole()
        else:
            overdue = self._mark_missing()
        fit = self._fit
        channels = fit.other_channels(self._size, self._first_slots, self._count) if fit else None
        if channels:
            self.drop(_OTHER_CHANNELS, channels, self._channels)
        elif fit and overdue == self._count == fit.rgb_universes:
            self._miss(_MISSING_FOR_RGB, self._first + overdue, self._channels)
        elif overdue != NONE:
            self._miss(_MISSING, self._first + overdue)

    def _mark_missing(self) -> int:
        """Returns the index of the first that cannot merely have been left out, or NONE."""
        overdue = NONE
        for index in range(self._needed - 1, -1, -1):
            universe = self._all[index]
            universe.missed = universe.round != self._round
            heard = universe.heard
            if heard is None or not is_within(self.KEEP_ALIVE_MS, heard):
                overdue = index
        return overdue

    def idle(self) -> bool:
        if self._waiting is not None and self._silent_for(_BURST_MS):
            self.has_gaps = True
            if self._show_part():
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
        self._review()
        self._waiting = None
        self._next_round()
        self._show(self._channels)
