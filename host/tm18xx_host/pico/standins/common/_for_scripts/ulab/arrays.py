"""ulab's ndarray. It is one of numpy's only so that it is a buffer."""

import operator
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from tm18xx_host.pico.arguments import as_float, as_int, as_item
from tm18xx_host.pico.standins import current
from tm18xx_host.pico.unmodelled import Unmodelled

_pico = current()
_MOST_DIMENSIONS = 2
_MEMBERS = "T copy dtype flatten itemsize reshape shape size sort tobytes tolist transpose"
_UNMODELLED = ("byteswap", "flat", "strides")
_HOST_ONLY = {name for name in dir(np.ndarray) if name[0] != "_"} - {*_MEMBERS.split()}


def code_of(dtype: object) -> str:
    """ulab's types are the numbers of their letters."""
    if not isinstance(dtype, int) or dtype not in b"bBhHf?":
        raise TypeError("dtype must be np.uint8, np.int8, np.uint16, np.int16, np.float or np.bool")
    return chr(dtype)


def wrapped(values: Any) -> Any:
    """One of numpy's results as ulab would give it: a number is one of Python's."""
    values = np.asarray(values)
    if values.ndim > _MOST_DIMENSIONS:
        raise ValueError("too many dimensions")
    return values.view(ndarray) if values.ndim else values.item()


def converted(values: Any, code: str) -> Any:
    """From one array's type to another's, floats are rounded, and all must fit."""
    if values.dtype.kind == "f" and code in "bBhH":
        values = np.trunc(values + np.copysign(0.5, values)).astype(int)
    for extreme in (values.min(), values.max()) if values.size else ():
        as_item(extreme.item(), code, _pico.runtime)
    return values.astype(code)


def from_items(items: Any, code: str) -> Any:
    def item(value: Any) -> Any:
        if hasattr(value, "__len__") and not isinstance(value, str):
            return [item(each) for each in value]
        return as_float(value) if code == "f" else as_item(value, code, _pico.runtime)

    rows = [item(each) for each in items]
    if len({len(row) if isinstance(row, list) else None for row in rows}) > 1:
        _pico.refuse("ulab.numpy.array of rows that differ in length")
    return np.array(rows, code)


def operand(value: Any, beside: str = "B") -> Any:
    """As one of numpy's arrays. An integer takes the smallest type that holds it."""
    if isinstance(value, np.ndarray):
        return np.asarray(value)
    if not isinstance(value, int | float):
        return from_items(value, "f")
    if isinstance(value, float) or abs(value) > 32767:
        return np.array(value, "f")
    if value < 0 or beside in "bh":
        return np.array(value, "b" if abs(value) < 128 else "h")
    return np.array(value, "B" if value < 256 else "H")


def common_code(*arrays: Any) -> str:
    codes = {each.dtype.char.replace("?", "B") for each in arrays}
    if len(codes) == 1:
        return str(codes.pop())
    if "f" in codes or {"h", "H"} <= codes:
        return "f"
    return "H" if codes == {"B", "H"} else "h"


def combine(work: Callable[[Any, Any], Any], left: Any, right: Any, code: str = "") -> Any:
    """The result has the type `code`, or else the one that the two have in common."""
    if isinstance(left, np.ndarray):
        left = operand(left)
    right = operand(right, left.dtype.char) if isinstance(left, np.ndarray) else operand(right)
    left = operand(left, right.dtype.char)
    wide = [each.astype("f" if each.dtype.kind == "f" else int) for each in (left, right)]
    with np.errstate(all="ignore"):
        return wrapped(np.asarray(work(*wide)).astype(code or common_code(left, right)))


def _divide(left: Any, right: Any) -> Any:
    """Between integers it drops the fraction, though the result is of floats."""
    exact = left / right
    return exact if "f" in (left.dtype.kind, right.dtype.kind) else exact.astype(int)


def _power(left: Any, right: Any) -> Any:
    return left.astype("f") ** right


def _operator(work: Callable[[Any, Any], Any], code: str = "") -> Any:
    return lambda self, other: combine(work, self, other, code)


