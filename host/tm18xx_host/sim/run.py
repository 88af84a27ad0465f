"""Runs a script on the virtual Pico or on real firmware, and gathers what happened."""

import warnings
from asyncio import CancelledError
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from math import isfinite
from pathlib import Path
from typing import cast

from tm18xx_host.boards import Board, find_board
from tm18xx_host.errors import UserError
from tm18xx_host.pico import advice
from tm18xx_host.pico.buttons import Buttons, read_press
from tm18xx_host.pico.platform import VERSIONS, NotModelled, TimeUp
from tm18xx_host.pico.silicon import Silicon
from tm18xx_host.pico.strict import StrictImporter
from tm18xx_host.pico.virtual import StrictPico
from tm18xx_host.sim import dark, tracebacks
from tm18xx_host.sim.emulated import NOT_MODELLED, Emulated
from tm18xx_host.sim.pace import Pace
from tm18xx_host.sim.script import Script
from tm18xx_host.sim.seen import SeenStrip
from tm18xx_host.sim.watch import SPY, SPY_MODULE, Watcher, start_spy
from tm18xx_host.sim.wraps import Wraps
from tm18xx_host.twin.trace import Trace

_LAST_FRAME_SECONDS = 0.05  # after an exception, for what was sent to arrive
_COMPILE_SECONDS = 1


@dataclass
class Run:
    """What a script did in `seconds` of simulated time."""

    seconds: float
    strips: list[SeenStrip] = field(default_factory=list)  # in the order that they were made
    output: str = ""  # what it printed
    error: str | None = None  # its traceback
    warnings: list[str] = field(default_factory=list)
    _reached: float = 0.0  # less than `seconds` if the run was cut short
    _refused: bool = False  # `error` is about the simulator, and not the script
    _interrupted: bool = False
    _ran_on: str = ""
    _hz: int = 0
    _traces: dict[int, Trace] = field(default_factory=dict)

    @property
    def strip(self) -> SeenStrip:
        """The script's only strip."""
        if len(self.strips) != 1:
            raise LookupError(f"the script made {len(self.strips)} strips, not one: use .strips")
        return self.strips[0]

    @property
    def violations(self) -> list[str]:
        return [f"GP{strip.pin}: {fault}" for strip in self.strips for fault in strip.violations]


