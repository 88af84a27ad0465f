"""What a chip's record holds, and the four usual chips. The others are in _family.py."""

from micropython import const

from ._strip import PixelBuf, Strip, drives
from ._waveform import SEVENTHS, Rate

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Callable, TypeAlias

    Writer: TypeAlias = Callable[[list[int], bytearray], None]


class Current:
    """A current that is set by a code, in even steps from `low_ma` at 0 to `high_ma` at `top`."""

    def __init__(self, *, low_ma: float, high_ma: float, top: int) -> None:
        self.low_ma, self.high_ma, self.top = low_ma, high_ma, top

    def code(self, ma: float) -> int:
        return int((ma - self.low_ma) * self.top / (self.high_ma - self.low_ma) + 0.5)

    def ma(self, code: int) -> float:
        return self.low_ma + code * (self.high_ma - self.low_ma) / self.top


class Chip:
    """What the driver knows of a chip: numbers from its datasheet.

    :param rates: by kHz
    :param khz: the usual one
    :param pwm_us: the longest period of its outputs' PWM
    :param idle: the level of the line between pulses
    :param keeps: the bytes that one chip keeps for itself
    :param order: its outputs, as their names stand on the wire
    :param refresh: whether it does something of its own when data stops
    :param channel_ma: an output's current, where that cannot be set
    :param current: its range, where it can
    :param header: the bytes that start each frame: how many, and what writes them
    :param command: what writes a packet that one chip takes in the place of its pixel

    Both are written from the codes of the currents, in the order of the wire, with no allocation.
    """

    def __init__(
        self,
        *,
        rates: "dict[int, Rate]",
        pwm_us: int,
        khz: int = 800,
        idle: int = 0,
        keeps: int = 3,
        order: str = "RGB",
        refresh: bool = False,
        channel_ma: float = 20,
        current: "Current | None" = None,
        header: "tuple[int, Writer | None]" = (0, None),
        command: "Writer | None" = None,
    ) -> None:
        self.name = ""  # that of its class
        self.rates, self.khz, self.pwm_us = rates, khz, pwm_us
        self.idle, self.keeps, self.order, self.refresh = idle, keeps, order, refresh
        self.channel_ma, self.current = channel_ma, current
        (self.header_size, self.write_header), self.write_command = header, command


def codes_and_complements(codes: "list[int]", to: bytearray) -> None:
    """C1, a 6-bit current for each output, and C2."""
    for at in range(4):
        to[at], to[at + 4] = codes[at], codes[at] ^ 255


@drives(
    Chip(
        rates={
            800: Rate(zero_ns=(300, 390), one_ns=(650, 1000), reset_us=40),
            400: Rate(zero_ns=(600, 780), one_ns=(1300, 2000), bit_ns=2500, reset_us=40),
        },
        pwm_us=4000,
    )
)
class TM1804(PixelBuf, Strip):
    """`n` pixels on TM1804 chips, one to a chip."""


@drives(
    Chip(
        # The sheet's table asks for a reset of 200 us and its prose for 15. The longer serves both.
        rates={
            800: Rate(zero_ns=(350, 450), one_ns=(700, 1000), reset_us=200),
            400: Rate(zero_ns=(500, 900), one_ns=(1600, 2000), bit_ns=2500, reset_us=200),
        },
        pwm_us=1500,
        keeps=9,
    )
)
class TM1809(PixelBuf, Strip):
    """`n` pixels on TM1809 chips, three to a chip."""


@drives(
    Chip(
        rates={800: Rate(zero_ns=(300, 390), one_ns=(650, 1000), reset_us=200)},
        pwm_us=1500,
        keeps=12,
    )
)
class TM1812(PixelBuf, Strip):
    """`n` pixels on TM1812 chips, four to a chip."""


@drives(
    Chip(
        rates={800: Rate(zero_ns=(310, 410), one_ns=(650, 1000), reset_us=200, cycles=SEVENTHS)},
        pwm_us=1100,
        idle=1,
        keeps=4,
        order="WRGB",
        refresh=True,
        current=Current(low_ma=6.5, high_ma=38, top=63),
        header=(8, codes_and_complements),
    )
)
class TM1814(PixelBuf, Strip):
    """`n` RGBW pixels on TM1814 chips, one to a chip."""
