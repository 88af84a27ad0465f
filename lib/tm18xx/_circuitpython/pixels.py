"""The firmware's own pixel buffer, which the animation libraries need a strip to be."""

from adafruit_pixelbuf import PixelBuf

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

__all__ = ("PixelBuf", "blit", "dimmed_bytes", "shut")


def blit(strip: "Any", source: "bytes | bytearray | memoryview", start: int, count: int) -> None:
    """Set `count` pixels from `start` on. The caller has checked the bounds."""
    strip[start : start + count] = source  # a flat sequence, unpacked in C


def shut(strip: "Any") -> None:
    """Make every later change to the pixels an error. Native reads cannot be caught."""
    strip.auto_write = True  # leads to _transmit, which refuses


def dimmed_bytes(strip: "Any") -> bytearray:
    """PixelBuf's own buffer: the order of the wire, with brightness applied."""
    taken: "list[bytearray]" = []
    strip._transmit = taken.append  # the only way that it is handed out
    try:
        strip.show()
    finally:
        del strip._transmit
    return taken[0]
