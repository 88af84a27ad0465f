"""A user's script on real firmware."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from tm18xx_host.boards import Board, plain
from tm18xx_host.errors import UserError
from tm18xx_host.paths import library_files
from tm18xx_host.pico.buttons import Buttons
from tm18xx_host.pico.drive import is_writable
from tm18xx_host.pico.firmware import BoardError, FirmwarePico
from tm18xx_host.sim import dark
from tm18xx_host.sim.script import MOST_BYTES, Script
from tm18xx_host.sim.watch import SPY, SPY_MODULE, Watcher, start_spy

NOT_MODELLED = "Not modelled"
_STEP_SECONDS = 0.0005
_PROMPT_SECONDS = 0.05
_MAIN = "/lib/tm18xx_sim_main.py"
_READ_ONLY = "__import__('storage').remount('/', readonly=True)"
# The real function would wait for ever for a core that is not there.
_ONE_CORE = f"""\
import sys, _thread
class OneCore:
    allocate_lock, get_ident = _thread.allocate_lock, _thread.get_ident
    LockType, exit, stack_size = _thread.LockType, _thread.exit, _thread.stack_size
    def start_new_thread(*args):
        raise BaseException("{NOT_MODELLED}: the emulator has one core, so _thread needs a board")
sys.modules["_thread"] = OneCore
del sys, _thread, OneCore
"""


class Emulated:
    """Boots an image. `error` is the traceback, once the script has ended with one."""

    def __init__(self, image: Path, script: Script, buttons: Buttons) -> None:
        self.pico = FirmwarePico(image)
        self.error: str | None = None
        self._image, self._script, self._buttons = image, script, buttons
        self._start = 0.0
        self._is_running = self._has_restarted = False
        self._had_colour: bool | None = None  # when the script ended
        self._firmwares_inputs: set[int] = set()

    def other_board(self, board: Board) -> str | None:
        """A warning, if the image is not for this board."""
        machine = self.pico.exec("print(__import__('os').uname().machine)")
        name = machine.partition(" with ")[0].strip()
        if plain(name).endswith(plain(board.name)):
            return None
        return (
            f"{self._image.name} is for the {name}, and not for the {board.name}, so it has "
            f"other pin names and libraries. Use an image for the {board.name}"
        )

    def install(self) -> Iterator[str]:
        """Give the board its files and the spy. Yields warnings."""
        pico, script = self.pico, self._script
        if (files := script.drive) is None:
            files = script.named_files
            yield (
                f"{script.folders[0]} has over {MOST_BYTES // 1000} KB of files, so the board "
                "got only those that the script names. Give the script a folder of its own"
            )
        own = {
            _MAIN: script.source,
            f"/lib/{SPY_MODULE}.py": SPY.read_bytes(),
            f"/lib/{dark.UNSHOWN_MODULE}.py": dark.UNSHOWN.read_bytes(),
        }
        try:
            pico.install({**files, **script.imported, **library_files(pico.runtime), **own})
        except BoardError as error:
            raise UserError(
                f"the board cannot hold the files in {script.folders[0]} "
                f"({str(error).splitlines()[-1]}): give the script a folder of its own"
            ) from error
        pico.exec(f"{start_spy(0.005)}; {dark.START}")
        if pico.runtime == "micropython":
            pico.exec(_ONE_CORE)
        elif not is_writable(script.folders[0], pico.runtime):
            pico.exec(_READ_ONLY)

    @property
    def seconds(self) -> float:
        return (self.pico.silicon.now - self._start) / 1e9

    def start(self) -> None:
        name = self._script.path.name
        self._start, self._is_running = self.pico.silicon.now, True
        self._firmwares_inputs = self.pico.silicon.inputs
        self._press()
        self.pico.start(
            f"__file__ = {name!r}; exec(compile(open({_MAIN!r}, 'rb').read(), {name!r}, 'exec'))"
        )

    def advance(self, watcher: Watcher, end: float) -> None:
        """Run for a moment, and not beyond `end`."""
        step = min(_STEP_SECONDS, ((end - self.seconds) / 20) + 1e-6)
        for _ in range(20):
            self._press()
            self.pico.run(step)
            if self._is_running:
                self._read_console(watcher)
            elif not self._has_restarted:
                self._pass_on_lines(watcher)
        watcher.update()
        self._note_inputs(watcher)

    def _note_inputs(self, watcher: Watcher) -> None:
        for pin in self.pico.silicon.inputs - self._firmwares_inputs:
            self._buttons.read(pin, self.seconds)
        for pin in (pin for strip in watcher.strips for pin in strip._pins):
            self._buttons.inputs.pop(pin, None)

    def _press(self) -> None:
        """There is no telling when the script reads, so any input counts as read."""
        silicon, buttons = self.pico.silicon, self._buttons
        for pin in {press.pin for press in buttons.presses}:
            silicon.press(pin, is_down := buttons.is_down(pin, self.seconds))
            if is_down and pin in silicon.inputs:
                buttons.read(pin, self.seconds)

    def _pass_on_lines(self, watcher: Watcher) -> None:
        """On MicroPython, the timers and interrupts of a script that has ended go on."""
        whole = self.pico.received.rfind(b"\n") + 1
        watcher.write(self.pico.received[:whole].decode(errors="replace"))
        del self.pico.received[:whole]

    def _read_console(self, watcher: Watcher) -> None:
        """Pass on the script's whole lines, and see whether it has ended."""
        pico = self.pico
        printed, ended, _ = pico.received.partition(b"\x04")
        whole = len(printed) if ended else printed.rfind(b"\n") + 1
        watcher.write(printed[:whole].decode(errors="replace"))
        del pico.received[: whole + len(ended)]
        if not ended:
            return
        self._is_running = False
        lines = pico.expect(b"\x04").decode(errors="replace").splitlines()
        self.error = "".join(f"{line}\n" for line in lines if '"<stdin>"' not in line) or None
        pico.run_until(lambda: bool(pico.received), _PROMPT_SECONDS)
        if not pico.received.startswith(b">"):  # sys.exit() restarts the interpreter
            self._has_restarted, self._had_colour = True, False
            return
        del pico.received[:1]
        if pico.runtime == "circuitpython" and not self.error:
            self._note_inputs(watcher)
            self._had_colour = dark.is_dark(watcher.strips) and self.has_colour()
            pico.send(b"\x04")  # what the end of code.py does
            self._has_restarted = True

    def has_colour(self) -> bool:
        """Whether any strip's pixels are set. To ask stops the script."""
        if self._had_colour is not None:
            return self._had_colour
        with suppress(BoardError, TimeoutError):  # a script may refuse to stop
            if self._is_running:
                self.pico.enter_raw_repl()
            return "True" in self.pico.exec(f"print({dark.HAS_COLOUR})", 1).split()
        return False
