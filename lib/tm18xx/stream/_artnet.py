"""Art-Net 4."""

from micropython import const

from ._fit import SLOTS
from ._receiver import CUT, FOREIGN, matches, size_up_to, word
from ._universes import NONE, TOO_MANY, Universes, follows

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from interfaces import Bytes, Target
    from typing_extensions import Unpack

    from ._picture import Picture
    from ._universes import Options

# Where the fields of a packet start.
_OP_CODE = const(8)  # the low byte first
_VERSION = const(10)
_SEQUENCE = const(12)
_PORT_ADDRESS = const(14)  # the low byte first
_LENGTH = const(16)
_HEADER = const(18)

ID = b"Art-Net\0"
_DMX_START = const(b"Art-Net\0\x00\x50")
_SHORTEST = const(14)
_OLDEST_VERSION = const(14)
_UNNUMBERED = const(0)
_TIMEOUT_SECONDS = const(6)  # beyond the keep-alive
_SYNC_MS = const(4000)
_OP_DMX = const(0x5000)
_OP_SYNC = const(0x5200)

_TOO_OLD = "protocol version {}, but Art-Net has 14 or more"


def op_code(data: "Bytes") -> int:
    """NONE if it is not Art-Net."""
    if len(data) < _SHORTEST or not matches(data, 0, ID):
        return NONE
    return (data[_OP_CODE + 1] << 8) | data[_OP_CODE]


def _first_size(data: bytearray, start: int, end: int) -> int:
    if (end - start) > _HEADER and matches(data, start, _DMX_START):
        size = _HEADER + word(data, start + _LENGTH)
        rest = end - (start + size)
        if rest == 0 or (rest >= _SHORTEST and matches(data, start + size, ID)):
            return size
    return size_up_to(ID, data, start, end)


class ArtNet(Universes):
    """Art-Net 4, ArtDmx and ArtSync. `universe` is the 15-bit port-address."""

    NAME, PORT = "Art-Net", 6454
    NUMBERS = range(1 << 15)
    KEEP_ALIVE_MS = 4500  # a still scene may be repeated only every 4 s
    first_size = staticmethod(_first_size)

    def __init__(
        self,
        strip: "Target | Picture",
        universe: int = 0,
        *,
        universe_size: "int | None" = None,
        **options: "Unpack[Options]",
    ) -> None:
        options.setdefault("timeout", _TIMEOUT_SECONDS)
        super().__init__(strip, universe, universe_size, options)
        self._number = NONE  # of the last ArtDmx, whatever its universe

    def is_next(self, data: "Bytes") -> bool:
        if len(data) <= _HEADER or not matches(data, 0, _DMX_START):  # it has no levels
            return self._synced is not None or op_code(data) != _OP_SYNC
        # Senders number each universe apart, or every packet, or every picture.
        sequence = data[_SEQUENCE]
        universe = self._by_number.get((data[_PORT_ADDRESS + 1] << 8) | data[_PORT_ADDRESS])
        if universe is None or universe.expects(sequence) or follows(sequence, self._number):
            return True
        return sequence == self._number and sequence != universe.sequence

    def _take(self, data: "Bytes") -> None:
        slots = len(data) - _HEADER
        if slots <= 0 or not matches(data, 0, _DMX_START):
            self._take_sync(data)
        elif word(data, _VERSION) < _OLDEST_VERSION:
            self.drop(_TOO_OLD, word(data, _VERSION))
        elif slots > SLOTS:
            self.drop(TOO_MANY, slots)
        # Length should be even. Hyperion rounds it up, and sends no byte to match.
        elif not 0 <= (word(data, _LENGTH) - slots) <= (slots & 1):
            self.drop(CUT, slots, word(data, _LENGTH))
        else:
            self._take_levels(data)

    def _take_sync(self, data: "Bytes") -> None:
        op = op_code(data)
        if op == NONE or matches(data, 0, _DMX_START):  # with no levels
            self.drop(FOREIGN, len(data), self.NAME)
        elif op != _OP_SYNC:
            self.drop("op-code 0x{:04X}, not ArtDmx or ArtSync: only a Node answers ArtPoll", op)
        elif word(data, _VERSION) < _OLDEST_VERSION:
            self.drop(_TOO_OLD, word(data, _VERSION))
        elif self.heard is not None:  # it is broadcast, also by those who send us nothing
            self._sync()

    def _take_levels(self, data: "Bytes") -> None:
        number = (data[_PORT_ADDRESS + 1] << 8) | data[_PORT_ADDRESS]
        universe = self._by_number.get(number)
        self._number = sequence = data[_SEQUENCE]
        if universe is None:
            self._drop_foreign(number)
        elif self._in_order(universe, sequence, sequence != _UNNUMBERED):
            if universe.index == 0:
                self._measure(data, _HEADER, False)
            self._store(universe.index * self._size, data, _HEADER)
            self._arrive(universe, self._synced_within(_SYNC_MS))
