"""ANSI E1.31, also called sACN."""

from micropython import const

from ._receiver import CUT, FOREIGN, matches, word
from ._universes import NONE, SLOTS, TOO_MANY, Universes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from interfaces import Bytes, Target
    from typing_extensions import Unpack

    from ._picture import Picture
    from ._universes import Options

# Where the fields of a packet start.
_ROOT_VECTOR = const(18)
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
_LOSS_MS = const(2500)
_PREVIEW = const(0x80)
_TERMINATED = const(0x40)
_RUN_WITHOUT_SYNC = const(0x20)


class E131(Universes):
    """ANSI E1.31. Of several senders, the one with the highest priority counts."""

    NAME, PORT = "E1.31", 5568

    def __init__(
        self,
        strip: "Target | Picture",
        universe: int = 1,
        *,
        universe_size: "int | None" = None,
        **options: "Unpack[Options]",
    ) -> None:
        super().__init__(strip, universe, range(1, 64_000), universe_size, options)

    def _forget(self) -> None:
        super()._forget()
        self._priority = 0
        self._sync_address = 0
        self._unanswered = 0  # pictures that have waited in vain for a first sync packet

    def yields_to(self, data: "Bytes") -> bool:
        if len(data) < _HEADER or data[_OPTIONS] & _TERMINATED:
            return False
        return data[_PRIORITY] > self._priority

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
        elif size - _HEADER > SLOTS:
            self.drop(TOO_MANY, size - _HEADER)
        elif word(data, _VALUE_COUNT) != size - _START_CODE:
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
        elif not self._sync_address or word(data, _SYNC_ON) != self._sync_address:
            words = "sync on universe {}, but the levels ask for {}"
            self.drop(words, word(data, _SYNC_ON), self._sync_address or "none")
        else:
            self._unanswered = NONE
            self._sync()

    def _take_levels(self, data: "Bytes") -> None:
        index = self._index(word(data, _UNIVERSE))
        if index == NONE or (data[_PRIORITY] != self._priority and not self._outranks(data)):
            return
        if not self._in_order(index, data[_SEQUENCE]):
            return
        if data[_OPTIONS] & _TERMINATED:
            if self.heard is None:
                self._forget()
            else:
                self._end()
            return
        if index == 0:  # the others pad 510 levels to 512, where Hyperion fills them all
            self._measure(len(data) - _HEADER, matches(data, _SOURCE_NAME, b"hyperion"))
        self._sync_address = address = word(data, _SYNC_ADDRESS)
        self._store(index, data, _HEADER, address != 0 and self._holds(data[_OPTIONS]))

    def _outranks(self, data: "Bytes") -> bool:
        priority = data[_PRIORITY]
        if data[_OPTIONS] & _TERMINATED:  # it comes three times, and another may have taken over
            return False
        if priority < self._priority:
            self.drop("priority {}, but a sender of priority {} is live", priority, self._priority)
            return False
        self._forget()
        self._priority = priority
        return True

    def _holds(self, options: int) -> bool:
        if self._unanswered == NONE:  # in sync: the sender says what is to happen if that is lost
            return self._synced_within(_LOSS_MS) or not options & _RUN_WITHOUT_SYNC
        # Sync packets are often multicast, and may never get here. One picture waits to see.
        if self._count == 0 and self._unanswered < 2:
            self._unanswered += 1
        return self._unanswered < 2
