"""From a chip's windows to PIO words and a clock divider."""

from micropython import const

from ._programs import PARALLEL

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Iterator, Sequence

# Every program in pio/ makes a bit with three `mov pins` in a row. These words are all that
# differs between chips, rates and polarities.
_MOV = const(6)  # where the first one stands
_INVERT = const(0x0008)  # the ~ of a mov
_DELAY = const(0x1F00)


class Waveform:
    """A program, and the times that it has to meet."""

    def __init__(
        self,
        program: "Sequence[int]",
        zero_ns: "tuple[int, int]",
        one_ns: "tuple[int, int]",
        bit_ns: int,
        reset_us: int,
    ) -> None:
        self._program = program
        self._windows = (zero_ns, one_ns, (bit_ns - bit_ns // 50, bit_ns + bit_ns // 50))
        self.bit_ns, self.reset_us = bit_ns, reset_us
        zero = (program[_MOV] >> 8 & 31) + 1
        one = zero + (program[_MOV + 1] >> 8 & 31) + 1
        # From the start of a bit to the end of a 0, of a 1, and of the bit with its jmp and out.
        self.cycles = (zero, one, one + (program[_MOV + 2] >> 8 & 31) + 3)

    def assemble(self, inverted: bool, strands: int) -> None:
        """Work out `words`, the `idle` level, and the count of the `gap` loop."""
        zero, one, bit = self.cycles
        self.words = list(PARALLEL if strands > 1 else self._program)
        for index, delay in enumerate((zero - 1, one - zero - 1, bit - one - 3), _MOV):
            word = self._program[index] & ~_DELAY | delay << 8
            self.words[index] = word ^ _INVERT if inverted else word
        self.idle = 1 if self.words[_MOV + 2] & _INVERT else 0
        # A tenth more than the shortest reset, for the divider's 2% and the chip's RC oscillator.
        self.gap = self.reset_us * 1100 * bit // (16 * self.bit_ns)

    def frame_us(self, bits: int) -> int:
        # A turn of the gap loop takes 16 cycles, and the rest between two frames takes 17.
        idle_ns = (16 * (self.gap + 1) + 17) * self.bit_ns // self.cycles[2]
        return (bits * self.bit_ns + idle_ns + 500) // 1000

    def dividers(self, hz: int) -> "Iterator[int]":
        """The clock dividers, in 1/256, that keep every time in its window. The best is first."""
        ideal = (512 * hz * self.bit_ns // (self.cycles[2] * 10**9) + 1) // 2
        for step in range(ideal // 25 + 1):
            divider = ideal + (step // 2 + 1 if step & 1 else -step // 2)
            for cycles, (low, high) in zip(self.cycles, self._windows):
                # A fractional divider rounds each time down or up, to whole system clocks.
                down, up = cycles * divider >> 8, cycles * divider + 255 >> 8
                if divider < 256 or down * 10**9 < low * hz or up * 10**9 > high * hz:
                    break
            else:
                yield divider

    def refusal(self, hz: int) -> ValueError:
        return ValueError(
            "PIO cannot make this timing (0: %r, 1: %r, bit: %r ns) from a clock of %d Hz: "
            "use 48 to 250 MHz, or wider windows" % (self._windows + (hz,))
        )
