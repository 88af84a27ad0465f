"""What programs for MicroPython's neopixel assign to: `buf` and `ORDER`."""

from .._checks import BYTES, refuse

TYPE_CHECKING = False
if TYPE_CHECKING:
    from interfaces import Writable


def as_buffer(value: object, size: int) -> "Writable":
    """`value` itself, so that changes to it show, unless it cannot be changed."""
    if not isinstance(value, BYTES):
        refuse("buf", "a bytearray or the like", type(value), TypeError)
    view = memoryview(value)
    if len(view) != size or len(bytes(view[:1])) != 1:
        refuse("buf", "%d bytes long (to set a part of it, use blit())" % size, len(view))
    try:
        view[0] = view[0]
    except TypeError:
        return bytearray(view)
    return value if isinstance(value, bytearray) else view


def check_order(value: object, places: bytes) -> None:
    """An ORDER says where r, g, b and w lie. Here the constructor has settled that."""
    if isinstance(value, (tuple, list)) and list(value[: len(places)]) != list(places):
        letters = sorted(zip(value, "RGBW"[: len(places)]))
        raise ValueError(
            "ORDER cannot be changed: pass pixel_order=%r to the constructor instead"
            % "".join([letter for _, letter in letters])
        )
