"""A board's array has few methods, and a long of four bytes."""

import array as _host
from typing import Any

from tm18xx_host.pico.arguments import as_index, as_item, lacking
from tm18xx_host.pico.standins import current

_runtime = current().runtime
_HOST_CODES = {"l": "i", "L": "I"}
_HOST_ONLY = {name for name in dir(_host.array) if name[0] != "_"} - {"append", "extend"}
_code_of: Any = vars(_host.array)["typecode"].__get__


@lacking(*_HOST_ONLY)
class array(_host.array):  # type: ignore[type-arg]
    def __new__(cls, code: str, items: Any = (), /) -> "array":
        if not isinstance(items, bytes | bytearray):
            items = [as_item(each, code, _runtime) for each in items]
        return super().__new__(cls, _HOST_CODES.get(code, code), items)

    def __add__(self, other: Any) -> Any:
        return array(_code_of(self), super().__add__(other))

    def __mul__(self, times: Any) -> Any:
        if _runtime == "micropython":
            raise TypeError("unsupported types for __mul__: 'array', 'int'")
        return array(_code_of(self), super().__mul__(times))

    def __rmul__(self, times: Any) -> Any:
        raise TypeError("unsupported types for __mul__: 'int', 'array'")

    def __contains__(self, value: object) -> bool:
        raise NotImplementedError("a board's array does not have `in`")

    def __getitem__(self, index: Any) -> Any:
        found = super().__getitem__(as_index(index))
        return array(_code_of(self), found) if isinstance(index, slice) else found

    def __setitem__(self, index: Any, value: Any) -> None:
        if not isinstance(index, slice):
            value = as_item(value, _code_of(self), _runtime)
        super().__setitem__(as_index(index), value)

    def append(self, value: Any, /) -> None:
        super().append(as_item(value, _code_of(self), _runtime))
