"""Time on the virtual Pico. Each firmware has only its own half of these names."""

from tm18xx_host.pico.standins import current

_pico = current()
_TICKS = 1 << 30


def _now() -> float:
    _pico.spend(2e-6)
    return _pico.seconds


def sleep(seconds: float) -> None:
    _pico.spend(max(seconds, 0))


def time() -> int:
    return int(_now())


if _pico.runtime == "circuitpython":
    monotonic = _now

    def monotonic_ns() -> int:
        return int(_now() * 1e9)

else:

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
