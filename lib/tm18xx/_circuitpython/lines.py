"""The loop behind _map.py, in ulab, a line at a time."""

from ulab import numpy as np

from .pixels import assign

TYPE_CHECKING = False
if TYPE_CHECKING:
    from interfaces import Bytes, Writable


def copy_lines(
    at: int,
    index: int,
    to: "Writable",
    source: "Bytes",
    step: int,
    stride: int,
    count: int,
    line_step: int,
    line_stride: int,
    lines: int,
) -> None:
    target, origin = np.frombuffer(to, dtype=np.uint8), np.frombuffer(source, dtype=np.uint8)
    for _ in range(lines):
        assign(target[at::step][:count], origin[index::stride][:count] if stride else source[index])
        at += line_step
        index += line_stride
