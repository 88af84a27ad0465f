"""Runs a script on the virtual Pico or on real firmware, and gathers what happened."""

import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from math import isfinite
from pathlib import Path

from tm18xx_host.boards import Board, find_board
from tm18xx_host.errors import UserError
from tm18xx_host.paths import library_files
from tm18xx_host.pico.firmware import FirmwarePico
from tm18xx_host.pico.platform import VERSIONS, NotModelled, TimeUp
from tm18xx_host.pico.silicon import Silicon
from tm18xx_host.pico.virtual import StrictPico
from tm18xx_host.sim import tracebacks
from tm18xx_host.sim.script import MOST_BYTES, Script
from tm18xx_host.sim.seen import SeenStrip
from tm18xx_host.sim.watch import SPY, SPY_MODULE, Watcher, start_spy
from tm18xx_host.sim.wraps import watch_for_wraps
from tm18xx_host.twin.trace import Trace

_STEP_SECONDS = 0.0005
_NOT_MODELLED = "Not modelled"
_FIRMWARE_MAIN = "/tm18xx_sim_main.py"
# The real function would wait for ever for a core that is not there.
_ONE_CORE = f"""\
import sys, _thread
class OneCore:
    allocate_lock, get_ident = _thread.allocate_lock, _thread.get_ident
    def start_new_thread(*args):
        raise BaseException("{_NOT_MODELLED}: the emulator has one core, so _thread needs a board")
sys.modules["_thread"] = OneCore
del sys, _thread, OneCore
"""
_LAST_FRAME_SECONDS = 0.05  # after an exception, for what was sent to arrive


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
        board: str = "pico",
        runtime: str | None = None,
        firmware: Path | None = None,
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
        self._board: Board = find_board(board)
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
            self._on_firmware(self._firmware)
        else:
            with warnings.catch_warnings():  # a board has none of the host's
                warnings.simplefilter("ignore")
                self._on_virtual_pico()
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
        return self._run

    def _watch(self, silicon: Silicon, ran_on: str) -> Watcher:
        def echo(text: str) -> None:
            self._run.output += text
            self.on_print(text)

        watcher = Watcher(silicon.take, lambda: silicon.now, echo, self.keep_traces)
        self._run.strips, self._run._traces = watcher.strips, watcher.traces
        self._run._ran_on, self._run._hz = ran_on, silicon.hz
        return watcher

    def _on_virtual_pico(self) -> None:
        run, script = self._run, self._script
        pico = StrictPico(self._runtime or script.runtime, self._board, script.folders)
        watcher = self._watch(pico.silicon, f"the virtual {self._board.name} ({pico.runtime})")

        def on_slice() -> None:
            (watcher.finish if pico.time_is_up else watcher.update)()
            self.on_progress(run, pico.seconds)

        def on_uncaught(error: Exception) -> None:
            run.error = run.error or tracebacks.of_exception(error, pico.importer.builtins)

        def on_refusal(what: str) -> None:
            run._refused = True
            run.error = (run.error or "") + tracebacks.of_refusal(what, pico.importer.builtins)
            watcher.finish()

        pico.on_uncaught, pico.on_refusal = on_uncaught, on_refusal
        if self.strides:
            pico.silicon.take_strides(pico.memory.read_bytes)
        pico.write, pico.on_slice = watcher.write, on_slice
        pico.importer.provide(SPY_MODULE, SPY)
        pico.exec(start_spy(0), __file__)
        watch_for_wraps(pico.load("tm18xx._runtime").pixels.PixelBuf, run.warnings.append)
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
            except Exception as error:
                if not pico.time_is_up:  # or it comes of unwinding the script
                    on_uncaught(error)
                pico.spend(_LAST_FRAME_SECONDS)
                raise TimeUp from None
            if pico.runtime == "circuitpython":
                pico.soft_reset()
            pico.spend(run.seconds)
        pico.on_refusal = lambda what: None  # a task's `finally` may yet run, when it is collected
        watcher.finish()
        run._reached = min(pico.seconds, run.seconds)

    def _on_firmware(self, image: Path) -> None:
        run, script = self._run, self._script
        if self._board.chip != "RP2040" or self._board.wifi:
            raise UserError("firmware runs only on an RP2040 without Wi-Fi: leave out --board")
        pico = FirmwarePico(image)
        if self._runtime not in (None, pico.runtime):
            raise UserError(f"{image} is {pico.runtime}, not {self._runtime}")
        own = {_FIRMWARE_MAIN: script.source, f"/lib/{SPY_MODULE}.py": SPY.read_bytes()}
        if (neighbours := script.neighbours) is None:
            run.warnings.append(
                f"{script.folders[0]} has over {MOST_BYTES // 1000} KB of modules, so the board "
                "got only those that import statements name. Give the script a folder of its own"
            )
        pico.install({**(neighbours or {}), **script.imported, **library_files(), **own})
        pico.exec(start_spy(0.005))
        if pico.runtime == "micropython":
            pico.exec(_ONE_CORE)
        watcher = self._watch(pico.silicon, f"{image.name} on an emulated Pico")
        start = pico.silicon.now
        main = f"compile(open({_FIRMWARE_MAIN!r}, 'rb').read(), {script.path.name!r}, 'exec')"
        pico.start(f"exec({main})")
        running, self._stop = True, lambda: None
        while (elapsed := (pico.silicon.now - start) / 1e9) < run.seconds:
            if run.error or run._interrupted:
                break
            for _ in range(20):
                pico.run(min(_STEP_SECONDS, (run.seconds - elapsed) / 20 + 1e-6))
                if running:
                    running = self._read_console(pico, watcher)
            watcher.update()
            self.on_progress(run, elapsed)
        watcher.finish()
        run._reached = min(elapsed, run.seconds)

    def _read_console(self, pico: FirmwarePico, watcher: Watcher) -> bool:
        """Pass on the script's whole lines, and say whether it still runs."""
        printed, ended, _ = pico.received.partition(b"\x04")
        whole = len(printed) if ended else printed.rfind(b"\n") + 1
        watcher.write(printed[:whole].decode(errors="replace"))
        del pico.received[: whole + len(ended)]
        if ended:
            lines = pico.expect(b"\x04>").decode(errors="replace").splitlines()
            self._run.error = "".join(f"{s}\n" for s in lines if '"<stdin>"' not in s) or None
            self._run._refused = _NOT_MODELLED in (self._run.error or "")
            if pico.runtime == "circuitpython":
                pico.send(b"\x04")  # what the end of code.py does
        return not ended
