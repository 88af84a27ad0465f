"""The loop behind _map.py, in viper."""

import micropython

TYPE_CHECKING = False
if TYPE_CHECKING:
    from viper import ptr8


@micropython.viper
def copy_lines(
    at: int,
    index: int,
    to: ptr8,
    source: ptr8,
    step: int,
    stride: int,
    count: int,
    line_step: int,
    line_stride: int,
    lines: int,
):
    length = count * step
    while lines:
        end = at + length
        while at != end:
            to[at] = source[index]
            index += stride
            at += step
        at += line_step - length
        index += line_stride - count * stride
        lines -= 1