def _arithmetic(work: Callable[[Any, Any], Any], code: str = "") -> tuple[Any, Any, Any]:
    """The operator, its reflection, and its form that works in place."""

    def in_place(self: Any, other: Any) -> Any:
        values = np.asarray(self)
        if values.dtype.kind != "f" and "f" in (code, operand(other).dtype.kind):
            raise TypeError("cannot cast output with casting rule")
        values[...] = combine(work, self, other, values.dtype.char)
        return self

    return _operator(work, code), lambda self, other: combine(work, other, self, code), in_place


def _unsupported(self: object, other: object) -> Any:
    raise TypeError("ulab's arrays do not have this operator")


def _index(index: Any) -> Any:
    if isinstance(index, np.ndarray):
        if np.asarray(index).dtype.char != "?":
            raise NotImplementedError("operation is implemented for 1D Boolean arrays only")
        return np.asarray(index)
    parts = index if isinstance(index, tuple) else (index,)
    if not all(isinstance(part, int | slice) for part in parts):
        _pico.refuse(f"ulab.numpy.ndarray with the index {index!r}")
    return index


class _Members(type):
    def __dir__(cls) -> list[str]:
        methods = [name for name in _MEMBERS.split() if callable(getattr(cls, name))]
        return [*methods, "byteswap"]


class ndarray(np.ndarray, metaclass=_Members):
    def __new__(cls, items: Any, /, *, dtype: int = ord("f")) -> Any:
        return wrapped(from_items(items, code_of(dtype)))

    def __contains__(self, value: object) -> bool:
        return value in np.asarray(self)

    def __getattribute__(self, name: str) -> Any:
        if name in _UNMODELLED:
            return Unmodelled(f"ulab.numpy.ndarray.{name}", _pico.refuse)
        if name in _HOST_ONLY:
            raise AttributeError(f"ulab's 'ndarray' object has no attribute '{name}'")
        if name == "dtype":
            return ord(np.asarray(self).dtype.char.replace("?", "B"))
        return super().__getattribute__(name)

    def __getitem__(self, index: Any) -> Any:
        return wrapped(np.asarray(self)[_index(index)])

    def __setitem__(self, index: Any, value: Any) -> None:
        values = np.asarray(self)
        is_checked = not isinstance(index, np.ndarray)  # through a mask, what is too big wraps
        new = operand(value)
        values[_index(index)] = converted(new, values.dtype.char) if is_checked else new

    def __iter__(self) -> Iterator[Any]:
        return map(wrapped, np.asarray(self))

    def __bool__(self) -> bool:
        return bool(len(self))

    def __repr__(self) -> str:
        values = np.asarray(self)
        rows = str(values.tolist()).replace("], ", "],\n       ")
        return f"array({rows}, dtype={values.dtype.name})"

    __str__ = __repr__

    def reshape(self, shape: Any, /) -> Any:  # type: ignore[override]
        sizes = shape if isinstance(shape, tuple) else (shape,)
        return wrapped(np.asarray(self).reshape([as_int(size) for size in sizes]))

    __add__, __radd__, __iadd__ = _arithmetic(operator.add)
    __sub__, __rsub__, __isub__ = _arithmetic(operator.sub)
    __mul__, __rmul__, __imul__ = _arithmetic(operator.mul)
    __truediv__, __rtruediv__, __itruediv__ = _arithmetic(_divide, "f")
    __pow__, __rpow__, __ipow__ = _arithmetic(_power, "f")
    __floordiv__ = __ifloordiv__ = _operator(operator.floordiv)
    __and__ = __iand__ = _operator(operator.and_)
    __or__ = __ior__ = _operator(operator.or_)
    __xor__ = __ixor__ = _operator(operator.xor)
    __lt__, __le__ = _operator(operator.lt, "?"), _operator(operator.le, "?")
    __gt__, __ge__ = _operator(operator.gt, "?"), _operator(operator.ge, "?")
    __eq__, __ne__ = _operator(operator.eq, "?"), _operator(operator.ne, "?")


for _name in ("mod", "divmod", "lshift", "rshift", "matmul"):
    for _form in ("", "r", "i"):
        setattr(ndarray, f"__{_form}{_name}__", _unsupported)
for _name in ("rfloordiv", "rand", "ror", "rxor"):
    setattr(ndarray, f"__{_name}__", _unsupported)
