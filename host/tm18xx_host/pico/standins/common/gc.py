"""The host manages memory. A collection only shows up buffers that DMA alone still reads."""

from tm18xx_host.pico.sdk import SRAM
from tm18xx_host.pico.standins import current

_pico = current()
_HEAP_BYTES = 200_000


def collect() -> None:
    _pico.catch_up()
    _pico.memory.sweep()


def mem_alloc() -> int:
    return _pico.memory.next_address - SRAM  # only what DMA was given is counted


def mem_free() -> int:
    return max(_HEAP_BYTES - mem_alloc(), 0)


def enable() -> None:
    pass


disable = enable


def threshold(amount: int | None = None) -> int | None:
    return -1 if amount is None else None
