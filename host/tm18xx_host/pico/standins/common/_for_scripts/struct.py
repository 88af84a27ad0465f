"""MicroPython's forgives more than the host's does, and each firmware has its own errors."""

import re
import struct
from typing import Any

from tm18xx_host.pico.arguments import as_item
from tm18xx_host.pico.standins import current

_runtime = current().runtime
_FORGIVES = _runtime == "micropython"
_WrongSize = ValueError if _FORGIVES else RuntimeError


def _layout(format: str) -> struct.Struct:
    if not re.fullmatch(r"[@<>!]?(\d*[bBhHiIlLqQefdsxP])*", format):
        raise ValueError("bad typecode")
    try:
        return struct.Struct(format.replace("l", "i").replace("L", "I"))  # a long has four bytes
    except struct.error:
        raise ValueError("bad typecode") from None


def calcsize(format: str, /) -> int:
    return _layout(format).size


def pack(format: str, /, *values: Any) -> bytes:
    layout = _layout(format)
    fields = re.findall(r"(\d*)([a-wyzA-Z])", format)
    codes = "".join(code * (1 if code == "s" else int(count or 1)) for count, code in fields)
    if len(values) != len(codes) and not _FORGIVES:
        raise ValueError(f"values length must be {len(codes)}")
    items = list(layout.unpack(bytes(layout.size)))
    for index, (value, code) in enumerate(zip(values, codes, strict=False)):
        items[index] = value.encode() if isinstance(value, str) else value
        items[index] = as_item(items[index], code, _runtime)
    try:
        return layout.pack(*items)
    except struct.error as error:
        raise TypeError(*error.args) from None


def pack_into(format: str, buffer: Any, offset: int, /, *values: Any) -> None:
    data = pack(format, *values)
    try:
        struct.pack_into(f"{len(data)}s", buffer, offset, data)
    except struct.error:
        raise _WrongSize("buffer too small") from None


def unpack_from(format: str, buffer: Any, offset: int = 0) -> tuple[Any, ...]:
    try:
        return _layout(format).unpack_from(buffer, offset)
    except struct.error:
        raise _WrongSize("buffer too small") from None


def unpack(format: str, buffer: Any, /) -> tuple[Any, ...]:
    if not _FORGIVES and memoryview(buffer).nbytes != calcsize(format):
        raise _WrongSize("buffer size must match format")
    return unpack_from(format, buffer)
