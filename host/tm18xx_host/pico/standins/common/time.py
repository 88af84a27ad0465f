"""Time on the virtual Pico. Each firmware has only its own half of these names."""

import calendar
import time as _host
from collections import namedtuple
from collections.abc import Sequence

from tm18xx_host.pico.arguments import as_any_int, as_float, as_int
from tm18xx_host.pico.standins import current

_pico = current()
_TICKS = 1 << 30
_Date = namedtuple("_Date", "tm_year tm_mon tm_mday tm_hour tm_min tm_sec tm_wday tm_yday tm_isdst")
_IS_CIRCUITPYTHON = _pico.runtime == "circuitpython"
_FIRST_YEAR = 2000 if _IS_CIRCUITPYTHON else 2021  # of a clock that nobody has set
_start = _FIRST_SECOND = calendar.timegm((_FIRST_YEAR, 1, 1, 0, 0, 0))


def _now() -> float:
    _pico.spend(2e-6)
    return _pico.seconds


def sleep(seconds: float, /) -> None:
    if int((1000 * as_float(seconds)) + 0.5) < 0 and _IS_CIRCUITPYTHON:
        raise ValueError("seconds must be >= 0")
    _pico.spend(max(seconds, 0))


def time() -> int:
    return _start + int(_now())


def _seconds_of(date: Sequence[int]) -> int:
    year, month, *rest = map(as_int, date[:6])
    years, month = divmod(month - 1, 12)
    return calendar.timegm((year + years, month + 1, *rest))


def _set_clock(date: Sequence[int]) -> None:
    global _start
    _start = _seconds_of(date) - int(_now())


def mktime(date: Sequence[int], /) -> int:
    if _IS_CIRCUITPYTHON and not (isinstance(date, tuple) and len(date) == 9):
        raise TypeError("mktime needs a tuple of length 9")
    if len(date) not in (8, 9):
        raise TypeError("mktime needs a tuple of length 8 or 9")
    if _IS_CIRCUITPYTHON and date[0] < _FIRST_YEAR:
        raise OverflowError("tm_year out of range")
    return _seconds_of(date)


def localtime(seconds: float | None = None, /) -> tuple[int, ...]:
    if seconds is None:
        seconds = time()
    if not _IS_CIRCUITPYTHON:
        return _host.gmtime(as_any_int(seconds))[:8]
    if as_float(seconds) < _FIRST_SECOND:
        raise OverflowError("timestamp out of range for platform time_t")
    return struct_time((*_host.gmtime(seconds)[:8], -1))


if _IS_CIRCUITPYTHON:
    monotonic = _now

    class struct_time(_Date):
        def __new__(cls, date: Sequence[int], /) -> "struct_time":
            if len(date) != len(cls._fields):
                raise ValueError("value length must be 9")
            return super().__new__(cls, *date)

    def monotonic_ns() -> int:
        return int(_now() * 1e9)

else:
    gmtime = localtime

    def time_ns() -> int:
        return time() * 10**9 + int(_pico.seconds % 1 * 1e9)

    def sleep_ms(ms: int, /) -> None:
        sleep(as_int(ms) / 1e3)

    def sleep_us(us: int, /) -> None:
        sleep(as_int(us) / 1e6)

    def ticks_ms() -> int:
        return int(_now() * 1e3) % _TICKS

    def ticks_us() -> int:
        return int(_now() * 1e6) % _TICKS

    def ticks_add(ticks: int, delta: int, /) -> int:
        if abs(as_int(delta)) >= _TICKS // 2:
            raise OverflowError("ticks interval overflow")
        return (_as_ticks(ticks) + delta) % _TICKS

    def ticks_diff(later: int, earlier: int, /) -> int:
        return ((_as_ticks(later) - _as_ticks(earlier) + (_TICKS // 2)) % _TICKS) - (_TICKS // 2)

    def _as_ticks(ticks: object) -> int:
        if not isinstance(ticks, int):  # the firmware does not look, and goes on with rubbish
            raise TypeError(f"ticks must be an int, not {type(ticks).__name__}")
        return ticks
