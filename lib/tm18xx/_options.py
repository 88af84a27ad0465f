"""A constructor's arguments, checked before anything is allocated or claimed."""

from ._checks import order_of, refuse, whole
from ._runtime import transport
from ._settings import SHAPING, Settings

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._record import Chip, Rate


_OFF_BY_DEFAULT = (
    "auto_write",
    "dither",
    "hdr",
    "inverted",
    "replace",
    "state_machine",
    "timing",
)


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
    if isinstance(strands, (tuple, list)):
        from ._light.uneven import checked_lengths

        return checked_lengths(strands, n)
    count = whole("strands", strands, 1, 8)
    if n % count:
        refuse("n", "a multiple of strands=%d" % count, n)
    return [n // count] * count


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

    def __init__(self, chip: "Chip", pin: object, n: int, given: "dict[str, object]") -> None:
        current = "current_ma" if chip.current else "channel_ma"
        values: "dict[str, object]" = {
            "khz": chip.khz,
            "pixel_order": chip.order,
            "keep_alive": chip.refresh,
            "strands": 1,
            current: chip.current.low_ma if chip.current else chip.channel_ma,
        }
        known = tuple(values) + _OFF_BY_DEFAULT + SHAPING
        for name in given:
            if name not in known:
                allowed = "one of " + ", ".join(sorted(known))
                refuse("an option of a " + chip.name, allowed, name, TypeError)
        values.update(given)
        if values["pixel_order"] is None:
            values["pixel_order"] = chip.order

        self.chip, self.khz, self.timing = chip, values["khz"], given.get("timing")
        self.n = whole("n", n, 1, 60_000, " (more would not fit in RAM)")
        self.lengths = _lengths(values["strands"], n)
        self.pins = _pins(pin, len(self.lengths))
        choices = ("RGBW",) if "W" in chip.order else ("RGB", "RGBW")
        self.order = order_of(values["pixel_order"], *choices)
        self.rate = _rate(chip, self.khz, self.timing)
        transport.divider_for(self.rate, transport.clock_hz())  # or refuse this clock
        self.state_machine = transport.check(self.pins, given.get("state_machine"))
        self.inverted, self.replace = bool(given.get("inverted")), bool(given.get("replace"))
        self.auto_write, self.dither = bool(given.get("auto_write")), bool(given.get("dither"))
        self.keep_alive = bool(values["keep_alive"] or self.dither)
        self.settings = Settings(chip, self.order, bool(given.get("hdr") or self.dither))
        for name in (current,) + SHAPING:
            if name in values:
                self.settings.change(name, values[name])
