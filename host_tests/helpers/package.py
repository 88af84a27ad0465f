"""The board package as the slow tiers install it. From source, they spend most of their time
compiling.
"""

import os
import re
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

from tm18xx_host.mpy.compiler import ARM, compile_package
from tm18xx_host.paths import LIB, library_files


def package_for(image, source=False):
    """The files for this UF2, by their paths on the board.

    CircuitPython has an mpy-cross of its own, and gets sources unless CIRCUITPYTHON_MPY_CROSS
    names it.
    """
    data = image.read_bytes()
    flash = b"".join(data[at + 32 : at + 288] for at in range(0, len(data), 512))
    if b"Adafruit CircuitPython" in flash:
        compiler = os.environ.get("CIRCUITPYTHON_MPY_CROSS")
        return _compiled_by(compiler) if compiler and not source else library_files("circuitpython")
    if source:
        return library_files("micropython")
    return compile_package(ARM, "6.2" if re.search(rb"MicroPython v1\.22\.", flash) else None)


def _compiled_by(compiler):
    files = {}
    with TemporaryDirectory() as scratch:
        output = Path(scratch, "out.mpy")
        for path in library_files("circuitpython"):
            name = path.removeprefix("/lib/")
            subprocess.run([compiler, "-s", name, "-o", output, LIB / name], check=True)
            files[f"{path.removesuffix('.py')}.mpy"] = output.read_bytes()
    return files
