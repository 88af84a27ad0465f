"""`bytearray` as each firmware has it. A strip's `buf` is one, so the driver gets it too."""

from typing import Any

from tm18xx_host.pico.arguments import as_index, as_item, lacking


class _TakesTheHosts(type):
    """The host's own, as the stand-ins and the operators make them, count as instances."""

    def __instancecheck__(cls, instance: object) -> bool:
        kind = bytearray if cls in BYTEARRAYS.values() else cls
        return issubclass(type(instance), kind)


def _bytearray_of(runtime: str) -> type:
    @lacking("clear", "copy", "insert", "pop", "remove", "reverse")
    class Bytes(bytearray, metaclass=_TakesTheHosts):
        __slots__ = ()

        def __init__(self, source: Any = 0, *encoding: str) -> None:
            if isinstance(source, list | tuple | range) or hasattr(source, "__next__"):
                source = [as_item(each, "B", runtime) for each in source]
            super().__init__(source, *encoding)

        def __getitem__(self, index: Any) -> Any:
            found = super().__getitem__(as_index(index))
            return Bytes(found) if isinstance(index, slice) else found

        def __setitem__(self, index: Any, value: Any) -> None:
            if not isinstance(index, slice):
                value = as_item(value, "B", runtime)
            elif isinstance(value, list | tuple | range | str):
                raise NotImplementedError("array/bytes required on right side")
            super().__setitem__(as_index(index), value)

        def __delitem__(self, index: Any) -> None:
            raise TypeError("'bytearray' object doesn't support item deletion")

        def __add__(self, other: Any) -> Any:
            return Bytes(super().__add__(other))

        def __mul__(self, times: Any) -> Any:
            if runtime == "micropython":
                raise TypeError("unsupported types for __mul__: 'bytearray', 'int'")
            return Bytes(super().__mul__(times))

        def __rmul__(self, times: Any) -> Any:
            raise TypeError("unsupported types for __mul__: 'int', 'bytearray'")

        def extend(self, items: Any) -> None:
            super().extend(Bytes(items) if isinstance(items, list | tuple | range) else items)

        def append(self, value: Any) -> None:
            super().append(as_item(value, "B", runtime))

    Bytes.__name__ = Bytes.__qualname__ = "bytearray"
    return Bytes


BYTEARRAYS = {runtime: _bytearray_of(runtime) for runtime in ("micropython", "circuitpython")}
