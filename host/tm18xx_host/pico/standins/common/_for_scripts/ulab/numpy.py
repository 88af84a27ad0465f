"""ulab's functions. Several have the names of built-ins, which this file so does without."""

import builtins
import operator
from collections.abc import Callable
from typing import Any

import numpy as _np

from tm18xx_host.pico import inventory
from tm18xx_host.pico.arguments import as_float, as_int, as_item
from tm18xx_host.pico.standins import current
from tm18xx_host.pico.unmodelled import Unmodelled

_pico = current()
_arrays = _pico.importer.load(f"{__package__}.arrays")
_wrapped, _operand, _code_of = _arrays.wrapped, _arrays.operand, _arrays.code_of
_Function = Callable[..., Any]

ndarray = _arrays.ndarray
int8, uint8, int16, uint16, float, bool = b"bBhHf?"
e, pi, inf, nan = _np.e, _np.pi, _np.inf, _np.nan


def _only_array(values: Any) -> Any:
    if not isinstance(values, ndarray):
        raise TypeError(f"this takes an ndarray, not a {type(values).__name__}")
    return _np.asarray(values)


def array(items: Any, /, *, dtype: int = float) -> Any:
    if isinstance(items, ndarray):
        return _wrapped(_arrays.converted(_np.asarray(items), _code_of(dtype)))
    return _wrapped(_arrays.from_items(items, _code_of(dtype)))


def asarray(items: Any, /, *, dtype: int | None = None) -> Any:
    is_ready = isinstance(items, ndarray) and dtype in (None, items.dtype)
    return items if is_ready else array(items, dtype=dtype or float)


def full(shape: Any, value: Any, /, *, dtype: int = float) -> Any:
    sizes = [as_int(each) for each in (shape if isinstance(shape, tuple | list) else (shape,))]
    if len(sizes) > 2:
        raise TypeError("maximum number of dimensions is 2")
    code = _code_of(dtype)
    return _wrapped(_np.full(sizes, as_item(value, code, _pico.runtime), code))


def zeros(shape: Any, /, *, dtype: int = float) -> Any:
    return full(shape, 0, dtype=dtype)


def ones(shape: Any, /, *, dtype: int = float) -> Any:
    return full(shape, 1, dtype=dtype)


empty = zeros


def _counted(values: Any, dtype: int) -> Any:
    """ulab counts in floats, and cuts each one short."""
    return _wrapped((values if dtype == float else values.astype(int)).astype(_code_of(dtype)))


def arange(*bounds: Any, dtype: int | None = None) -> Any:
    whole = builtins.all(isinstance(each, int) for each in bounds)
    return _counted(_np.arange(*map(as_float, bounds)), dtype or (int16 if whole else float))


def linspace(
    start: Any, stop: Any, /, num: int = 50, *, endpoint: object = True, dtype: int = float
) -> Any:
    if as_int(num) < 2:
        raise ValueError("number of points must be at least 2")
    ends = as_float(start), as_float(stop)
    return _counted(_np.linspace(*ends, num, endpoint=builtins.bool(endpoint)), dtype)


def frombuffer(buffer: Any, /, *, dtype: int = float, count: int = -1, offset: int = 0) -> Any:
    return _wrapped(_np.frombuffer(buffer, _code_of(dtype), as_int(count), as_int(offset)))


def concatenate(arrays: Any, /, *, axis: int = 0) -> Any:
    if not isinstance(arrays, tuple):
        raise TypeError("first argument must be a tuple of ndarrays")
    parts = [_only_array(each) for each in arrays]
    if len({each.dtype for each in parts}) > 1:
        raise ValueError("input arrays are not compatible")
    return _wrapped(_np.concatenate(parts, axis))


def _of_floats(work: _Function) -> _Function:
    def apply(values: Any, /) -> Any:
        if isinstance(values, str):
            raise ValueError("can't convert str to float")
        with _np.errstate(all="ignore"):
            return _wrapped(work(_operand(values).astype("f")))

    return apply


