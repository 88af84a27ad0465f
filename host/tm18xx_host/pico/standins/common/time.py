"""Time on the virtual Pico. Each firmware has only its own half of these names."""

import calendar
import time as _host
from collections.abc import Sequence

from tm18xx_host.pico.standins import current

_pico = current()
_TICKS = 1 << 30
_FIRST_YEAR = 2021 if _pico.runtime == "micropython" else 2000  # of a clock that nobody has set
_start = calendar.timegm((_FIRST_YEAR, 1, 1, 0, 0, 0))


def _now() -> float:
    _pico.spend(2e-6)
    return _pico.seconds


def sleep(seconds: float) -> None:
    _pico.spend(max(seconds, 0))


def time() -> int:
    return _start + int(_now())


def _set_clock(date: Sequence[int]) -> None:
    global _start
    _start = mktime(date) - int(_now())


def mktime(date: Sequence[int]) -> int:
    years, month = divmod(date[1] - 1, 12)
    return calendar.timegm((date[0] + years, month + 1, *date[2:6]))


def localtime(seconds: float | None = None) -> tuple[int, ...]:
    date = _host.gmtime(time() if seconds is None else seconds)[:8]
    return date if _pico.runtime == "micropython" else _host.struct_time((*date, -1))


if _pico.runtime == "circuitpython":
    monotonic, struct_time = _now, _host.struct_time

    def monotonic_ns() -> int:
        return int(_now() * 1e9)

else:
    gmtime = localtime

    def time_ns() -> int:
        return time() * 10**9 + int(_pico.seconds % 1 * 1e9)

    def sleep_ms(ms: int) -> None:
        sleep(ms / 1e3)

    def sleep_us(us: int) -> None:
        sleep(us / 1e6)

    def ticks_ms() -> int:
        return int(_now() * 1e3) % _TICKS

    def ticks_us() -> int:
        return int(_now() * 1e6) % _TICKS

    def ticks_add(ticks: int, delta: int) -> int:
        return (ticks + delta) % _TICKS

    def ticks_diff(later: int, earlier: int) -> int:
        return (later - earlier + _TICKS // 2) % _TICKS - _TICKS // 2
