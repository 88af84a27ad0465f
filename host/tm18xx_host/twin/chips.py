"""Datasheet numbers, one record for each chip and rate. All times are in nanoseconds."""

from dataclasses import dataclass, replace
from math import inf

from tm18xx_host.errors import UserError
from tm18xx_host.twin.commands import Command, Current, Header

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

    @classmethod
    def from_shortest(cls, bit: float, longest: float = inf) -> "Window":
        """The window of a bit period for which a sheet gives a range."""
        return cls(bit * (1 - BIT_TOLERANCE), longest)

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
    aim: tuple[float, float, float]  # the 0 pulse, the 1 pulse and the bit that the encoder makes
    pwm: float  # the longest period of the outputs
    idle: int = 0
    order: str = "RGB"
    logic_high: float = 3.5  # the least, in volts, with a supply of 5 V
    logic_low: float = 1.5  # the most
    opening: Header = Header()
    command: Command | None = None
    current: Current | None = None
    channel_ma: float = 20  # where `current` is None: the fixed current, or a resistor's usual one
    needs_refresh: bool = False
    silence: float = inf  # without data for this long, the chip plays its own pattern
    own_pattern: tuple[str, ...] = ()  # which outputs are on in each state, if the sheet says

    def __str__(self) -> str:
        return f"{self.name} at {self.khz} kHz"

    @property
    def header(self) -> int:
        """The bytes of a frame that come before its pixels."""
        return self.opening.length

    @property
    def threshold(self) -> float:
        """A longer pulse reads as a 1."""
        return (self.zero.high + self.one.low) / 2

    def packets(self, data: bytes) -> list[bytes]:
        """What each chip keeps of a frame. A chip that gets too little keeps nothing."""
        starts = range(self.header, len(data) - self.keeps + 1, self.keeps)
        return [data[at : at + self.keeps] for at in starts]

    def inverted(self) -> "Chip":
        """The same chip, seen from in front of an inverting level shifter."""
        return replace(self, idle=1 - self.idle)


_FAST, _SLOW = Window.around(1250), Window.around(2500)
_FAST_TO_SLOW = Window.from_shortest(1250, 2500)
_RESET_24, _RESET_40, _RESET_200 = Window(24 * US), Window(40 * US), Window(200 * US)
_RESET_BOUNDED = Window(200 * US, 20 * MS)
_PAUSE_5, _PAUSE_50, _PAUSE_126 = Window(0, 5 * US), Window(0, 50 * US), Window(0, 126 * US)
# The TM1809's table allows pauses of 200 us, but its prose resets after 15: the stricter holds.
_PAUSE_15 = Window(0, 15 * US)
_HALF_MA_STEPS = Current(6.5, 38, 63)

