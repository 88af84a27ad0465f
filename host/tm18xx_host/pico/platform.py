"""What the stand-ins work on: a Pico's peripherals, its time, its console and its imports."""

import sys
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from io import StringIO
from math import inf
from pathlib import Path
from typing import Any, NoReturn

from rp2040py.rp2040 import RP2040

from tm18xx_host.boards import Board, find_board
from tm18xx_host.paths import LIB
from tm18xx_host.pico.buttons import Buttons
from tm18xx_host.pico.importer import Importer
from tm18xx_host.pico.sdk import Memory, Sdk
from tm18xx_host.pico.silicon import Silicon

VERSIONS = {"micropython": (1, 28, 0), "circuitpython": (10, 2, 1)}

LINE_SECONDS = 5e-6
_SLICE_SECONDS = 0.01
_MOST_CALLBACKS = 8  # that wait for their turn: the depth of MicroPython's scheduler


class TimeUp(BaseException):
    """Unwinds a script that has had its time."""


class NotModelled(BaseException):
    """Unwinds a script that needs more than the virtual Pico has."""


def _raise(error: BaseException) -> None:
    raise error


def _call_traced(callback: Callable[[Any], object], argument: object) -> None:
    """A callback's lines take time too, though it may be the tracer that starts it."""
    sys.settrace(sys.gettrace())  # before Python 3.12, `call_tracing` alone does not wake it
    callback(argument)


class UsbPort:
    """What the host has sent, until the board reads it."""

    def __init__(self) -> None:
        self.waiting = bytearray()

    @property
    def in_waiting(self) -> int:
        return len(self.waiting)

    def readinto(self, buffer: Any) -> int:
        count = min(len(buffer), len(self.waiting))
        buffer[:count] = self.waiting[:count]
        del self.waiting[:count]
        return count


class Platform:
    def __init__(
        self,
        runtime: str = "micropython",
        board: Board | None = None,
        folders: Sequence[Path] = (),
        version: tuple[int, int, int] | None = None,
    ) -> None:
        """`folders` are searched for the modules that scripts import."""
        self.runtime = runtime
        self.board = board = board or find_board("pico")
        self.version = version or VERSIONS[runtime]
        self.folders = [LIB, *folders]
        self.seconds = 0.0
        self.usb = UsbPort()
        self.buttons = Buttons()
        self.output = StringIO()
        self.write: Callable[[str], object] = self.output.write
        self.on_slice: Callable[[], None] = lambda: None  # as time passes, and when it is up
        self.on_reset: list[Callable[[], None]] = []  # the stand-ins' part of a soft reset
        self.timers: dict[Callable[[], None], float] = {}  # what to call, and when
        self.on_uncaught: Callable[[BaseException], None] = _raise  # in a task or a callback
        self.on_refusal: Callable[[str], None] = lambda what: None
        self._callbacks: deque[tuple[Callable[[Any], object], object]] = deque()
        self._clocks = 0.0
        self._deadline = inf
        self._slice_end = _SLICE_SECONDS

        rp2350 = board.chip == "RP2350"
        self.silicon = Silicon(
            RP2040(), lambda: int(self._clocks), board.mhz * 10**6, rp2350=rp2350
        )
        self.sdk = Sdk(self.silicon)
        self.memory = Memory(self.silicon.mcu)
        for channel in self.silicon.mcu.dma.channels:
            channel.rp2040 = self.memory
        if board.wifi and runtime == "circuitpython":  # MicroPython waits until it is asked
            self.sdk.start_wifi(board.wifi)
        self._start_interpreter()

    def _new_importer(self) -> Importer:
        return Importer(self.runtime, self.folders, print=self._print)

    def _start_interpreter(self) -> None:
        self.importer = self._new_importer()
        self.globals: dict[str, Any] = {
            "__name__": "__main__",
            "__builtins__": self.importer.builtins,
        }

    def _print(self, *values: object, file: Any = None, **options: Any) -> None:
        if "flush" in options and self.runtime == "micropython":
            raise TypeError("unexpected keyword argument 'flush'")
        text = StringIO()
        print(*values, file=text, **options)
        (file.write if file else self.write)(text.getvalue())

    def spend(self, seconds: float) -> None:
        """Let time pass for the CPU. The peripherals catch up when they are next looked at."""
        end = self.seconds + seconds
        while True:
            if self.time_is_up:
                raise TimeUp
            until = min(end, self._slice_end, self._deadline, *self.timers.values())
            self._clocks += max(until - self.seconds, 0) * self.silicon.hz
            self.seconds = max(until, self.seconds)
            if self.seconds >= min(self._slice_end, self._deadline):
                self._slice_end = self.seconds + _SLICE_SECONDS
                self.catch_up()
                self.on_slice()
            for callback, due in list(self.timers.items()):
                if due <= self.seconds and self.timers.pop(callback, None) is not None:
                    callback()
            if end <= self.seconds < self._deadline:
                return

    @property
    def time_is_up(self) -> bool:
        return self.seconds >= self._deadline

    def stop_soon(self) -> None:
        """Bring the limit forward. A signal handler may call this."""
        self._deadline = min(self._deadline, self._slice_end)

    def refuse(self, what: str) -> NoReturn:
        """End the run at something that is not modelled, whatever the script catches."""
        if not self.time_is_up:
            self.on_refusal(what)
        if self._deadline < inf:
            self._deadline = self.seconds
        raise NotModelled(what)

    def call_back(self, callback: Callable[[Any], object], argument: object) -> None:
        """As from an interrupt, but after any that runs. No exception reaches the script."""
        waiting = self._callbacks
        if len(waiting) <= _MOST_CALLBACKS:
            waiting.append((callback, argument))
        if len(waiting) > 1:
            return
        try:
            while waiting:
                callback, argument = waiting[0]
                try:
                    sys.call_tracing(_call_traced, (callback, argument))
                except (Exception, SystemExit) as error:
                    self.on_uncaught(error)
                waiting.popleft()
        finally:
            waiting.clear()

    def can_run_at(self, hz: int) -> bool:
        """Tests of the driver may set any clock."""
        return True

    @property
    def has_open_socket(self) -> bool:
        """Each socket, of whatever kind, leaves its `close` for the next reset."""
        owners = (getattr(action, "__self__", None) for action in self.on_reset)
        return any(owner.fileno() >= 0 for owner in owners if owner and hasattr(owner, "fileno"))

    def catch_up(self) -> None:
        tracer = sys.gettrace()
        sys.settrace(None)  # rp2040py is twice as fast without
        try:
            self.silicon.catch_up()
        finally:
            sys.settrace(tracer)

    def poll(self) -> None:
        """A look at the hardware. It takes time, so that a loop of them comes to an end."""
        self.spend(LINE_SECONDS)
        self.catch_up()

    @contextmanager
    def limit(self, seconds: float) -> Iterator[None]:
        """Stop the code inside once `seconds` have passed."""
        self._deadline = self.seconds + seconds
        try:
            yield
        except TimeUp:
            pass
        finally:
            self._deadline = inf

    def soft_reset(self) -> None:
        """Ctrl-D. On CircuitPython, the end of code.py does the same."""
        while self.on_reset:
            self.on_reset.pop()()
        self.timers.clear()
        self._start_interpreter()
