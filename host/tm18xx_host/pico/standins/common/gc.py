"""The host manages memory. A collection only shows up buffers that DMA alone still reads."""

from tm18xx_host.pico.arguments import as_int
from tm18xx_host.pico.sdk import SRAM
from tm18xx_host.pico.standins import current

_pico = current()
_HEAP_BYTES = 200_000
_settings = {"enabled": True, "threshold": -1}  # kept, and of no effect


def collect() -> None:
    _pico.catch_up()
    _pico.memory.sweep()


def mem_alloc() -> int:
    return _pico.memory.next_address - SRAM  # only what DMA was given is counted


def mem_free() -> int:
    return max(_HEAP_BYTES - mem_alloc(), 0)


def enable() -> None:
    _settings["enabled"] = True


def disable() -> None:
    _settings["enabled"] = False


def isenabled() -> bool:
    return bool(_settings["enabled"])


def threshold(amount: int | None = None, /) -> int | None:
    if amount is None:
        return _settings["threshold"]
    _settings["threshold"] = max(as_int(amount), -1)
    return None
