from tm18xx_host.pico.standins import current

_pico = current()


def ticks_ms() -> int:
    _pico.spend(2e-6)
    return int(_pico.seconds * 1000) % (1 << 29)