# A chip's usual rate comes first.
# fmt: off
CHIPS = (
    Chip("TM1804", 800, Window(300, 390), Window(650, 1000), _FAST, _RESET_40, _PAUSE_5,
         keeps=3, aim=(375, 875, 1250), pwm=4 * MS, logic_high=3.8),
    Chip("TM1804", 400, Window(600, 780), Window(1300, 2000), _SLOW, _RESET_40, _PAUSE_5,
         keeps=3, aim=(750, 1750, 2500), pwm=4 * MS, logic_high=3.8),
    Chip("TM1809", 800, Window(350, 450), Window(700, 1000), _FAST, _RESET_200, _PAUSE_15,
         keeps=9, aim=(375, 875, 1250), pwm=1500 * US, logic_high=3.8),
    Chip("TM1809", 400, Window(500, 900), Window(1600, 2000), _SLOW, _RESET_200, _PAUSE_15,
         keeps=9, aim=(750, 1750, 2500), pwm=1500 * US, logic_high=3.8),
    Chip("TM1812", 800, Window(300, 390), Window(650, 1000), _FAST, _RESET_200, _PAUSE_5,
         keeps=12, aim=(375, 875, 1250), pwm=1500 * US, logic_high=3.8),
    Chip("TM1814", 800, Window(310, 410), Window(650, 1000), _FAST, _RESET_BOUNDED, _PAUSE_126,
         keeps=4, aim=(357, 714, 1250), pwm=1100 * US, idle=1, order="WRGB",
         opening=Header(currents=4), current=_HALF_MA_STEPS, needs_refresh=True, silence=500 * MS,
         own_pattern=("R", "G", "B", "W", "RG", "GB", "R", "WR", "WG", "WB")),
    # The TM1803's sheet names no longest pause, so it has that of its sibling, the TM1804.
    Chip("TM1803", 400, Window(530, 830), Window(1210, 1510), Window.from_shortest(1740, 2340),
         _RESET_24, _PAUSE_5, keeps=3, aim=(612, 1428, 2040), pwm=4 * MS),
    Chip("TM1803", 800, Window(265, 415), Window(605, 755), Window.from_shortest(870, 1170),
         Window(12 * US), _PAUSE_5, keeps=3, aim=(306, 714, 1020), pwm=4 * MS),
    Chip("TM1815B", 400, Window(620, 820), Window(1300, 2000), Window.from_shortest(2500, 5000),
         _RESET_200, _PAUSE_126, keeps=4, aim=(714, 1429, 2500), pwm=1100 * US, idle=1,
         order="WRGB", opening=Header(currents=4), current=_HALF_MA_STEPS, needs_refresh=True),
    # The TM1829's sheet only asks that a pause be shorter than a reset.
    Chip("TM1829", 800, Window(150, 450), Window(600, 1000), Window.from_shortest(1200),
         Window(140 * US), Window(0, 139 * US), keeps=3, aim=(357, 714, 1250), pwm=145 * US,
         idle=1, logic_low=1.35, command=Command(0xFF, 5), current=Current(10, 41, 31)),
    Chip("TM1903", 800, Window(310, 410), Window(650, 1000), _FAST_TO_SLOW, _RESET_BOUNDED,
         _PAUSE_50, keeps=3, aim=(375, 875, 1250), pwm=1500 * US, channel_ma=14,
         needs_refresh=True, silence=600 * MS),
    Chip("TM1908", 1200, Window(200, 280), Window(400, 560), Window.from_shortest(830, 2500),
         Window(80 * US), Window(0, 25 * US), keeps=3, aim=(240, 480, 840), pwm=500 * US,
         logic_low=1.0, opening=Header(mode=True, currents=3), current=Current(2, 25, 127),
         needs_refresh=True),
    Chip("TM1914", 800, Window(310, 410), Window(650, 1000), _FAST_TO_SLOW, _RESET_200, _PAUSE_50,
         keeps=3, aim=(357, 714, 1250), pwm=1500 * US, idle=1, opening=Header(mode=True),
         channel_ma=18, needs_refresh=True),
    Chip("TM1934", 800, Window(310, 410), Window(650, 1000), _FAST_TO_SLOW, _RESET_200, _PAUSE_50,
         keeps=3, aim=(375, 875, 1250), pwm=1500 * US, channel_ma=15, needs_refresh=True),
    # Rev.01 gives each bit's low time the window of the other bit's high time, so a bit is as
    # long as a 0 pulse and a 1 pulse together, whatever the name of the rate.
    Chip("TM1809-REV01", 800, Window(250, 390), Window(530, 670), Window(780, 1060), _RESET_24,
         _PAUSE_15, keeps=9, aim=(320, 600, 920), pwm=1500 * US),
    Chip("TM1809-REV01", 400, Window(450, 750), Window(1050, 1350), Window(1500, 2100), _RESET_24,
         _PAUSE_15, keeps=9, aim=(600, 1200, 1800), pwm=1500 * US),
)
# fmt: on

NAMES = tuple(dict.fromkeys(chip.name for chip in CHIPS))


def find_chip(name: str, khz: int | None = None) -> Chip:
    """The record of a chip, named in any letter case, at one rate or else at its usual one."""
    rates = {chip.khz: chip for chip in CHIPS if chip.name == name.upper()}
    if not rates:
        raise UserError(f"unknown chip {name!r}: choose from {', '.join(NAMES)}")
    if khz is None:
        return next(iter(rates.values()))
    if khz not in rates:
        allowed = " or ".join(map(str, rates))
        raise UserError(f"a {name.upper()} runs at {allowed} kHz, not {khz}")
    return rates[khz]
