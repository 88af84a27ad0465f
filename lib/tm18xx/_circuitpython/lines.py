"""The loops behind the views' work on many pixels. ulab does a line at a time, but has no way to
follow a list of places.
"""

from micropython import const
from ulab import numpy as np

from .pixels import assign

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from interfaces import Bytes, Writable

    from .._views.line import Line
    from .._views.map import Block


def copy_block(
    at: int, index: int, to: "Writable", source: "Bytes", size: int, block: "Block"
) -> None:
    target, origin = np.frombuffer(to, dtype=np.uint8), np.frombuffer(source, dtype=np.uint8)
    count, step, stride = block.along.count, block.along.step, block.along.stride * size
    for _ in range(block.across.count):
        assign(target[at::step][:count], origin[index::stride][:count] if stride else source[index])
        at += block.across.step
        index += block.across.stride * size


def scatter(
    to: "Writable", source: "Bytes", size: int, line: "Line", start: int, count: int
) -> None:
    group, unit, places, has_white = line.group, line.unit, line.places, line.bpp == 4
    red, green, blue = places[:3]
    source = memoryview(source).cast("B")  # its bytes may be signed
    index, members_left = 0, group
    for light in line.lights[start * group : (start + count) * group]:
        at = light * unit
        to[at + red] = source[index]
        to[at + green] = source[index + 1]
        to[at + blue] = source[index + 2]
        if has_white:
            to[at + places[3]] = source[index + 3]
        members_left -= 1
        if not members_left:
            members_left = group
            index += size


def gather(to: "Writable", source: "Bytes", line: "Line") -> None:
    lights, group, places, index = line.lights, line.group, line.places, 0
    for first in range(0, len(lights), group):
        one, other = lights[first], lights[first + group - 1]
        at = line.unit * (one if one < other else other)
        for place in places:
            to[index] = source[at + place]
            index += 1
