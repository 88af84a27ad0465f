"""`compat.Neopixel`: the interface of blaz-r's pi_pico_neopixel, over a strip of this package."""

import time
from array import array

from .._checks import number, refuse
from .._chips import TM1809
from .._fixed import Fixed
from .._pixels import ALL
from .._runtime import pixels as firmware
from .._strip import Strip, parts_of
from .._views.front import Front

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Sequence

    Levels = Sequence[float]

_TRANSFER_MODES = ("PUT", "PUT_CRITICAL", "DMA")
_WHEEL = 6 * 255  # the steps from red round to red


class Neopixel(Front):
    """Brightness acts as a pixel is set, so a change of it leaves the others as they are.

    `pixels` has a word for each pixel, with the first byte on the wire as its highest.
    `chip` is a class such as TM1814, `options` go to it, and `strip` is what it makes.
    """

    num_leds, mode, W_in_mode = Fixed("num_leds"), Fixed("mode"), Fixed("W_in_mode")

    def __init__(
        self,
        num_leds: int,
        state_machine: "int | None",
        pin: object,
        mode: "str | None" = None,
        delay: float = 0.0003,
        transfer_mode: str = "PUT",
        *,
        chip: "type[Strip]" = TM1809,
        **options: object,
    ) -> None:
        if not (isinstance(chip, type) and issubclass(chip, Strip)):
            refuse("chip", "a class of this package, such as tm18xx.TM1814", chip, TypeError)
        if transfer_mode not in _TRANSFER_MODES:
            refuse("transfer_mode", "one of " + ", ".join(_TRANSFER_MODES), transfer_mode)
        self.delay, self.transfer_mode = number("delay", delay, 0, 60), transfer_mode
        if mode is not None:
            options["pixel_order"] = mode
        options.setdefault("replace", True)  # there, a second object takes the pin over
        strip = chip(pin, num_leds, state_machine=state_machine, **options)
        self._count = num_leds
        self.brightnessvalue: float = 255
        places = parts_of(strip)[0].places
        self._shifts = [8 * (len(places) - 1 - place) for place in places]
        try:
            mode = "".join([letter for _, letter in sorted(zip(places, "RGBW"))])
            self._fix(strip=strip, mode=mode, W_in_mode=len(places) == 4)
            self._stand_before(strip, num_leds=num_leds)
            self.clear()
        except BaseException:
            strip.deinit()
            raise

    def brightness(self, brightness: "float | None" = None) -> "float | None":
        """Set it, from 1 to 255, or with no argument return it."""
        if brightness is None:
            return self.brightnessvalue
        self.brightnessvalue = max(1, min(brightness, 255))
        return None

    def _word(self, colour: "Levels", how_bright: "float | None") -> int:
        if isinstance(colour, int) or len(colour) < 3:
            refuse("a colour", "(r, g, b) or (r, g, b, w)", colour)
        share = (self.brightnessvalue if how_bright is None else how_bright) / 255
        word = 0
        for level, shift in zip(colour, self._shifts):
            word |= (round(level * share) & 255) << shift
        return word

    def _positions(self, where: slice) -> range:
        return range(self._count)[where]

    def set_pixel(
        self, pixel_num: "int | slice", rgb_w: "Levels", how_bright: "float | None" = None
    ) -> None:
        """One pixel, or all of a slice. `how_bright` takes the place of the brightness."""
        word, words = self._word(rgb_w, how_bright), self.pixels
        for at in self._positions(pixel_num) if isinstance(pixel_num, slice) else (pixel_num,):
            words[at] = word

    def set_pixel_line(
        self, pixel1: int, pixel2: int, rgb_w: "Levels", how_bright: "float | None" = None
    ) -> None:
        """From `pixel1` up to and including `pixel2`."""
        if pixel1 <= pixel2:
            word = self._word(rgb_w, how_bright)
            for at in range(self._count)[pixel1 : pixel2 + 1]:
                self.pixels[at] = word

    def set_pixel_line_gradient(
        self,
        pixel1: int,
        pixel2: int,
        left_rgb_w: "Levels",
        right_rgb_w: "Levels",
        how_bright: "float | None" = None,
    ) -> None:
        """The left colour goes to the lower of the two pixels. If they are one, nothing is set."""
        start, steps = min(pixel1, pixel2), abs(pixel2 - pixel1)
        ends = list(zip(left_rgb_w, right_rgb_w))
        for step in range(steps + 1 if steps else 0):
            blend = [round(left + (right - left) * (step / steps)) for left, right in ends]
            self.set_pixel(start + step, blend, how_bright)

    def fill(self, rgb_w: "Levels", how_bright: "float | None" = None) -> None:
        self.set_pixel(ALL, rgb_w, how_bright)

    def clear(self) -> None:
        self.pixels = array("I", bytes(4 * self._count))

    def get_pixel(self, pixel_num: int) -> "tuple[int, ...]":
        """The colour that would give this pixel's levels at the present brightness."""
        word, scale = self.pixels[pixel_num], self.brightnessvalue
        return tuple([int((word >> shift & 255) * 255 // scale) for shift in self._shifts])

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, index: int) -> "tuple[int, ...]":
        return self.get_pixel(index)

    def __setitem__(self, index: "int | slice", value: "tuple[float, ...] | list[Levels]") -> None:
        """A tuple is one colour. A list has a colour for each pixel of a slice."""
        if not isinstance(value, list):
            self.set_pixel(index, value)
        elif isinstance(index, slice):
            for count, at in enumerate(self._positions(index)):
                self.set_pixel(at, value[count])
        else:
            refuse("the index for a list of colours", "a slice", index)

    def rotate_left(self, num_of_pixels: "int | None" = None) -> None:
        """Move every pixel towards the start, by 1 unless given. The ends wrap round."""
        cut = 1 if num_of_pixels is None else num_of_pixels
        turned = self.pixels[cut:]
        turned.extend(self.pixels[:cut])
        self.pixels = turned

    def rotate_right(self, num_of_pixels: "int | None" = None) -> None:
        self.rotate_left(-1 if num_of_pixels is None else -num_of_pixels)

    def colorHSV(self, hue: int, sat: int, val: int) -> "tuple[int, ...]":
        """(r, g, b) for a hue from 0 to 65535, which wraps round, and `sat` and `val` to 255."""
        place = (hue % 65536 * _WHEEL + 32768) >> 16
        colour = []
        for darkest in (_WHEEL // 2, _WHEEL * 5 // 6, _WHEEL // 6):  # cyan, magenta, yellow
            away = abs(place - darkest)
            pure = max(0, min(min(away, _WHEEL - away) - 255, 255))
            washed = pure * (sat + 1) // 256 + 255 - sat
            colour.append(washed * (val + 1) // 256)
        return tuple(colour)

    def show(self) -> None:
        """Programs take their pace from this, so it waits for the frame, except in "DMA" mode."""
        strip = self._root
        if not callable(self.brightness):
            refuse("brightness", "called, as in brightness(50)", self.brightness, TypeError)
        store, words = parts_of(strip)[0], bytes(self.pixels)
        if len(words) != 4 * store.n:
            refuse("pixels", "an array('I') of %d words" % store.n, type(self.pixels))
        for place in range(store.bpp):
            firmware.copy(
                place, store.bpp - 1 - place, store.buf, words, len(store.buf), store.bpp, 4
            )
        strip.show()
        if self.transfer_mode != "DMA":
            strip.wait()
        time.sleep(self.delay)
