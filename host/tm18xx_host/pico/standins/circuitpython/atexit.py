from collections.abc import Callable
from functools import partial

from tm18xx_host.pico.standins import current

_pico = current()


def register(function: Callable[..., None], /, *args: object, **options: object) -> None:
    _pico.on_reset.append(partial(function, *args, **options))  # the last is the first to run


def unregister(function: Callable[..., None], /) -> None:
    _pico.on_reset[:] = [it for it in _pico.on_reset if getattr(it, "func", None) != function]
