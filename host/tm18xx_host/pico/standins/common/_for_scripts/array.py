"""A board's array has few methods, and a long of four bytes."""

import array as _host
from typing import Any

from tm18xx_host.pico.arguments import as_item
from tm18xx_host.pico.standins import current

_runtime = current().runtime
_HOST_CODES = {"l": "i", "L": "I"}
_HOST_ONLY = {name for name in dir(_host.array) if name[0] != "_"} - {"append", "extend"}
_code_of: Any = vars(_host.array)["typecode"].__get__


class array(_host.array):  # type: ignore[type-arg]
    def __new__(cls, code: str, items: Any = (), /) -> "array":
        if not isinstance(items, bytes | bytearray):
            items = [as_item(each, code, _runtime) for each in items]
        return super().__new__(cls, _HOST_CODES.get(code, code), items)

    def __getattribute__(self, name: str) -> Any:
        if name in _HOST_ONLY:
            raise AttributeError(f"'array' object has no attribute '{name}'")
        return super().__getattribute__(name)

    def __getitem__(self, index: Any) -> Any:
        found = super().__getitem__(index)
        return array(_code_of(self), found) if isinstance(index, slice) else found

    def __setitem__(self, index: Any, value: Any) -> None:
        if not isinstance(index, slice):
            value = as_item(value, _code_of(self), _runtime)
        super().__setitem__(index, value)

    def append(self, value: Any, /) -> None:
        super().append(as_item(value, _code_of(self), _runtime))
