"""How soon a TM1814 gets its first frame, from the files that `tm18xx install` puts on a board."""

import sys
from contextlib import redirect_stdout

from bench.common import import_bytes, ms
from helpers.bridge import serial_port
from helpers.rig import TM1814, image
from tm18xx_host.cli import main
from tm18xx_host.paths import EXAMPLES
from tm18xx_host.pico.firmware import FirmwarePico
from tm18xx_host.twin.decoder import decode

_MARK = 22  # the pin that main.py raises as it starts
PROGRAM = "from tm18xx import TM1814\nstrip = TM1814(0, 60, {})\n"
SHAPED = "dither=True, gamma=2.2, max_ma=500"


def first_frame_us(pico, program):
    """From the first line of main.py to the end of the first whole frame, after a soft reset."""
    pico.exec(f"import machine; machine.Pin({_MARK}, machine.Pin.OUT, value=0)")
    pico.install({"/main.py": f"machine.Pin({_MARK}).on()\n{program}".encode()})
    pico.silicon.take()
    pico.send(b"\x02\x04")
    for _ in range(400):
        pico.run(0.005)
        traces = pico.silicon.traces()
        for frame in decode(traces[0], TM1814) if 0 in traces else ():
            if len(frame.data) > TM1814.header and not frame.cut_end:
                pico.enter_raw_repl()
                pico.soft_reset()
                return (frame.end - traces[_MARK].edges[-1]) / 1000
    raise TimeoutError(f"no frame, and the board says {bytes(pico.received)!r}")


def measure():
    pico = FirmwarePico(image("micropython"))
    with serial_port(pico) as port, redirect_stdout(sys.stderr):
        assert main(["install", "--port", port]) == 0
    pico.enter_raw_repl()
    pico.soft_reset()
    size = import_bytes(pico)
    work = "MicroPython: heap for `import tm18xx`, as `install` leaves it"
    rows = [(work, f"{size} B", "", f"{size / 1024:.1f} KB", "36 KB")]
    for what, program, target in (
        ("`TM1814(0, 60)`", PROGRAM.format(""), "300 ms"),
        (f"the same with `{SHAPED}`", PROGRAM.format(SHAPED), "300 ms"),
        ("`examples/tm1814.py`", (EXAMPLES / "tm1814.py").read_text(), ""),
    ):
        time = first_frame_us(pico, program)
        work = f"MicroPython: from the start of `main.py` to the first frame of {what}"
        rows.append((work, ms(time), "its own pattern, 500 ms", f"{time / 500_000:.0%}", target))
    return {"targets": rows}
