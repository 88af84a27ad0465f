"""Copies between byte buffers that allocate nothing. The callers check the bounds."""

import micropython

from .pixels import copy

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from viper import ptr8


def move(to: bytearray, at: int, source: "Any", start: int, count: int) -> None:
    """Copy `count` bytes."""
    copy(at, to, source, at + count, 1, start - at)


@micropython.viper
def _gather(at: int, index: int, to: ptr8, source: ptr8, end: int, step: int, stride: int):
    while at < end:
        to[at] = source[index]
        index += stride
        at += step


def gather(
    to: bytearray, bpp: int, at: int, source: "Any", size: int, start: int, stride: int, count: int
) -> None:
    """Copy `count` pixels to pixel `at`, from every `stride`th from pixel `start` on.

    Pixels are `bpp` bytes in `to` and `size` in `source`. Only the bytes that both have move.
    """
    end = (at + count) * bpp
    for byte in range(min(bpp, size)):
        _gather(at * bpp + byte, start * size + byte, to, source, end, bpp, stride * size)