_SAME = "ceil cos cosh degrees exp expm1 floor isfinite isinf log log10 log2 radians sin sinh sqrt"
globals().update({name: _of_floats(getattr(_np, name)) for name in f"{_SAME} tan tanh".split()})
acos, asin, atan = map(_of_floats, (_np.arccos, _np.arcsin, _np.arctan))


def around(values: Any, /, *, decimals: int = 0) -> Any:
    scaled = _only_array(values).astype("f") * 10.0**decimals
    return _wrapped((_np.trunc(scaled + _np.copysign(0.5, scaled)) / 10.0**decimals).astype("f"))


def _reducing(work: _Function, code: str = "") -> _Function:
    """Along an axis, the result has the type `code`, or else that of the array."""

    def reduce(values: Any, /, axis: int | None = None) -> Any:
        if work in (_np.min, _np.max) and not isinstance(values, ndarray):
            return work(list(values)).item()
        source = _operand(values)
        result = work(source, axis=axis)
        return _wrapped(result.astype(code or source.dtype) if _np.ndim(result) else result)

    return reduce


sum, min, max = _reducing(_np.sum), _reducing(_np.min), _reducing(_np.max)
mean, std, median = (_reducing(work, "f") for work in (_np.mean, _np.std, _np.median))
argmin, argmax = _reducing(_np.argmin, "h"), _reducing(_np.argmax, "h")
any, all = _reducing(_np.any, "?"), _reducing(_np.all, "?")


def _of_two(work: _Function, code: str = "") -> _Function:
    return lambda left, right, /: _arrays.combine(work, left, right, code)


minimum, maximum, arctan2 = _of_two(_np.minimum), _of_two(_np.maximum), _of_two(_np.arctan2, "f")
bitwise_and, bitwise_or, bitwise_xor = map(_of_two, (operator.and_, operator.or_, operator.xor))
left_shift, right_shift = _of_two(operator.lshift), _of_two(operator.rshift)
equal, not_equal = _of_two(operator.eq, "?"), _of_two(operator.ne, "?")
dot, convolve = _of_two(_np.dot, "f"), _of_two(_np.convolve, "f")


def clip(values: Any, low: Any, high: Any, /) -> Any:
    return maximum(low, minimum(values, high))


def where(condition: Any, chosen: Any, other: Any, /) -> Any:
    return _arrays.combine(lambda *both: _np.where(_operand(condition), *both), chosen, other)


def interp(at: Any, places: Any, values: Any, /, *, left: Any = None, right: Any = None) -> Any:
    x, xp, fp = map(_operand, (at, places, values))
    return _wrapped(_np.atleast_1d(_np.interp(x, xp, fp, left, right)).astype("f"))


def roll(values: Any, shift: int, /, *, axis: int | None = None) -> Any:
    return _wrapped(_np.roll(_only_array(values), as_int(shift), axis))


def flip(values: Any, /, *, axis: int | None = None) -> Any:
    return _wrapped(_np.flip(_only_array(values), axis))


def sort(values: Any, /, *, axis: int | None = -1) -> Any:
    return _wrapped(_np.sort(_only_array(values), axis))


def diff(values: Any, /, *, n: int = 1, axis: int = -1) -> Any:
    return _wrapped(_np.diff(_only_array(values), n, axis))


def size(values: Any, /, *, axis: int | None = None) -> int:
    return _np.size(_only_array(values), axis)


def vectorize(function: _Function, /, *, otypes: int = float) -> _Function:
    def apply(values: Any, /) -> Any:
        if isinstance(values, ndarray) and len(values.shape) > 1:
            return apply(values.flatten()).reshape(values.shape)
        items = values if hasattr(values, "__len__") else [values]
        return array([function(each) for each in items], dtype=otypes)

    return apply


__all__ = inventory.ULAB_NUMPY.split()
for _name in set(__all__) - set(globals()):
    globals()[_name] = Unmodelled(f"ulab.numpy.{_name}", _pico.refuse)


def __dir__() -> list[str]:
    return __all__
