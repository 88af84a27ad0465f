"""ANSI E1.31, also called sACN."""

from micropython import const

from ._fit import SLOTS
from ._receiver import (
    BUSY,
    CUT,
    FOREIGN,
    SILENCE_MS,
    is_within,
    matches,
    move,
    size_up_to,
    word,
)
from ._universes import CID_SIZE, NONE, TOO_MANY, Universes

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from interfaces import Bytes, Target
    from typing_extensions import Unpack

    from ._picture import Picture
    from ._universes import Options, Universe

# Where the fields of a packet start.
_ROOT_LENGTH = const(16)  # it counts from here
_ROOT_VECTOR = const(18)
_CID = const(22)  # what a sender calls itself
_FRAMING_VECTOR = const(40)
_SOURCE_NAME = const(44)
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
_HEADER = const(126)

_ACN = const(b"\x00\x10\x00\x00ASC-E1.17\x00\x00\x00")
_ROOT_DATA = const(b"\0\0\0\4")
_ROOT_EXTENDED = const(b"\0\0\0\x08")
_FRAMING_DATA = const(b"\0\0\0\2")
_FRAMING_SYNC = const(b"\0\0\0\1")
_SET_ALL_SLOTS = const(b"\x02\xa1\0\0\0\1")  # DMP's vector, type, first address and increment
_LENGTH_MASK = const(0x0FFF)
_PREVIEW = const(0x80)
_TERMINATED = const(0x40)
_RUN_WITHOUT_SYNC = const(0x20)

# What has become of the sync packets that the levels ask for. They are often multicast, and may
# never get here, so one picture waits to see.
_UNTRIED = const(0)
_AWAITED = const(1)
_ABSENT = const(2)
_HEARD = const(3)


def _first_size(data: bytearray, start: int, end: int) -> int:
    if (end - start) >= _SYNC_SIZE and matches(data, start, _ACN):
        size = _ROOT_LENGTH + (word(data, start + _ROOT_LENGTH) & _LENGTH_MASK)
        rest = end - (start + size)
        if rest == 0 or (rest >= _SYNC_SIZE and matches(data, start + size, _ACN)):
            return size
    return size_up_to(_ACN, data, start, end)


