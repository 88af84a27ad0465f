"""The host's asyncio, on the virtual Pico's clock."""

import asyncio
import selectors
from collections.abc import Coroutine
from typing import Any

from tm18xx_host.pico.standins import current

_pico = current()
_TURN_SECONDS = 50e-6


class _Selector(selectors.SelectSelector):
    def select(self, timeout: float | None = None) -> list[Any]:
        _pico.spend(1 if timeout is None else max(timeout, _TURN_SECONDS))
        return []


class _Loop(asyncio.SelectorEventLoop):
    def time(self) -> float:
        return _pico.seconds


def run(main: Coroutine[Any, Any, Any]) -> Any:
    loop = _Loop(_Selector())
    loop.set_exception_handler(lambda loop, context: None)  # tasks end with the script, unasked
    try:
        return loop.run_until_complete(main)
    finally:
        loop.close()


async def sleep_ms(ms: int) -> None:
    await asyncio.sleep(ms / 1000)


def __getattr__(name: str) -> Any:
    return getattr(asyncio, name)
