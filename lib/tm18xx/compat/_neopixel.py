"""`compat.Neopixel`: the interface of blaz-r's pi_pico_neopixel, over a strip of this package."""

import time
from array import array

from micropython import const

from .._checks import number, refuse
from .._chips import TM1809
from .._options import Fixed
from .._pixels import ALL
from .._runtime import pixels as firmware
from .._strip import Strip, parts_of
from .._views.front import Front, order_at

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Sequence

    Levels = Sequence[float]

_TRANSFER_MODES = ("PUT", "PUT_CRITICAL", "DMA")
_WORD_BYTES = const(4)
_WHEEL = const(6 * 255)  # the steps from red round to red
# A name of this module is found several times as fast as a built-in one.
_int, _len, _list, _round, _slice = int, len, list, round, slice


class Neopixel(Front):
    """Brightness acts as a pixel is set, so a change of it leaves the others as they are.

    `pixels` has a word for each pixel, with the first byte on the wire as its highest.
    `chip` is a class such as TM1814, `options` go to it, and `strip` is what it makes.
    """

    num_leds, mode, W_in_mode = Fixed("num_leds"), Fixed("mode"), Fixed("W_in_mode")
    auto_write = Fixed("auto_write")  # the strip gets these pixels only from show()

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
        self._word_count = num_leds
        self.brightnessvalue = 255
        places = parts_of(strip)[0].places
        shifts = [8 * (len(places) - 1 - place) for place in places]  # of r, g, b and w in a word
        self._red_shift, self._green_shift, self._blue_shift = shifts[:3]
        self._white_shift = shifts[3] if len(shifts) == 4 else None
        try:
            self._fix(strip=strip, mode=order_at(places), W_in_mode=len(places) == 4)
            self._stand_before(strip)
            self._fix(num_leds=num_leds, auto_write=False)
            self.clear()
        except BaseException:
            strip.deinit()
            raise

    @property
    def brightnessvalue(self) -> float:
        return self._brightness_box[0]

    @brightnessvalue.setter
    def brightnessvalue(self, value: float) -> None:
        # In a list, as it is slow to store to an object that has properties.
        self._brightness_box = [value]

    def brightness(self, brightness: "float | None" = None) -> "float | None":
        """Set it, from 1 to 255, or with no argument return it."""
        if brightness is None:
            return self._brightness_box[0]
        self._brightness_box[0] = 1 if brightness <= 1 else 255 if brightness > 255 else brightness
        return None

    def _word(self, colour: "Levels", how_bright: "float | None") -> int:
        if colour.__class__ is _int or _len(colour) < 3:  # type: ignore[comparison-overlap]
            refuse("a colour", "(r, g, b) or (r, g, b, w)", colour)
        share = (self._brightness_box[0] if how_bright is None else how_bright) / 255
        word = (_round(colour[0] * share) & 255) << self._red_shift
        word |= (_round(colour[1] * share) & 255) << self._green_shift
        word |= (_round(colour[2] * share) & 255) << self._blue_shift
        if self._white_shift is not None and _len(colour) > 3:
            word |= (_round(colour[3] * share) & 255) << self._white_shift
        return word

    def _set_words(self, where: slice, word: int) -> None:
        words = self.pixels
        for at in self._positions(where):
            words[at] = word

    def _positions(self, where: slice) -> range:
        return range(self._word_count)[where]

    def set_pixel(
        self, pixel_num: "int | slice", rgb_w: "Levels", how_bright: "float | None" = None
    ) -> None:
        """One pixel, or all of a slice. `how_bright` takes the place of the brightness."""
        if pixel_num.__class__ is _slice:
            self._set_words(pixel_num, self._word(rgb_w, how_bright))
        else:
            self.pixels[pixel_num] = self._word(rgb_w, how_bright)

    def set_pixel_line(
        self, pixel1: int, pixel2: int, rgb_w: "Levels", how_bright: "float | None" = None
    ) -> None:
        """From `pixel1` up to and including `pixel2`."""
        if pixel1 <= pixel2:
            word, words = self._word(rgb_w, how_bright), self.pixels
            for at in range(self._word_count)[pixel1 : pixel2 + 1]:
                words[at] = word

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
        ramps = [(left, right - left) for left, right in zip(left_rgb_w, right_rgb_w)]
        for step in range(steps + 1 if steps else 0):
            share, blend = step / steps, []
            for left, rise in ramps:
                blend.append(_round(left + rise * share))
            self.set_pixel(start + step, blend, how_bright)

    def fill(self, rgb_w: "Levels", how_bright: "float | None" = None) -> None:
        self.set_pixel(ALL, rgb_w, how_bright)

    def clear(self) -> None:
        self.pixels = array("I", bytes(_WORD_BYTES * self._word_count))

    def get_pixel(self, pixel_num: int) -> "tuple[int, ...]":
        """The colour that would give this pixel's levels at the present brightness."""
        word, scale = self.pixels[pixel_num], self._brightness_box[0]
        r = _int((((word >> self._red_shift) & 255) * 255) // scale)
        g = _int((((word >> self._green_shift) & 255) * 255) // scale)
        b = _int((((word >> self._blue_shift) & 255) * 255) // scale)
        if self._white_shift is None:
            return r, g, b
        return r, g, b, _int((((word >> self._white_shift) & 255) * 255) // scale)

    def __len__(self) -> int:
        return self._word_count

    def __getitem__(self, index: int) -> "tuple[int, ...]":
        return self.get_pixel(index)

    def __setitem__(self, index: "int | slice", value: "tuple[float, ...] | list[Levels]") -> None:
        """A tuple is one colour. A list has a colour for each pixel of a slice."""
        if not isinstance(value, _list):
            self.set_pixel(index, value)
        elif isinstance(index, slice):
            for count, at in enumerate(self._positions(index)):
                self.set_pixel(at, value[count])
        else:
            refuse("the index for a list of colours", "a slice", index)

    def rotate_left(self, num_of_pixels: "int | None" = None) -> None:
        """Move every pixel towards the start, by 1 unless given. The ends wrap round."""
        cut = 1 if num_of_pixels is None else num_of_pixels
        words, turned = memoryview(self.pixels), self.pixels[ALL]
        front, back, view = words[cut:], words[:cut], memoryview(turned)
        split = _len(front)
        view[:split], view[split:] = front, back
        self.pixels = turned

    def rotate_right(self, num_of_pixels: "int | None" = None) -> None:
        self.rotate_left(-1 if num_of_pixels is None else -num_of_pixels)

    def colorHSV(self, hue: int, sat: int, val: int) -> "tuple[int, ...]":
        """(r, g, b) for a hue from 0 to 65535, which wraps round, and `sat` and `val` to 255."""
        place = ((hue & 0xFFFF) * _WHEEL + 0x8000) >> 16
        # In each sixth of the wheel, one channel is high, one is low, and the third moves.
        moving = place % 510
        if moving > 255:
            moving = 510 - moving
        gain_q8, grey, val_q8 = sat + 1, 255 - sat, val + 1
        low = (grey * val_q8) // 256
        high = (((255 * gain_q8) // 256 + grey) * val_q8) // 256
        moving = (((moving * gain_q8) // 256 + grey) * val_q8) // 256
        if place < 510:
            return (high, moving, low) if place < 255 else (moving, high, low)
        if place < 1020:
            return (low, high, moving) if place < 765 else (low, moving, high)
        return (moving, low, high) if place < 1275 else (high, low, moving)

    def show(self) -> None:
        """Programs take their pace from this, so it waits for the frame, except in "DMA" mode."""
        strip = self._root
        if not callable(self.brightness):
            refuse("brightness", "called, as in brightness(50)", self.brightness, TypeError)
        store, words = parts_of(strip)[0], bytes(self.pixels)
        if len(words) != (_WORD_BYTES * store.n):
            refuse("pixels", "an array('I') of %d words" % store.n, type(self.pixels))
        bpp = store.bpp
        for place in range(bpp):
            byte_of_word = bpp - 1 - place
            firmware.copy(place, byte_of_word, store.buf, words, store.size, bpp, _WORD_BYTES)
        strip.show()
        if self.transfer_mode != "DMA":
            strip.wait()
        time.sleep(self.delay)
