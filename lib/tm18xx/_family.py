"""The other chips, which load together when one of them is first named."""

from ._chips import Chip, Current, codes_and_complements
from ._strip import PixelBuf, Strip, drives
from ._waveform import SEVENTHS, Rate

_AUTOMATIC = b"\xff\xff\xff\0\0\0"  # the mode that takes DIN, and FDIN if that falls silent


def _mode(codes: "list[int]", to: bytearray) -> None:
    """The mode and its complement, and then the currents of a chip that has any."""
    for at in range(6):
        to[at] = _AUTOMATIC[at]
    for at in range(3 if codes else 0):
        to[at + 6] = codes[at]


def _five_bits_each(codes: "list[int]", to: bytearray) -> None:
    """The last bit would start the test mode, and stays 0."""
    word = (codes[0] << 11) | (codes[1] << 6) | (codes[2] << 1)
    to[0], to[1], to[2] = 0xFF, word >> 8, word & 255


@drives(
    Chip(
        # The sheet's reset is a typical 24 us, with no limits. The early sheets of the TM1809 and
        # the TM1812 said the same, and their later ones ask for 200.
        rates={
            400: Rate(zero_ns=(530, 830), one_ns=(1210, 1510), bit_ns=2040, reset_us=200),
            800: Rate(
                zero_ns=(265, 415), one_ns=(605, 755), bit_ns=1020, slack_ns=25, reset_us=200
            ),
        },
        khz=400,
        pwm_us=4000,
    )
)
class TM1803(PixelBuf, Strip):
    """`n` pixels on TM1803 chips, one to a chip."""


@drives(
    Chip(
        rates={
            400: Rate(
                zero_ns=(620, 820), one_ns=(1300, 2000), bit_ns=2500, reset_us=200, cycles=SEVENTHS
            )
        },
        khz=400,
        pwm_us=1100,
        idle=1,
        keeps=4,
        order="WRGB",
        refresh=True,
        current=Current(low_ma=6.5, high_ma=38, top=63),
        header=(8, codes_and_complements),
    )
)
class TM1815B(PixelBuf, Strip):
    """`n` RGBW pixels on TM1815B chips, one to a chip."""


@drives(
    Chip(
        # The sheet's reset is at least 140 us, and typically 500.
        rates={800: Rate(zero_ns=(150, 450), one_ns=(600, 1000), reset_us=500, cycles=SEVENTHS)},
        pwm_us=145,
        idle=1,
        current=Current(low_ma=10, high_ma=41, top=31),
        command=_five_bits_each,
    )
)
class TM1829(PixelBuf, Strip):
    """`n` pixels on TM1829 chips, one to a chip."""


@drives(
    Chip(
        rates={800: Rate(zero_ns=(310, 410), one_ns=(650, 1000), reset_us=200)},
        pwm_us=1502,
        refresh=True,
        channel_ma=14,
    )
)
class TM1903(PixelBuf, Strip):
    """`n` pixels on TM1903 chips, one to a chip."""


@drives(
    Chip(
        # The sheet's bit is 830 ns or more. At 48 MHz, 2% of it is less than a system clock.
        rates={
            1200: Rate(
                zero_ns=(200, 280),
                one_ns=(400, 560),
                bit_ns=840,
                slack_ns=25,
                reset_us=80,
                cycles=SEVENTHS,
            )
        },
        khz=1200,
        pwm_us=500,
        refresh=True,
        current=Current(low_ma=2, high_ma=25, top=127),
        header=(9, _mode),
    )
)
class TM1908(PixelBuf, Strip):
    """`n` pixels on TM1908 chips, one to a chip."""


@drives(
    Chip(
        rates={800: Rate(zero_ns=(310, 410), one_ns=(650, 1000), reset_us=200, cycles=SEVENTHS)},
        pwm_us=1502,
        idle=1,
        refresh=True,
        channel_ma=18,
        header=(6, _mode),
    )
)
class TM1914(PixelBuf, Strip):
    """`n` pixels on TM1914 chips, one to a chip."""


@drives(
    Chip(
        rates={800: Rate(zero_ns=(310, 410), one_ns=(650, 1000), reset_us=200)},
        pwm_us=1502,
        refresh=True,
        channel_ma=15,
    )
)
class TM1934(PixelBuf, Strip):
    """`n` pixels on TM1934 chips, one to a chip."""
