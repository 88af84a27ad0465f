"""Logic 2's binary export: one channel a file, as the times of its edges in seconds.

Version 0 is one stretch of time. Version 1 is several, and each states its sample rate.
"""

import re
import struct
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from tm18xx_host.capture.grid import settle_rate
from tm18xx_host.capture.model import Capture, Channels, Request
from tm18xx_host.errors import UserError

MAGIC = b"<SALEAE>"
_BLOCK_EDGES = 1 << 17


def _take(file: BinaryIO, size: int) -> bytes:
    data = file.read(size)
    if len(data) < size:
        raise UserError("it is a binary export from Logic 2 that is truncated")
    return data


def _unpack(file: BinaryIO, form: str) -> tuple[Any, ...]:
    return struct.unpack(form, _take(file, struct.calcsize(form)))


def read_saleae(file: BinaryIO, path: Path, request: Request) -> Capture:
    _, version, kind = _unpack(file, "<8sii")
    if version not in (0, 1) or kind != 0:
        what = "an analogue binary export" if kind == 1 else f"a binary file of version {version}"
        raise UserError(f"it is {what} from Logic 2: use File > Export Raw Data and CSV")
    # Only the file's name says which channel it is.
    numbered = re.fullmatch(r"digital_(\d+)", path.stem)
    name = request.channel or (f"Channel {numbered[1]}" if numbered else path.stem)
    channels, rates, end = Channels([name], None), [], None
    for _ in range(_unpack(file, "<Q")[0] if version else 1):
        level, *rate, start, stop, count = _unpack(file, "<IdddQ" if version else "<IddQ")
        if level > 1 or not (-1e10 if end is None else end) <= start <= stop < 1e10:
            raise UserError("it is a binary export from Logic 2 that is damaged")
        if end is not None and start > end:
            channels.note(0, end * 1e9, None)
        channels.note(0, start * 1e9, level)
        for done in range(0, count, _BLOCK_EDGES):
            times = np.frombuffer(_take(file, 8 * min(_BLOCK_EDGES, count - done)), "<f8")
            if not (start <= times[0] and (times[:-1] <= times[1:]).all() and times[-1] <= stop):
                raise UserError("its time runs backwards: it is damaged")
            channels.add_edges(0, times * 1e9)
            start = times[-1]
            request.progress((done + len(times)) / count)
        rates += [hz for hz in rate if 1 <= hz < 1e15]
        end = stop
    capture = channels.choose((end or 0) * 1e9)
    settle_rate(capture, request, stated=min(rates, default=None), digit=1)
    return capture
