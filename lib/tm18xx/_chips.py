"""The four usual chips: a record and a class for each. The others are in _family.py."""

from ._record import SEVENTHS, Chip, Current, Rate
from ._strip import PixelBuf, Strip, drives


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
