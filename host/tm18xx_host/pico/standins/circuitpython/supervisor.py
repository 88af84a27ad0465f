from tm18xx_host.pico.standins import current

_pico = current()
_TICKS = 1 << 29
_FIRST_TICK = _TICKS - 65_536  # so that a program soon meets the wrap


def _ticks_ms() -> int:
    return (_FIRST_TICK + int(_pico.seconds * 1000)) % _TICKS


def ticks_ms() -> int:
    _pico.spend(2e-6)
    return _ticks_ms()
