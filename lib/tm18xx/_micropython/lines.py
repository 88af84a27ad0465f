"""The loops behind the views' work on many pixels, in viper.

Viper allows no annotation but its own, so a Block or a Line is an `object` here.
"""
# mypy: disable-error-code="attr-defined"

import micropython
from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from viper import ptr8, ptr32


@micropython.viper
def copy_block(at: int, index: int, to: ptr8, source: ptr8, size: int, block: object):
    along, across = block.along, block.across
    count, step, stride = int(along.count), int(along.step), int(along.stride) * size
    # From the end of one line to the start of the next.
    line_step = int(across.step) - count * step
    line_stride = int(across.stride) * size - count * stride
    for _ in range(int(across.count)):
        end = at + count * step
        while at != end:
            to[at] = source[index]
            index += stride
            at += step
        at += line_step
        index += line_stride


@micropython.viper
def scatter(to: ptr8, source: ptr8, size: int, line: object, start: int, count: int):
    lights, places = ptr32(line.lights), ptr8(line.places)
    group, unit, has_white = int(line.group), int(line.unit), int(line.bpp) == 4
    red, green, blue = places[0], places[1], places[2]
    index, entry = 0, start * group
    end, members_left = entry + count * group, group
    while entry < end:
        at = lights[entry + 0] * unit
        to[at + red] = source[index]
        to[at + green] = source[index + 1]
        to[at + blue] = source[index + 2]
        if has_white:
            to[at + places[3]] = source[index + 3]
        entry += 1
        members_left -= 1
        if not members_left:
            members_left = group
            index += size


@micropython.viper
def gather(to: ptr8, source: ptr8, line: object):
    lights, places = ptr32(line.lights), ptr8(line.places)
    group, unit, bpp = int(line.group), int(line.unit), int(line.bpp)
    for index in range(int(line.n)):
        one, other = lights[index * group], lights[(index + 1) * group - 1]
        at = unit * (one if one < other else other)
        for channel in range(bpp):
            to[index * bpp + channel] = source[at + places[channel]]
