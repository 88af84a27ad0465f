"""What comes of assigning to something that only a constructor sets, and of a subclass's own names.

It loads when there is either.
"""

from micropython import const

from ._checks import BYTES
from ._runtime import transport

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from ._options import Options
    from ._output import Output

_ARGUMENTS = {"bpp": "pixel_order", "byteorder": "pixel_order", "ORDER": "pixel_order"}
_NEOPIXELS_ARGUMENTS = {"n": "num_leds", "W_in_mode": "mode", "strip": "chip"}
_SEQUENCES = (tuple, list, range) + BYTES
_CURRENTS = ("channel_ma", "current_ma")  # a chip takes the one or the other
_ONLY_STRIPS_TAKE: "tuple[str, ...]" = _CURRENTS + (
    "dither",
    "hdr",
    "inverted",
    "keep_alive",
    "khz",
    "pin",
    "replace",
)
_ONLY_STRIPS_TAKE += ("state_machine", "strands", "timing")
_SET_BY_THE_CONSTRUCTOR = ("n", "pin", "bpp", "byteorder", "channel_ma")  # whatever came before


def assign(owner: object, values: "dict[str, object]", name: str, value: object) -> None:
    """The value that it has already passes. Any other is an error, but for a subclass's own."""
    if name == "ORDER" and (
        value == values.get(name) or check_order(value, values.get("byteorder"))
    ):
        return
    # A subclass's own code may mean something else by a name, unless `max_ma` rests on it.
    if _has_own_methods(type(owner)) and not (name == "channel_ma" and values.get(name)):
        values[name] = value
    elif name == "buf":
        raise AttributeError("only a strip on MicroPython can take another buf: use blit()")
    elif name == "auto_write" and value:
        raise AttributeError("a Neopixel has no auto_write: call show()")
    elif not _is_same(name, value, values):
        raise _refusal(name, values)


def admit(
    strip: object, values: "dict[str, object]", options: "Options", unguarded: "tuple[str, ...]"
) -> "tuple[str, ...]":
    """Fill in a subclass's `values`, beside its own. Returns its unguarded settings."""
    is_made_again = "byteorder" in values and hasattr(strip, "_pixel_output")
    for name, value in options.as_attributes().items():
        if is_made_again or name not in values or name in _SET_BY_THE_CONSTRUCTOR:
            values[name] = value
    check_order(getattr(strip, "ORDER"), options.order)  # noqa: B009
    for name in ("n", "pin"):  # it may have defaults for these, or properties
        setattr(strip, name, values[name])
    own = _own_names(type(strip))
    if _has_own_methods(type(strip)) or "current_ma" in own:
        unguarded = ()
    if "max_ma" in own and (own["max_ma"] is None or isinstance(own["max_ma"], (int, float))):
        if options.settings.max_ma is not None:
            setattr(strip, "max_ma", options.settings.max_ma)  # noqa: B010
        unguarded += ("max_ma",)
    return unguarded


def catch_up(strip: object, output: "Output", name: str) -> None:
    """An unguarded setting has become a plain attribute. Make it act, or refuse it."""
    if name == "max_ma":
        from ._light.changes import change

        change(output, name, getattr(strip, name), None)
    else:
        delattr(strip, name)
        raise _refusal(name, {"channel_ma": output.settings.channel_ma})


def _refusal(name: str, values: "dict[str, object]") -> AttributeError:
    argument = _argument(name, values)
    # A view has some of its options from its strip. A Neopixel passes them on.
    is_view = "strip" in values and "num_leds" not in values
    is_strips = name in _ONLY_STRIPS_TAKE or (
        argument == "pixel_order" and ("width" in values or "indices" in values)
    )
    whose = "strip's " if is_view and is_strips else ""
    words = "%s cannot be changed: pass %s= to the %sconstructor"
    return AttributeError(words % (name, argument, whose))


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


def _own_names(kind: type) -> "dict[str, object]":
    """What the user's classes define, among this one and its bases."""
    names: "dict[str, object]" = {}
    if kind is not object and not getattr(kind, "__module__", "tm18xx.").startswith("tm18xx."):
        for base in reversed(kind.__bases__):
            names.update(_own_names(base))
        names.update(kind.__dict__)
    return names


def _has_own_methods(kind: type) -> bool:
    return any(map(callable, _own_names(kind).values()))


def _is_same(name: str, value: object, values: "dict[str, object]") -> bool:
    """In any of the spellings that the constructor takes."""
    if name not in values:
        return False
    present = values[name]
    if name == "pin" and isinstance(value, int):
        value = transport.gpio(value)
    elif name == "pixel_order" and value is None:  # the chip's own
        return present in ("RGB", "WRGB")
    elif name in ("byteorder", "pixel_order", "ORDER", "mode") and isinstance(value, str):
        value, present = value.upper(), values["byteorder"]
    elif isinstance(value, _SEQUENCES) and isinstance(present, (tuple, list)):
        return list(value) == list(present)
    return value is present or value == present


def _argument(name: str, values: "dict[str, object]") -> str:
    if name in _CURRENTS:
        return "channel_ma" if values.get("channel_ma") else "current_ma"
    if name == "n" and "width" in values:
        return "width= and height"
    if name == "n" and "indices" in values:
        return "indices"
    if "num_leds" in values and name in _NEOPIXELS_ARGUMENTS:
        return _NEOPIXELS_ARGUMENTS[name]
    return _ARGUMENTS.get(name, name)
