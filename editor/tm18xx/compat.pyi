"""For programs written against adafruit_tm1814 or pi_pico_neopixel."""

from array import array
from collections.abc import Sequence
from typing import Literal, TypeAlias, overload

from . import TM1814, _PerChannel, _Settings, _Strip

_Levels: TypeAlias = Sequence[float]

class TM1814PixelBackground(TM1814):
    """A TM1814 strip on which every change shows by itself, as with adafruit_tm1814."""

    current_control: _PerChannel
    """The currents in mA: one number, or four in the order of the wire."""
    def __init__(
        self,
        pin: int | object,
        n: int,
        *,
        brightness: float = 1.0,
        pixel_order: str | None = "WRGB",
        current_control: _PerChannel = 6.5,
        inverted: bool = False,
    ) -> None:
        """The arguments are adafruit_tm1814's.

        :param brightness: 0 to 1
        :param pixel_order: the order on the wire
        :param current_control: 6.5 to 38 mA: one number, or four in the order of the wire
        :param inverted: flip the whole waveform, for an inverting level shifter
        """

class Neopixel(_Settings):
    """The interface of pi_pico_neopixel. Brightness acts as a pixel is set."""

    strip: _Strip
    """The strip underneath, with `deinit()`, `max_ma` and the rest."""
    pixels: array[int]
    """A word for each pixel, with the first byte on the wire as its highest."""
    current_ma: _PerChannel
    """The strip's, if its chips have a current to set."""
    num_leds: int
    mode: str
    W_in_mode: bool
    delay: float
    transfer_mode: str
    brightnessvalue: float
    def __init__(
        self,
        num_leds: int,
        state_machine: int | None,
        pin: int | object,
        mode: str | None = None,
        delay: float = 0.0003,
        transfer_mode: Literal["PUT", "PUT_CRITICAL", "DMA"] = "PUT",
        *,
        chip: type[_Strip] = ...,
        **options: object,
    ) -> None:
        """The first six arguments are pi_pico_neopixel's.

        :param mode: the order on the wire. None is the chip's own
        :param delay: the seconds that `show()` waits after the frame
        :param transfer_mode: with "DMA", `show()` does not wait for the frame
        :param chip: a class such as TM1814, in the place of TM1809. `options` go to it
        """
    @overload
    def brightness(self, brightness: None = None) -> float:
        """Set it, from 1 to 255, or with no argument return it."""
    @overload
    def brightness(self, brightness: float) -> None: ...
    def set_pixel(
        self, pixel_num: int | slice, rgb_w: _Levels, how_bright: float | None = None
    ) -> None:
        """One pixel, or all of a slice. `how_bright` takes the place of the brightness."""
    def set_pixel_line(
        self, pixel1: int, pixel2: int, rgb_w: _Levels, how_bright: float | None = None
    ) -> None:
        """From `pixel1` up to and including `pixel2`."""
    def set_pixel_line_gradient(
        self,
        pixel1: int,
        pixel2: int,
        left_rgb_w: _Levels,
        right_rgb_w: _Levels,
        how_bright: float | None = None,
    ) -> None:
        """The left colour goes to the lower of the two pixels."""
    def fill(self, rgb_w: _Levels, how_bright: float | None = None) -> None:
        """Set every pixel."""
    def clear(self) -> None:
        """Set every pixel to black."""
    def get_pixel(self, pixel_num: int) -> tuple[int, ...]:
        """The colour that would give this pixel's levels at the present brightness."""
    def rotate_left(self, num_of_pixels: int | None = None) -> None:
        """Move every pixel towards the start, by 1 unless given. The ends wrap round."""
    def rotate_right(self, num_of_pixels: int | None = None) -> None:
        """Move every pixel towards the end, by 1 unless given. The ends wrap round."""
    def colorHSV(self, hue: int, sat: int, val: int) -> tuple[int, ...]:
        """(r, g, b) for a hue from 0 to 65535, which wraps round, and `sat` and `val` to 255."""
    def show(self) -> None:
        """Send the pixels."""
    def __len__(self) -> int: ...
    def __getitem__(self, index: int, /) -> tuple[int, ...]: ...
    def __setitem__(self, index: int | slice, value: _Levels | list[_Levels], /) -> None: ...
