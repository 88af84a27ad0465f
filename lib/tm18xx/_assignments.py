"""What comes of assigning to something that only a constructor sets. It loads when that is done."""

from ._checks import BYTES
from ._options import FIXED
from ._runtime import transport

_ARGUMENTS = {"bpp": "pixel_order", "byteorder": "pixel_order", "ORDER": "pixel_order"}
_NEOPIXELS_ARGUMENTS = {"n": "num_leds", "W_in_mode": "mode", "strip": "chip"}
_SEQUENCES = (tuple, list, range) + BYTES
_CURRENTS = ("channel_ma", "current_ma")  # a chip takes the one or the other
_ONLY_STRIPS_TAKE = [name for name in FIXED + _CURRENTS + ("pin",) if name != "pixel_order"]


def assign(owner: object, values: "dict[str, object]", name: str, value: object) -> None:
    """The value that it has already passes. Any other is an error, but for a subclass's own."""
    if name == "ORDER" and check_order(value, values.get("byteorder")):
        return
    if _has_own_constructor(type(owner)):  # which may mean something else by this name
        values[name] = value
    elif name == "buf":
        raise AttributeError("only a strip on MicroPython has a buf: use blit()")
    elif name == "auto_write" and value:
        raise AttributeError("a Neopixel has no auto_write: call show()")
    elif not _is_same(name, value, values):
        words = "%s cannot be changed: pass %s= to the %sconstructor"
        raise AttributeError(words % (name, _argument(name, values), _whose(name, values)))


def check_order(value: object, order: object) -> bool:
    """Whether this is an ORDER as MicroPython's neopixel has it: where r, g, b and w lie.

    One that is not that of the letters in `order` is an error.
    """
    if not (isinstance(value, (tuple, list)) and isinstance(order, str)):
        return False
    letters = "RGBW"[: len(order)]
    if list(value[: len(order)]) != [order.find(letter) for letter in letters]:
        raise ValueError(
            "ORDER cannot be changed: pass pixel_order=%r to the constructor instead"
            % "".join([letter for _, letter in sorted(zip(value, letters))])
        )
    return True


def _has_own_constructor(kind: type) -> bool:
    if kind is object or getattr(kind, "__module__", "tm18xx.").startswith("tm18xx."):
        return False
    return "__init__" in kind.__dict__ or any(map(_has_own_constructor, kind.__bases__))


def _is_same(name: str, value: object, values: "dict[str, object]") -> bool:
    """In any of the spellings that the constructor takes."""
    if name not in values:
        return False
    present = values[name]
    if name == "pin" and isinstance(value, int):
        value = transport.gpio(value)
    elif name in ("byteorder", "pixel_order", "ORDER", "mode") and isinstance(value, str):
        value, present = value.upper(), values["byteorder"]
    elif isinstance(value, _SEQUENCES) and isinstance(present, (tuple, list)):
        return list(value) == list(present)
    return value is present or value == present


def _argument(name: str, values: "dict[str, object]") -> str:
    if name in _CURRENTS:
        return "channel_ma" if "channel_ma" in values else "current_ma"
    if name == "n" and "width" in values:
        return "width= and height"
    if name == "n" and "indices" in values:
        return "indices"
    if "num_leds" in values and name in _NEOPIXELS_ARGUMENTS:
        return _NEOPIXELS_ARGUMENTS[name]
    return _ARGUMENTS.get(name, name)


def _whose(name: str, values: "dict[str, object]") -> str:
    """A view has some of its options from its strip. A Neopixel passes them on."""
    is_view = "strip" in values and "num_leds" not in values
    return "strip's " if is_view and name in _ONLY_STRIPS_TAKE else ""
