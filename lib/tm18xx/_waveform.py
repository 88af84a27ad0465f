"""From a chip's windows to PIO words and a clock divider."""

from micropython import const

from ._programs import PARALLEL, SERIAL

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Iterator, MutableSequence

# Both programs in pio/ make a bit with three `mov pins` in a row. These words are all that
# differs between chips, rates and polarities.
_MOV = const(6)  # where the first one stands
_INVERT = const(0x0008)  # the ~ of a mov
_DELAY = const(0x1F00)
_GAP_CYCLES = const(16)  # a turn of the gap loop
_REST_CYCLES = const(17)  # all else between two frames
_LOOP_US = const(20_000)  # of a dithered picture: 50 Hz
_LOOP_FRAMES = const(8)  # at most

# PIO cycles from the start of a bit to the end of a 0 pulse, of a 1 pulse, and of the bit. Chips
# with the same shape and idle level share one program at any rate, and a PIO block holds only two.
TENTHS = (3, 7, 10)
SEVENTHS = (4, 8, 14)


class Rate:
    """One speed of a chip. A pulse is (shortest, longest).

    A bit may be `slack_ns` off, which is 2% unless given. `cycles` must put both pulses well
    inside their windows.
    """

    def __init__(
        self,
        *,
        zero_ns: "tuple[int, int]",
        one_ns: "tuple[int, int]",
        reset_us: int,
        bit_ns: int = 1250,
        slack_ns: int = 0,
        cycles: "tuple[int, int, int]" = TENTHS,
    ) -> None:
        slack_ns = slack_ns or bit_ns // 50
        self.windows = (zero_ns, one_ns, (bit_ns - slack_ns, bit_ns + slack_ns))
        self.bit_ns, self.reset_us, self.cycles = bit_ns, reset_us, cycles


class Waveform:
    """The `words` of a program that idles at `idle`, and the count of its `gap` loop."""

    def __init__(self, rate: Rate, idle: int, strands: int) -> None:
        self.rate, self.idle = rate, idle
        zero, one, bit = rate.cycles
        self.words: "MutableSequence[int]" = list(PARALLEL if strands > 1 else SERIAL)
        # The last delay leaves time for the jmp and the out.
        for index, delay in enumerate((zero - 1, one - zero - 1, bit - one - 3), _MOV):
            word = (self.words[index] & ~_DELAY) | (delay << 8)
            self.words[index] = word ^ _INVERT if idle else word
        # A tenth more than the shortest reset, for the divider's 2% and the chip's RC oscillator.
        self.gap = self._turns(rate.reset_us * 1100)

    def _turns(self, ns: int) -> int:
        """How many turns of the gap loop fit into this time."""
        return ns * self.rate.cycles[2] // (_GAP_CYCLES * self.rate.bit_ns)

    def frame_us(self, bits: int) -> int:
        rate = self.rate
        idle_ns = (_GAP_CYCLES * (self.gap + 1) + _REST_CYCLES) * rate.bit_ns // rate.cycles[2]
        return (bits * rate.bit_ns + idle_ns + 500) // 1000

    def plan_loop(self, bits: int, pwm_us: int) -> int:
        """For dither: lengthen the gap until a frame outlasts the chip's PWM. Returns how many
        frames a picture then gets.
        """
        short_us = pwm_us + pwm_us // 50 - self.frame_us(bits)  # with the divider's 2%
        if short_us > 0:
            self.gap += self._turns(1000 * short_us) + 1
        return max(1, min(_LOOP_FRAMES, _LOOP_US // self.frame_us(bits)))


def dividers_q8(rate: Rate, hz: int) -> "Iterator[int]":
    """The clock dividers that keep every time in its window. The best is first."""
    ideal_q8 = (512 * hz * rate.bit_ns // (rate.cycles[2] * 10**9) + 1) // 2
    for step in range(ideal_q8 // 25 + 1):
        divider_q8 = ideal_q8 + (step // 2 + 1 if step & 1 else -step // 2)
        for cycles, (low, high) in zip(rate.cycles, rate.windows):
            # A fractional divider rounds each time down or up, to whole system clocks.
            down, up = (cycles * divider_q8) >> 8, (cycles * divider_q8 + 255) >> 8
            if divider_q8 < 256 or (down * 10**9) < (low * hz) or (up * 10**9) > (high * hz):
                break
        else:
            yield divider_q8


def refusal(rate: Rate, hz: int) -> ValueError:
    return ValueError(
        "PIO cannot make this timing (0: %r, 1: %r, bit: %r ns) from a clock of %d Hz: "
        "use 48 to 250 MHz, or wider windows" % (rate.windows + (hz,))
    )
