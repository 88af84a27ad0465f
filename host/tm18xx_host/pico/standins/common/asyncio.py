"""The host's asyncio on the virtual Pico's clock, with one loop that is always there."""

import asyncio
import selectors
from collections.abc import Awaitable, Coroutine
from typing import Any

from tm18xx_host.pico.arguments import as_int
from tm18xx_host.pico.standins import current

_pico = current()
_TURN_SECONDS = 50e-6


class _Selector(selectors.SelectSelector):
    def select(self, timeout: float | None = None) -> list[Any]:
        callbacks = [due - _pico.seconds for due in _pico.timers.values()]  # one may wake a task
        _pico.spend(max(min([1 if timeout is None else timeout, *callbacks]), _TURN_SECONDS))
        return []


class _Loop(asyncio.SelectorEventLoop):
    def time(self) -> float:
        return _pico.seconds

    def create_task(self, coro: Any, **options: Any) -> "asyncio.Task[Any]":
        task = super().create_task(coro, **options)
        task.add_done_callback(lambda task: self.call_soon(self._report, task))
        _tasks.add(task)  # a board keeps a task that the script has dropped
        return task

    def _report(self, task: "asyncio.Task[Any]") -> None:
        """By now, whoever awaits the task has had its exception."""
        _tasks.discard(task)
        if task._log_traceback and isinstance(error := task.exception(), Exception):
            if handler := self.get_exception_handler():
                message = "Task exception wasn't retrieved"
                handler(self, {"message": message, "exception": error, "future": task})
            else:
                _pico.on_uncaught(error)

    def call_exception_handler(self, context: dict[str, Any]) -> None:
        pass  # tasks end with the script, unasked

    def close(self) -> None:
        pass  # as on a board

    def __del__(self) -> None:
        super().close()


_tasks: "set[asyncio.Task[Any]]" = set()
_loop = _Loop(_Selector())


def create_task(coro: Any) -> "asyncio.Task[Any]":
    return _loop.create_task(coro)


def run(main: Awaitable[Any]) -> Any:
    return _loop.run_until_complete(main)


def get_event_loop(runq_len: int = 0, waitq_len: int = 0) -> _Loop:
    return _loop


def new_event_loop() -> _Loop:
    for task in _tasks:
        task.cancel()
    return _loop


async def gather(*waits: Awaitable[Any], return_exceptions: bool = False) -> list[Any]:
    return await asyncio.gather(*waits, return_exceptions=return_exceptions)


def sleep(seconds: float, /) -> Coroutine[Any, Any, None]:
    return asyncio.sleep(seconds)


def sleep_ms(ms: int) -> Coroutine[Any, Any, None]:
    is_whole = _pico.runtime == "micropython"  # CircuitPython's library takes a float
    return asyncio.sleep((as_int(max(0, ms)) if is_whole else ms) / 1000)


def wait_for_ms(wait: Awaitable[Any], ms: int) -> Coroutine[Any, Any, Any]:
    return asyncio.wait_for(wait, ms / 1000)


class ThreadSafeFlag(asyncio.Event):
    async def wait(self) -> Any:
        await super().wait()
        self.clear()


CancelledError, TimeoutError = asyncio.CancelledError, asyncio.TimeoutError
Event, Lock, Task = asyncio.Event, asyncio.Lock, asyncio.Task
current_task, wait_for = asyncio.current_task, asyncio.wait_for
