"""The chips: a record of datasheet numbers for each. docs/api.md describes the options.

`_keeps` is the number of bytes that one chip keeps for itself. `_rates` has, for each rate in
kHz: the PIO program, the windows of a 0 and of a 1 pulse in ns, the bit in ns, the reset in us.

Each class has its own __init__ because only a direct subclass can reach the native PixelBuf's.
"""

from . import _programs
from ._checks import per_channel
from ._runtime import pixels
from ._strip import Strip

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class TM1804(pixels.PixelBuf, Strip):
    """`n` pixels on TM1804 chips, one to a chip."""

    _keeps = 3
    _rates = {
        800: (_programs.RGB_800KHZ, (300, 390), (650, 1000), 1250, 40),
        400: (_programs.RGB_400KHZ, (600, 780), (1300, 2000), 2500, 40),
    }

    def __init__(self, pin: object, n: int, **options: "Any") -> None:
        self._open(super().__init__, pin, n, options)


class TM1809(pixels.PixelBuf, Strip):
    """`n` pixels on TM1809 chips, three to a chip."""

    _keeps = 9
    # The sheet's table asks for a reset of 200 us and its prose for 15. The longer serves both.
    _rates = {
        800: (_programs.RGB_800KHZ, (350, 450), (700, 1000), 1250, 200),
        400: (_programs.RGB_400KHZ, (500, 900), (1600, 2000), 2500, 200),
    }

    def __init__(self, pin: object, n: int, **options: "Any") -> None:
        self._open(super().__init__, pin, n, options)


class TM1812(pixels.PixelBuf, Strip):
    """`n` pixels on TM1812 chips, four to a chip."""

    _keeps = 12
    _rates = {800: (_programs.RGB_800KHZ, (300, 390), (650, 1000), 1250, 200)}

    def __init__(self, pin: object, n: int, **options: "Any") -> None:
        self._open(super().__init__, pin, n, options)


class _TM1814(Strip):
    # Kept out of the class below, where each name would slow CircuitPython down: see Strip.

    _keeps = 4
    _rates = {800: (_programs.TM1814, (310, 410), (650, 1000), 1250, 200)}
    # After half a second without data the chip plays a pattern of its own, hence keep_alive.
    _options = {"pixel_order": "WRGB", "keep_alive": True, "current_ma": 6.5}

    def _set_currents(self, options: "dict[str, Any]", order: str) -> None:
        # A frame starts with C1, a 6-bit current for each output, and C2, its complement.
        value = options["current_ma"]
        weights = [int(2 * n + 0.5) for n in per_channel("current_ma", value, 6.5, 38, order)]
        header = bytes([n - 13 for n in weights] + [n - 13 ^ 255 for n in weights])
        if self._strands > 1:  # a byte for each bit, the same on every strand
            header = bytes([255 * (n << bit >> 7 & 1) for n in header for bit in range(8)])
        self._header, self._weights = header, weights
        rounded = tuple([weights[order.find(letter)] / 2 for letter in "RGBW"])
        self._current_ma = rounded if isinstance(value, (tuple, list)) else rounded[0]

    @property
    def current_ma(self) -> "float | tuple[float, ...]":
        """The current of every output, or (r, g, b, w): 6.5 to 38, in steps of 0.5."""
        return self._current_ma

    @current_ma.setter
    def current_ma(self, value: "float | tuple[float, ...]") -> None:
        self._set_currents({"current_ma": value}, self.byteorder)
        self._changed()


class TM1814(pixels.PixelBuf, _TM1814):
    """`n` RGBW pixels on TM1814 chips, one to a chip."""

    def __init__(self, pin: object, n: int, **options: "Any") -> None:
        self._open(super().__init__, pin, n, options)
