"""Art-Net 4."""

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
_OP_CODE = const(8)  # the low byte first
_VERSION = const(10)
_SEQUENCE = const(12)
_PORT_ADDRESS = const(14)  # the low byte first
_LENGTH = const(16)
_HEADER = const(18)

ID = b"Art-Net\0"
_SHORTEST = const(14)
_OLDEST_VERSION = const(14)
_SYNC_MS = const(4000)
_OP_DMX = const(0x5000)
_OP_SYNC = const(0x5200)


def op_code(data: "Bytes") -> int:
    """NONE if it is not Art-Net."""
    if len(data) < _SHORTEST or not matches(data, 0, ID):
        return NONE
    return data[_OP_CODE + 1] << 8 | data[_OP_CODE]


class ArtNet(Universes):
    """Art-Net 4, ArtDmx and ArtSync. `universe` is the 15-bit port-address."""

    NAME, PORT = "Art-Net", 6454

    def __init__(
        self,
        strip: "Target | Picture",
        universe: int = 0,
        *,
        universe_size: "int | None" = None,
        **options: "Unpack[Options]",
    ) -> None:
        super().__init__(strip, universe, range(1 << 15), universe_size, options)

    def _take(self, data: "Bytes") -> None:
        op, slots = op_code(data), len(data) - _HEADER
        if op == NONE or (op == _OP_DMX and slots <= 0):
            self.drop(FOREIGN, len(data), self.NAME)
        elif op != _OP_DMX and op != _OP_SYNC:
            self.drop("op-code 0x{:04X}, not ArtDmx or ArtSync: only a Node answers ArtPoll", op)
        elif word(data, _VERSION) < _OLDEST_VERSION:
            self.drop("protocol version {}, but Art-Net has 14 or more", word(data, _VERSION))
        elif op == _OP_SYNC:
            if self.heard is not None:  # it is broadcast, also by those who send us nothing
                self._sync()
        elif slots > SLOTS:
            self.drop(TOO_MANY, slots)
        # Length should be even. Hyperion rounds it up, and sends no byte to match.
        elif not 0 <= word(data, _LENGTH) - slots <= slots & 1:
            self.drop(CUT, slots, word(data, _LENGTH))
        else:
            self._take_levels(data)

    def _take_levels(self, data: "Bytes") -> None:
        index = self._index(data[_PORT_ADDRESS + 1] << 8 | data[_PORT_ADDRESS])
        if index != NONE and self._in_order(index, data[_SEQUENCE] or NONE):
            if index == 0:
                self._measure(len(data) - _HEADER, False)
            self._store(index, data, _HEADER, self._synced_within(_SYNC_MS))
