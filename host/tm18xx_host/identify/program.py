"""A first program for the strip that was found, and the command line that runs it."""

import shlex
import shutil
import subprocess
import sys
from pathlib import Path

from tm18xx_host import windows
from tm18xx_host.identify.search import Strip

_PROGRAM = '''\
"""A rainbow on {n} {chip} pixels, on GP{pin}."""

import time

from tm18xx import {chip}, effects

strip = {constructor}
strip.max_ma = {max_ma}  # a picture that would draw more is dimmed: keep it below the supply's
strip.brightness = 0.5
hue = 0
while True:
    effects.rainbow(strip, hue)
    strip.show()
    hue += 2
    time.sleep(0.02)
'''


def constructor(strip: Strip, pin: int) -> str:
    chip, inverted = strip.signal
    options = f'khz={chip.khz}, inverted={inverted}, pixel_order="{strip.order}"'
    return f"{chip.name}({pin}, {strip.n}, {options})"


def source(strip: Strip, pin: int, max_ma: int) -> str:
    chip, made = strip.signal.chip.name, constructor(strip, pin)
    return _PROGRAM.format(n=strip.n, chip=chip, pin=pin, constructor=made, max_ma=max_ma)


def mpremote(port: str, *words: str) -> str:
    """It came with this package, but pipx, or pip on Windows, may have left it off the PATH."""
    program = ["mpremote"] if shutil.which("mpremote") else [*_python(), "-m", "mpremote"]
    return _line(*program, "connect", port, *words)


def _python() -> list[str]:
    """PowerShell runs no line that starts with a quoted path, such as one in Program Files."""
    if windows.HERE and " " in sys.executable:
        if Path(shutil.which("python") or "") == Path(sys.executable):
            return ["python"]
        if sys.prefix == sys.base_prefix and shutil.which("py"):
            return ["py", f"-{sys.version_info.major}.{sys.version_info.minor}"]
    return [sys.executable]


def copy_as_code(name: str, drive: Path) -> str:
    """For CircuitPython, whose prompt mpremote does not reach while a program runs."""
    return _line("copy" if windows.HERE else "cp", name, str(drive / "code.py"))


def _line(*words: str) -> str:
    return subprocess.list2cmdline(words) if windows.HERE else shlex.join(words)
