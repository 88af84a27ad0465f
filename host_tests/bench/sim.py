"""What a simulated second costs the host's CPU, once the modules are loaded."""

from pathlib import Path
from tempfile import TemporaryDirectory
from time import process_time

from helpers.rig import ROOT
from tm18xx_host.sim.run import Simulation

_BUSY_FILL = """\
import board
from tm18xx.compat import TM1814PixelBackground

strip = TM1814PixelBackground(board.GP0, 100, brightness=0.1)
while True:
    strip.fill(0x102030)
"""


def _cpu_seconds(script, seconds, strides=True):
    simulation = Simulation(script, seconds)
    simulation.strides = strides
    start = process_time()
    run = simulation.run()
    spent = process_time() - start
    assert run.strip.frames and not run.error and not run.violations, run
    return spent


def measure():
    example = (ROOT / "examples/tm1814.py").read_text()
    assert "hdr=True" in example
    works = (
        ("the TM1814 example", example, 1),
        ("the TM1814 example, dithered", example.replace("hdr=True", "dither=True"), 1),
        ("`fill` in a loop with no sleep", _BUSY_FILL, 5),
    )
    rows = []
    with TemporaryDirectory() as folder:
        script = Path(folder, "main.py")
        for work, source, most in works:
            script.write_text(source)
            _cpu_seconds(script, 0.05)
            ours, stepped = _cpu_seconds(script, 1), _cpu_seconds(script, 1, strides=False)
            beside, result = f"stepped, {stepped:.1f} s", f"{stepped / ours:.1f}x"
            rows.append(
                (f"`sim`: a second of {work}", f"{ours:.2f} s", beside, result, f"{most} s")
            )
    return {"targets": rows}
