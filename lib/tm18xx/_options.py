"""A constructor's arguments: checked before anything is claimed, and fixed from then on."""

from micropython import const

from ._checks import order_of, refuse, whole
from ._runtime import transport
from ._settings import SHAPING, Settings

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Protocol

    from ._chips import Chip
    from ._waveform import Rate

    class Owner(Protocol):
        _fixed_values: "dict[str, object] | None"


_FLAGS = ("auto_write", "dither", "hdr", "inverted", "keep_alive", "replace")
FIXED = _FLAGS[1:] + ("khz", "pixel_order", "state_machine", "strands", "timing")


def _pins(pin: object, strands: int) -> range:
    count = 48 if transport.gpio(47) else 30
    for first in range(count):
        if pin == (first if type(pin) is int else transport.gpio(first)):
            pins = range(first, first + strands)
            if all(map(transport.gpio, pins)):
                return pins
    allowed = "a GPIO number or Pin from 0 to %d with strands=%d" % (count - strands, strands)
    refuse("pin", allowed, pin, ValueError if type(pin) in (int, transport.Pin) else TypeError)


def _lengths(strands: object, n: int) -> "list[int]":
    if not isinstance(strands, (tuple, list)):
        count = whole("strands", strands, 1, 8)
        if n % count:
            refuse("n", "a multiple of strands=%d" % count, n)
        return [n // count] * count
    if not 1 <= len(strands) <= 8:
        refuse("strands", "a number from 1 to 8, or so many lengths", strands)
    lengths = [whole("the length of a strand", length, 1, 60_000) for length in strands]
    if sum(lengths) != n:
        refuse("n", "%d, the sum of the strands' lengths" % sum(lengths), n)
    return lengths


def _rate(chip: "Chip", khz: object, timing: object) -> "Rate":
    rates = sorted(chip.rates)
    if khz not in rates:
        refuse("khz", " or ".join(map(str, rates)) + " on a " + chip.name, khz)
    if timing is None:
        return chip.rates[khz]
    from ._timing import rate_for

    return rate_for(timing, transport.clock_hz())


class Options:
    """What is fixed for a strip's life, and the `settings` that it starts with."""

    # The defaults that are the same for every chip.
    auto_write = dither = hdr = inverted = replace = False
    state_machine: "int | None" = None
    timing: object = None
    pixel_order: "str | None" = None
    strands: object = 1

    def __init__(self, chip: "Chip", pin: object, n: int, given: "dict[str, object]") -> None:
        self.chip, self.khz, self.keep_alive = chip, chip.khz, chip.refresh
        current = "current_ma" if chip.current else "channel_ma"
        settings = {current: chip.current.low_ma if chip.current else chip.channel_ma}
        known = FIXED + SHAPING + ("auto_write", current)
        for name, value in given.items():
            if name not in known:
                allowed = "one of " + ", ".join(sorted(known))
                refuse("an option of a " + chip.name, allowed, name, TypeError)
            if name == current or name in SHAPING:
                settings[name] = value  # type: ignore[assignment]
            else:
                setattr(self, name, bool(value) if name in _FLAGS else value)

        self.n = whole("n", n, 1, 60_000, " (more would not fit in RAM)")
        self.lengths = _lengths(self.strands, n)
        self.pins = _pins(pin, len(self.lengths))
        choices = ("RGBW",) if "W" in chip.order else ("RGB", "RGBW")
        self.order = order_of(
            chip.order if self.pixel_order is None else self.pixel_order, *choices
        )
        self.rate = _rate(chip, self.khz, self.timing)
        transport.divider_q8(self.rate, transport.clock_hz())  # or refuse this clock
        transport.check(self.pins, self.state_machine)
        if self.dither:
            self.hdr = self.keep_alive = True
        self.settings = Settings(chip, self.order, self.hdr)
        for name, value in settings.items():
            self.settings.set(name, value)

    def as_attributes(self) -> "dict[str, object]":
        """What a strip's Fixed attributes read."""
        order, values = self.order, {name: getattr(self, name) for name in FIXED}
        values.update(n=self.n, pin=transport.gpio(self.pins[0]), bpp=len(order))
        values.update(byteorder=order, pixel_order=order, channel_ma=self.settings.channel_ma)
        values["ORDER"] = tuple([(order + "W").find(letter) for letter in "RGBW"])
        return values


class Fixed:
    """An attribute of a strip or a view that only its constructor sets.

    It reads what `values_of` has under its name. The driver itself never does. On a board,
    `hasattr` finds it even where there is no value.
    """

    def __init__(self, name: str) -> None:
        self._name = name

    def __get__(self, owner: "Owner", kind: object = None) -> object:
        values = owner._fixed_values
        if values and self._name in values:
            return values[self._name]
        raise AttributeError(self._name)

    def __set__(self, owner: "Owner", value: object) -> None:
        from ._assignments import assign

        assign(owner, values_of(owner), self._name, value)


def values_of(owner: "Owner") -> "dict[str, object]":
    """A subclass may have put some there before the constructor has run."""
    if owner._fixed_values is None:
        owner._fixed_values = {}
    return owner._fixed_values
