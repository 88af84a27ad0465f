"""The host manages memory. A collection only shows up buffers that DMA alone still reads."""

from tm18xx_host.pico.standins import current

_pico = current()


def collect() -> None:
    _pico.catch_up()
    _pico.memory.sweep()


def enable() -> None:
    pass


disable = enable