class Simulation:
    """One run. `on_print` and `on_progress` are called while it is under way."""

    def __init__(
        self,
        script: Path,
        seconds: float,
        *,
        board: str | None = None,
        runtime: str | None = None,
        firmware: Path | None = None,
        press: Iterable[str] = (),
    ) -> None:
        if not (isfinite(seconds) and seconds > 0):
            raise UserError(f"seconds must be a number above 0, not {seconds}")
        if runtime not in (None, *VERSIONS):
            raise UserError(f"runtime must be {' or '.join(VERSIONS)}, not {runtime!r}")
        self.keep_traces = False
        self.strides = True  # without them PIO is stepped, to the same end
        self.on_print: Callable[[str], object] = lambda text: None
        self.on_progress: Callable[[Run, float], object] = lambda run, seconds: None
        self._script = Script(script)
        self._board: Board = find_board("pico" if board is None else board)
        self._board_is_named = board is not None
        self._buttons = Buttons(read_press(text, self._board) for text in press)
        self._runtime, self._firmware = runtime, firmware
        self._run = Run(seconds)
        self._stop: Callable[[], None] | None = None

    def interrupt(self) -> None:
        """For Ctrl-C: end the run soon, with what it has. Before it starts, or again, at once."""
        if self._run._interrupted or not self._stop:
            raise KeyboardInterrupt
        self._run._interrupted = True
        self._stop()

    def run(self) -> Run:
        if self._firmware:
            has_colour = self._on_firmware(self._firmware)
        else:
            with warnings.catch_warnings():  # a board has none of the host's
                warnings.simplefilter("ignore")
                has_colour = self._on_virtual_pico()
        for strip in self._run.strips:
            strip._until = self._run._reached
            if own := next((p for p in strip.pictures if p.own_pattern), None):
                self._run.warnings.append(
                    f"GP{strip.pin}: left without data, the chips began their own "
                    f"pattern at {own.seconds:.2f} s. Leave keep_alive on, and on CircuitPython "
                    "do not let the script end"
                )
            if coarse := strip._eye.warning():
                self._run.warnings.append(f"GP{strip.pin}: {coarse}")
            if too_much := strip._meter.warning():
                self._run.warnings.append(f"GP{strip.pin}: {too_much}")
        if not (self._run.error or self._run._interrupted):
            self._run.warnings += self._what_is_missing(has_colour)
        return self._run

    def _what_is_missing(self, has_colour: Callable[[], bool]) -> Iterator[str]:
        run = self._run
        yield from dark.lost_presses(self._buttons, run.seconds)
        if dark.is_dark(run.strips):
            yield from dark.reasons(run.strips, has_colour(), self._buttons)
        if not run.strips and self._script.modules & advice.OTHER_DRIVERS:
            yield advice.MIGRATE
        is_short = self._firmware and run.seconds <= _COMPILE_SECONDS
        if is_short and not run.strips and "tm18xx" in self._script.modules:
            yield "the firmware may still have been compiling tm18xx: give the run more seconds"

    def _watch(self, silicon: Silicon, ran_on: str) -> Watcher:
        def echo(text: str) -> None:
            self._run.output += text
            self.on_print(text)

        watcher = Watcher(silicon.take, lambda: silicon.now, echo, self.keep_traces)
        self._run.strips, self._run._traces = watcher.strips, watcher.traces
        self._run._ran_on, self._run._hz = ran_on, silicon.hz
        return watcher

    def _on_virtual_pico(self) -> Callable[[], bool]:
        """Like `_on_firmware`, it returns a way to ask whether any pixel was set."""
        run, script, pace = self._run, self._script, Pace()
        pico = StrictPico(self._runtime or script.runtime, self._board, script.folders)
        watcher = self._watch(pico.silicon, f"the virtual {self._board.name} ({pico.runtime})")
        drive = cast(StrictImporter, pico.importer).drive

        def finish() -> None:
            watcher.finish()
            drive.switch_off()

        def on_slice() -> None:
            (finish if pico.time_is_up else watcher.update)()
            pace.keep(pico.seconds, pico.has_open_socket)
            self.on_progress(run, pico.seconds)

        def on_uncaught(error: BaseException) -> None:
            run.error = run.error or tracebacks.of_exception(error, pico.importer.builtins)

        def on_refusal(what: str) -> None:
            run._refused = True
            said = tracebacks.of_refusal(what, pico.importer.builtins, self._board, script.calls)
            run.error = (run.error or "") + said
            finish()

        pico.on_uncaught, pico.on_refusal = on_uncaught, on_refusal
        if self.strides:
            pico.silicon.take_strides(pico.memory.read_bytes)
        pico.write, pico.on_slice, pico.buttons = watcher.write, on_slice, self._buttons
        wraps = Wraps(run.warnings.append)
        pico.importer.on_load = wraps.hook
        pico.importer.provide(SPY_MODULE, SPY)
        pico.importer.provide(dark.UNSHOWN_MODULE, dark.UNSHOWN)
        pico.exec(f"{start_spy(0)}; {dark.START}", __file__)
        unshown = pico.load(dark.UNSHOWN_MODULE)
        pico.globals["__file__"] = script.path.name
        if pico.runtime == "micropython":
            pico.exec("import machine, rp2", __file__)  # as the firmware's _boot.py does
        with pico.limit(run.seconds), suppress(NotModelled):
            self._stop = pico.stop_soon
            try:
                pico.exec(script.source, str(script.path))
            except SystemExit:
                pass
            except UserError:
                raise
            except (Exception, CancelledError) as error:
                if not pico.time_is_up:  # or it comes of unwinding the script
                    on_uncaught(error)
                pico.idle(_LAST_FRAME_SECONDS)
                raise TimeUp from None
            if pico.runtime == "circuitpython":
                pico.soft_reset()
            pico.idle(run.seconds)
        pico.on_refusal = lambda what: None  # a task's `finally` may yet run, when it is collected
        finish()
        run._reached = min(pico.seconds, run.seconds)
        if behind := pace.warning():
            run.warnings.append(behind)
        return lambda: wraps.has_colour or unshown.has_colour()

    def _on_firmware(self, image: Path) -> Callable[[], bool]:
        run = self._run
        if not advice.can_be_emulated(self._board):
            raise UserError("firmware runs only on an RP2040 without Wi-Fi: leave out --board")
        board = Emulated(image, self._script, self._buttons)
        if self._runtime not in (None, board.pico.runtime):
            raise UserError(f"{image} is {board.pico.runtime}, not {self._runtime}")
        if self._board_is_named and (other := board.other_board(self._board)):
            run.warnings.append(other)
        run.warnings += board.install()
        watcher = self._watch(board.pico.silicon, f"{image.name} on an emulated Pico")
        board.start()
        end, self._stop = run.seconds, lambda: None
        while board.seconds < end and not run._interrupted:
            board.advance(watcher, end)
            if board.error and not run.error:
                run.error, run._refused = board.error, NOT_MODELLED in board.error
                end = min(end, board.seconds + _LAST_FRAME_SECONDS)
            self.on_progress(run, min(board.seconds, end))
        watcher.finish()
        run._reached = min(board.seconds, end)
        return board.has_colour
