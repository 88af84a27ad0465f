"""Runs a script on the virtual Pico or on real firmware, and gathers what happened."""

import traceback
from collections.abc import Callable
from dataclasses import dataclass, field
from math import isfinite
from pathlib import Path

from tm18xx_host.boards import Board, find_board
from tm18xx_host.errors import UserError
from tm18xx_host.paths import is_ours, library_files
from tm18xx_host.pico.firmware import FirmwarePico
from tm18xx_host.pico.platform import VERSIONS
from tm18xx_host.pico.silicon import Silicon
from tm18xx_host.pico.virtual import VirtualPico
from tm18xx_host.sim.script import Script
from tm18xx_host.sim.seen import SeenStrip
from tm18xx_host.sim.watch import SPY, SPY_MODULE, Watcher, start_spy
from tm18xx_host.sim.wraps import watch_for_wraps
from tm18xx_host.twin.trace import Trace

_STEP_SECONDS = 0.0005
_FIRMWARE_MAIN = "/tm18xx_sim_main.py"


@dataclass
class Run:
    """What a script did in `seconds` of simulated time."""

    seconds: float
    strips: list[SeenStrip] = field(default_factory=list)  # in the order that they were made
    output: str = ""  # what it printed
    error: str | None = None  # its traceback
    warnings: list[str] = field(default_factory=list)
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
        self.on_print: Callable[[str], object] = lambda text: None
        self.on_progress: Callable[[Run, float], object] = lambda run, seconds: None
        self._script = Script(script)
        self._board: Board = find_board(board)
        self._runtime, self._firmware = runtime, firmware
        self._run = Run(seconds)

    def run(self) -> Run:
        if self._firmware:
            self._on_firmware(self._firmware)
        else:
            self._on_virtual_pico()
        for strip in self._run.strips:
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
        pico = VirtualPico(self._runtime or script.runtime, self._board, script.folders)
        watcher = self._watch(pico.silicon, f"the virtual {self._board.name} ({pico.runtime})")

        def on_slice() -> None:
            (watcher.finish if pico.time_is_up else watcher.update)()
            self.on_progress(run, pico.seconds)

        pico.write, pico.on_slice = watcher.write, on_slice
        pico.importer.provide(SPY_MODULE, SPY)
        pico.exec(start_spy(0), __file__)
        watch_for_wraps(pico.load("tm18xx._runtime").pixels.PixelBuf, run.warnings.append)
        with pico.limit(run.seconds):
            try:
                pico.exec(script.source, str(script.path))
            except SystemExit:
                pass
            except Exception as error:
                run.error = _traceback(error)
                pico.spend(min(0.05, run.seconds))
                watcher.finish()
                return
            if pico.runtime == "circuitpython":
                pico.soft_reset()
            pico.spend(run.seconds)

    def _on_firmware(self, image: Path) -> None:
        run, script = self._run, self._script
        if self._board.chip != "RP2040" or self._board.wifi:
            raise UserError("firmware runs only on an RP2040 without Wi-Fi: leave out --board")
        pico = FirmwarePico(image)
        if self._runtime not in (None, pico.runtime):
            raise UserError(f"{image} is {pico.runtime}, not {self._runtime}")
        own = {_FIRMWARE_MAIN: script.source, f"/lib/{SPY_MODULE}.py": SPY.read_bytes()}
        pico.install({**library_files(), **script.modules, **own})
        pico.exec(start_spy(0.005))
        watcher = self._watch(pico.silicon, f"{image.name} on an emulated Pico")
        start = pico.silicon.now
        pico.start(f"exec(compile(open({_FIRMWARE_MAIN!r}).read(), {script.path.name!r}, 'exec'))")
        running = True
        while (elapsed := (pico.silicon.now - start) / 1e9) < run.seconds and not run.error:
            for _ in range(20):
                pico.run(min(_STEP_SECONDS, (run.seconds - elapsed) / 20 + 1e-6))
                if running:
                    running = self._read_console(pico, watcher)
            watcher.update()
            self.on_progress(run, elapsed)
        watcher.finish()

    def _read_console(self, pico: FirmwarePico, watcher: Watcher) -> bool:
        """Pass on the script's whole lines, and say whether it still runs."""
        printed, ended, _ = pico.received.partition(b"\x04")
        whole = len(printed) if ended else printed.rfind(b"\n") + 1
        watcher.write(printed[:whole].decode(errors="replace"))
        del pico.received[: whole + len(ended)]
        if ended:
            lines = pico.expect(b"\x04>").decode(errors="replace").splitlines()
            self._run.error = "".join(f"{s}\n" for s in lines if '"<stdin>"' not in s) or None
            if pico.runtime == "circuitpython":
                pico.send(b"\x04")  # what the end of code.py does
        return not ended


def _traceback(error: Exception) -> str:
    """The traceback as far as it is the user's."""
    report = traceback.TracebackException.from_exception(error)
    report.stack[:] = [frame for frame in report.stack if not is_ours(frame.filename)]
    text = "".join(report.format(chain=False))
    if isinstance(error, ImportError | AttributeError):
        text += "(The virtual Pico has only the usual modules: see --runtime and --firmware.)\n"
    return text
