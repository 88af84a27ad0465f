from collections.abc import Callable

from tm18xx_host.pico.standins import current

_pico = current()


def register(function: Callable[[], None]) -> None:
    _pico.on_reset.append(function)  # the last to be registered is the first to run
