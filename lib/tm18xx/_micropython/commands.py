"""The loops behind _commands.py, in viper."""

import micropython
from micropython import const

from .pixels import copy

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from viper import ptr8


def tile(pattern: "bytes | bytearray", to: memoryview) -> None:
    copy(0, 0, to, pattern, len(pattern), 1, 1)
    copy(len(pattern), 0, to, to, len(to), 1, 1)


@micropython.viper
def _cap_bytes(at: int, body: ptr8, end: int, step: int):
    while at < end:
        if body[at] == 255:
            body[at] = 254
        at += step


@micropython.viper
def _cap_lanes(at: int, body: ptr8, end: int, step: int):
    while at < end:
        full = body[at] & body[at + 1] & body[at + 2] & body[at + 3]
        full &= body[at + 4] & body[at + 5] & body[at + 6] & body[at + 7]
        body[at + 7] = body[at + 7] ^ full
        at += step


def avoid_commands(body: memoryview, keeps: int, strands: int) -> None:
    if strands > 1:
        _cap_lanes(0, body, len(body), 8 * keeps)
    else:
        _cap_bytes(0, body, len(body), keeps)