class E131(Universes):
    """ANSI E1.31. Of several senders of a universe, the one with the highest priority counts."""

    NAME, PORT = "E1.31", 5568
    NUMBERS = range(1, 64_000)
    KEEP_ALIVE_MS = 1500  # a still scene may be repeated only once a second
    ARBITRATES = True
    first_size = staticmethod(_first_size)

    def __init__(
        self,
        strip: "Target | Picture",
        universe: int = 1,
        *,
        universe_size: "int | None" = None,
        **options: "Unpack[Options]",
    ) -> None:
        super().__init__(strip, universe, universe_size, options)

    def _forget(self) -> None:
        super()._forget()
        self._sync_address = 0
        self._sync_state = _UNTRIED

    def is_next(self, data: "Bytes") -> bool:
        universe = self._by_number.get(word(data, _UNIVERSE)) if len(data) >= _HEADER else None
        if universe is None:  # it has no levels for this strip
            return len(data) != _SYNC_SIZE or self._sync_state == _HEARD
        if universe.heard is None:
            return self._count > 0 and data[_SEQUENCE] == self._previous  # the first picture
        return universe.expects(data[_SEQUENCE]) and data[_PRIORITY] == universe.priority

    def _take(self, data: "Bytes") -> None:
        size = len(data)
        if size < _SYNC_SIZE or not matches(data, 0, _ACN):
            self.drop(FOREIGN, size, self.NAME)
        elif not (
            size >= _HEADER
            and matches(data, _ROOT_VECTOR, _ROOT_DATA)
            and matches(data, _FRAMING_VECTOR, _FRAMING_DATA)
            and matches(data, _DMP_VECTOR, _SET_ALL_SLOTS)
        ):
            self._take_sync(data)
        elif (size - _HEADER) > SLOTS:
            self.drop(TOO_MANY, size - _HEADER)
        elif word(data, _VALUE_COUNT) != (size - _START_CODE):
            self.drop(CUT, size - _HEADER, word(data, _VALUE_COUNT) - 1)
        elif data[_START_CODE]:
            self.drop("start code 0x{:02X}, but levels have 0", data[_START_CODE])
        elif data[_OPTIONS] & _PREVIEW:
            self.drop("preview data: turn the sender's preview or blind mode off")
        else:
            self._take_levels(data)

    def _take_sync(self, data: "Bytes") -> None:
        if not (
            len(data) == _SYNC_SIZE
            and matches(data, _ROOT_VECTOR, _ROOT_EXTENDED)
            and matches(data, _FRAMING_VECTOR, _FRAMING_SYNC)
        ):
            self.drop("{} bytes of E1.31 that are neither levels nor a sync packet", len(data))
        elif self.heard is not None and not self._has_a_universe(self._origin):
            self.drop(BUSY, self._origin, self.NAME, self.host)
        elif not self._sync_address or word(data, _SYNC_ON) != self._sync_address:
            words = "sync on universe {}, but the levels ask for {}"
            self.drop(words, word(data, _SYNC_ON), self._sync_address or "none")
        else:
            self._sync_state = _HEARD
            self._sync()

    def _has_a_universe(self, host: "str | None") -> bool:
        for universe in self._all:  # noqa: SIM110, as a generator would allocate
            if universe.host == host:
                return True
        return False

    def _take_levels(self, data: "Bytes") -> None:
        universe = self._by_number.get(word(data, _UNIVERSE))
        if universe is None:
            self._drop_foreign(word(data, _UNIVERSE))
            return
        is_unchanged = data[_PRIORITY] == universe.priority and self._origin == universe.host
        if not (is_unchanged or self._gets(universe, data)):
            return
        if not self._in_order(universe, data[_SEQUENCE], True):
            return
        if data[_OPTIONS] & _TERMINATED:
            self._end_stream()
        else:
            self._accept(universe, data)

    def _accept(self, universe: "Universe", data: "Bytes") -> None:
        if universe.index == 0:  # the others pad 510 levels to 512, where Hyperion fills them all
            self._measure(data, _HEADER, matches(data, _SOURCE_NAME, b"hyperion"))
        self._store(universe.index * self._size, data, _HEADER)
        self.host, self._sync_address = self._origin, word(data, _SYNC_ADDRESS)
        self._arrive(universe, self._sync_address != 0 and self._holds(data[_OPTIONS]))

    def _gets(self, universe: "Universe", data: "Bytes") -> bool:
        """Whether the universe goes to a sender that has not held it at this priority."""
        is_held = universe.heard is not None and is_within(self._timeout_ms, universe.heard)
        if not (is_held and self._is_holder(universe, data)):
            if data[_OPTIONS] & _TERMINATED:  # it is repeated, and another may have taken over
                return False
            if is_held and not self._outranks(universe, data[_PRIORITY]):
                return False
            universe.sequence = NONE
            universe.host = self._origin
            move(universe.cid, 0, data, _CID, CID_SIZE)
        universe.priority = data[_PRIORITY]
        return True

    def _is_holder(self, universe: "Universe", data: "Bytes") -> bool:
        """A CID alone will not do, as some programs have the same one on every machine."""
        is_same_host = self._origin is not None and self._origin == universe.host
        return is_same_host and matches(data, _CID, universe.cid)

    def _outranks(self, universe: "Universe", priority: int) -> bool:
        if priority > universe.priority:
            self._sync_state = _UNTRIED
            return True
        if priority == universe.priority:
            self.drop(BUSY, self._origin, self.NAME, universe.host)
        else:
            self.drop(
                "priority {}, but a sender of priority {} is live", priority, universe.priority
            )
        return False

    def _end_stream(self) -> None:
        """The sender gives up all its universes."""
        held = False
        for universe in self._all:
            if universe.host == self._origin:
                universe.forget()
            elif universe.heard is not None:
                held, self.host = True, universe.host
        if self.heard is None:
            self._forget()
        elif not held:
            self._end()

    def _holds(self, options: int) -> bool:
        """Whether the levels wait for a sync packet."""
        if self._sync_state == _HEARD:  # the sender says what is to happen if they stop
            return self._synced_within(SILENCE_MS) or not (options & _RUN_WITHOUT_SYNC)
        if self._count == 0:  # a picture starts
            self._sync_state = _AWAITED if self._sync_state == _UNTRIED else _ABSENT
        return self._sync_state != _ABSENT
