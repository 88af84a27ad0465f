"""What a frame holds besides levels: currents, headers, and the TM1829's command packets."""

from collections.abc import Sequence
from dataclasses import dataclass

from tm18xx_host.errors import UserError

_AUTOMATIC, _DIN_ONLY, _TEST = b"\xff\xff\xff", b"\xff\xff\xfa", b"\xff\xff\xf0"
_OTHER_MODES = {
    _DIN_ONLY: "DIN only, which gives up the spare input",
    b"\xff\xff\xf5": "FDIN only, which makes the chips ignore DIN",
}


def _complement(data: bytes) -> bytes:
    return bytes(byte ^ 0xFF for byte in data)


@dataclass(frozen=True)
class Current:
    """A current that the controller sets, in even steps from code 0 to code `top`."""

    low: float  # mA
    high: float
    top: int

    def code(self, ma: float) -> int:
        """The nearest code. Half a step rounds up."""
        if not self.low <= ma <= self.high:
            raise UserError(f"the current must be from {self.low:g} to {self.high:g} mA, not {ma}")
        return int((ma - self.low) * self.top / (self.high - self.low) + 0.5)

    def ma(self, code: int) -> float:
        return self.low + code * (self.high - self.low) / self.top


@dataclass(frozen=True)
class Header:
    """The words that start every frame, and that every chip both reads and forwards.

    C1 is the mode where there is one, or else the currents. C2 is always its complement.
    Currents that follow a mode are C3.
    """

    mode: bool = False
    currents: int = 0  # bytes, one for each output

    @property
    def _c1(self) -> int:
        return len(_AUTOMATIC) if self.mode else self.currents

    @property
    def length(self) -> int:
        return 2 * self._c1 + self.currents * self.mode

    def __str__(self) -> str:
        return "C1, C2 and C3" if self.mode and self.currents else "C1 and C2"

    def build(self, codes: bytes) -> bytes:
        """With these current codes, and the automatic mode."""
        codes = codes[: self.currents]
        c1, c3 = (_AUTOMATIC, codes) if self.mode else (codes, b"")
        return c1 + _complement(c1) + c3

    def codes(self, data: bytes) -> bytes:
        """The current codes in a frame."""
        return data[2 * self._c1 * self.mode :][: self.currents]

    def fault(self, data: bytes, current: Current | None) -> str | None:
        """What is wrong with the header that `data` starts with. It begins with the word's name."""
        c1, c2, codes = data[: self._c1], data[self._c1 : 2 * self._c1], self.codes(data)
        if c2 != _complement(c1):
            return f"C2 ({c2.hex()}) is not the complement of C1 ({c1.hex()})"
        if current and codes and max(codes) > current.top:
            spare = "the top bit" if current.top == 0x7F else "one of the top two bits"
            return f"{'C3' if self.mode else 'C1'} ({codes.hex()}) has {spare} of a byte set"
        if self.mode and c1 != _AUTOMATIC:
            meaning = _OTHER_MODES.get(c1, "not a mode for showing pixels")
            return f"C1 ({c1.hex()}) is {meaning}; the automatic mode is {_AUTOMATIC.hex()}"
        return None

    def sets_test_mode(self, data: bytes) -> bool:
        """By the TM1908's sheet. The TM1914 has the same modes otherwise, so it may have this."""
        return self.mode and data.startswith(_TEST + _complement(_TEST))

    def is_obeyed(self, data: bytes, current: Current | None) -> bool:
        """Whether a chip that hears `data` on DIN shows the pixels after the header."""
        if self.mode and data.startswith(_DIN_ONLY + _complement(_DIN_ONLY)):
            data = self.build(self.codes(data))
        return len(data) >= self.length and not self.fault(data, current)


@dataclass(frozen=True)
class Command:
    """A packet that sets one chip's currents, in the place of its levels.

    It is the byte `mark`, a code of `width` bits for each output, and a test bit.
    """

    mark: int
    width: int

    def build(self, codes: Sequence[int]) -> bytes:
        word = self.mark
        for code in codes:
            word = word << self.width | code
        return (word << 1).to_bytes(len(codes), "big")

    def codes(self, packet: bytes) -> list[int]:
        word = int.from_bytes(packet, "big") >> 1
        return [word >> self.width * at & (1 << self.width) - 1 for at in range(len(packet))][::-1]

    def sets_test_mode(self, packet: bytes) -> bool:
        return packet[0] == self.mark and bool(packet[-1] & 1)
