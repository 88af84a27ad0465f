"""Pixels from one buffer to another, with no Python loop over them."""

from ._runtime import pixels

TYPE_CHECKING = False
if TYPE_CHECKING:
    from interfaces import Bytes


def gather(
    to: bytearray,
    bpp: int,
    at: int,
    source: "Bytes",
    size: int,
    start: int,
    stride: int,
    count: int,
) -> None:
    """Copy `count` pixels to pixel `at`, from every `stride`th from pixel `start` on.

    Pixels are `bpp` bytes in `to` and `size` in `source`. Only the bytes that both have move.
    """
    end = (at + count) * bpp
    for byte in range(min(bpp, size)):
        pixels.copy(at * bpp + byte, start * size + byte, to, source, end, bpp, stride * size)
