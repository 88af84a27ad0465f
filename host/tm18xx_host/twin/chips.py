"""Datasheet numbers, one record for each chip and rate. All times are in nanoseconds."""

from dataclasses import dataclass, replace
from math import inf

from tm18xx_host.errors import UserError

US = 1_000
MS = 1_000_000
BIT_TOLERANCE = 0.02


@dataclass(frozen=True)
class Window:
    """The closed range that a time must lie in."""

    low: float
    high: float = inf

    def __contains__(self, time: float) -> bool:
        # A picosecond of slack absorbs the rounding of float timestamps.
        return self.low - 1e-3 <= time <= self.high + 1e-3

    @classmethod
    def around(cls, bit: float) -> "Window":
        """The window of a bit period."""
        return cls(bit * (1 - BIT_TOLERANCE), bit * (1 + BIT_TOLERANCE))

    @property
    def middle(self) -> float:
        return (self.low + self.high) / 2


@dataclass(frozen=True)
class Chip:
    """What one chip accepts at one rate. A pulse is the part of a bit that is not idle."""

    name: str
    khz: int
    zero: Window
    one: Window
    bit: Window
    reset: Window
    pause: Window  # idle time inside a frame
    keeps: int  # bytes
    aim: tuple[float, float]  # the 0 and 1 pulses that the encoder makes
    idle: int = 0
    header: int = 0  # bytes of C1 and C2
    order: str = "RGB"
    silence: float = inf  # without data for this long, the chip plays its own pattern

    def __str__(self) -> str:
        return f"{self.name} at {self.khz} kHz"

    @property
    def threshold(self) -> float:
        """A longer pulse reads as a 1."""
        return (self.zero.high + self.one.low) / 2

    def inverted(self) -> "Chip":
        """The same chip, seen from in front of an inverting level shifter."""
        return replace(self, idle=1 - self.idle)


_FAST, _SLOW = Window.around(1250), Window.around(2500)
_RESET_24, _RESET_40, _RESET_200 = Window(24 * US), Window(40 * US), Window(200 * US)
_PAUSE_5 = Window(0, 5 * US)
# The TM1809's table allows pauses of 200 us, but its prose resets after 15: the stricter holds.
_PAUSE_15 = Window(0, 15 * US)

# fmt: off
CHIPS = (
    Chip("TM1804", 800, Window(300, 390), Window(650, 1000), _FAST, _RESET_40, _PAUSE_5,
         keeps=3, aim=(375, 875)),
    Chip("TM1804", 400, Window(600, 780), Window(1300, 2000), _SLOW, _RESET_40, _PAUSE_5,
         keeps=3, aim=(750, 1750)),
    Chip("TM1809", 800, Window(350, 450), Window(700, 1000), _FAST, _RESET_200, _PAUSE_15,
         keeps=9, aim=(375, 875)),
    Chip("TM1809", 400, Window(500, 900), Window(1600, 2000), _SLOW, _RESET_200, _PAUSE_15,
         keeps=9, aim=(750, 1750)),
    Chip("TM1812", 800, Window(300, 390), Window(650, 1000), _FAST, _RESET_200, _PAUSE_5,
         keeps=12, aim=(375, 875)),
    Chip("TM1814", 800, Window(310, 410), Window(650, 1000), _FAST, Window(200 * US, 20 * MS),
         Window(0, 126 * US), keeps=4, aim=(357, 714), idle=1, header=8, order="WRGB",
         silence=500 * MS),
    # Rev.01 gives each bit's low time the window of the other bit's high time, so a bit is as
    # long as a 0 pulse and a 1 pulse together, whatever the name of the rate.
    Chip("TM1809-REV01", 800, Window(250, 390), Window(530, 670), Window(780, 1060), _RESET_24,
         _PAUSE_15, keeps=9, aim=(320, 600)),
    Chip("TM1809-REV01", 400, Window(450, 750), Window(1050, 1350), Window(1500, 2100), _RESET_24,
         _PAUSE_15, keeps=9, aim=(600, 1200)),
)
# fmt: on

NAMES = tuple(dict.fromkeys(chip.name for chip in CHIPS))


def find_chip(name: str, khz: int = 800) -> Chip:
    """The record of a chip, named in any letter case, at one rate."""
    rates = {chip.khz: chip for chip in CHIPS if chip.name == name.upper()}
    if not rates:
        raise UserError(f"unknown chip {name!r}: choose from {', '.join(NAMES)}")
    if khz not in rates:
        allowed = " or ".join(map(str, rates))
        raise UserError(f"a {name.upper()} runs at {allowed} kHz, not {khz}")
    return rates[khz]
