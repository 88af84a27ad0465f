"""A Pico whose board code runs, unmodified, on CPython.

Thin stand-ins for the firmware's modules program rp2040py's PIO and DMA, so the waveform is the
real programs' work. CPU time is only a sketch: sleeps count in full, and every line of a script
and every look at the hardware counts for a few microseconds. The driver's own lines are free.
"""

import dis
import sys
import traceback
import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from types import CodeType, FrameType
from typing import Any

from tm18xx_host.paths import is_ours
from tm18xx_host.pico import standins
from tm18xx_host.pico.platform import LINE_SECONDS, NotModelled, Platform, TimeUp
from tm18xx_host.pico.sdk import pll_can_make
from tm18xx_host.pico.strict import StrictImporter


@cache
def _spins(code: CodeType) -> set[int]:
    """Where the code jumps to the same place, as `while True: pass` may: that starts no line."""
    jumps = (step for step in dis.get_instructions(code) if step.opname.startswith("JUMP"))
    return {jump.offset for jump in jumps if jump.argval == jump.offset}


class VirtualPico(Platform):
    _runs_code = False

    def load(self, name: str) -> Any:
        """Import a module as board code would."""
        with standins.serving(self):
            return self.importer.load(name)

    def _on_call(self, frame: FrameType, event: str, arg: object) -> Any:
        on_board = frame.f_builtins is self.importer.builtins
        if not on_board or is_ours(frame.f_code.co_filename):
            return None
        frame.f_trace_opcodes = bool(_spins(frame.f_code))
        return self._on_line

    def _on_line(self, frame: FrameType, event: str, arg: object) -> Any:
        if event == "line" or (event == "opcode" and frame.f_lasti in _spins(frame.f_code)):
            try:
                self.spend(LINE_SECONDS)
            except (TimeUp, NotModelled) as stop:
                weakref.finalize(stop, self._trace_again).atexit = False
                raise
        return self._on_line

    def _trace_again(self) -> None:
        """Python drops a tracer that raises. If a bare `except` drops the exception, come back."""
        if self._runs_code:
            sys.settrace(self._on_call)
            for frame, _ in traceback.walk_stack(sys._getframe()):
                frame.f_trace = self._on_call(frame, "call", None) or frame.f_trace

    @contextmanager
    def _running(self) -> Iterator[None]:
        """In here, board code can import, and its lines take time."""
        tracer = sys.gettrace()
        with standins.serving(self):
            self._runs_code = True
            sys.settrace(self._on_call)
            try:
                yield
            finally:
                self._runs_code = False
                sys.settrace(tracer)

    def exec(self, source: str | bytes, filename: str = "<stdin>") -> None:
        """Run code as the main script. Its names stay in `globals` until a soft reset."""
        with standins.serving(self):
            code = self.importer.compile(source, filename)
        with self._running():
            # A TimeUp inside the script's own `except` leaves that exception current for
            # good. A generator has a current exception of its own, and takes it along.
            next(eval(code, self.globals) for _ in range(1))

    def idle(self, seconds: float) -> None:
        """Wait at the prompt, where the timers and interrupts of a script that has ended go on."""
        with self._running():
            next(self.spend(seconds) for _ in range(1))  # type: ignore[func-returns-value]

    def soft_reset(self) -> None:
        with standins.serving(self):  # exit handlers may import
            super().soft_reset()


class StrictPico(VirtualPico):
    """For a user's script, which gets only the syntax and the modules that its firmware has."""

    def _new_importer(self) -> StrictImporter:
        return StrictImporter(self, print=self._print)

    def can_run_at(self, hz: int) -> bool:
        return pll_can_make(hz)
