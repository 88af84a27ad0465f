"""A buffer that a program lends a strip by assigning `buf`, as with MicroPython's neopixel."""

from array import array

from micropython import const

from .._checks import BYTES, refuse

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from interfaces import Bytes


def as_buffer(value: "Bytes", size: int) -> bytearray:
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
    # A view would not follow an array that grows and moves. A subclass may have its own `len`.
    return value if type(value) in (bytearray, array) else view  # type: ignore[return-value]
