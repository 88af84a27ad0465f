"""One way to drive the virtual Pico and real firmware, so that one test serves both tiers."""

import ast
import os
import pickle
import sys
from functools import cache
from hashlib import sha256
from pathlib import Path
from textwrap import dedent

import pytest

from helpers.package import package_for
from tm18xx_host.pico.firmware import BoardError, FirmwarePico
from tm18xx_host.pico.sdk import CLKDIV
from tm18xx_host.pico.virtual import VirtualPico
from tm18xx_host.twin.chips import CHIPS
from tm18xx_host.twin.decoder import decode, merge_times
from tm18xx_host.twin.encoder import is_command
from tm18xx_host.twin.faults import data_faults, timing_faults

ROOT = Path(__file__).resolve().parents[2]
ADAFRUIT = ROOT / "build/circuitpython"  # `make smoke` puts Adafruit's asyncio here
RUNTIMES = ("micropython", "circuitpython")
MODES = [chip for chip in CHIPS if "-" not in chip.name]  # a revision is a Timing, not a class
USUAL = MODES[:6]  # those that `import tm18xx` loads
TM1804, _, TM1809, _, TM1812, TM1814 = USUAL
every_mode = pytest.mark.parametrize("chip", MODES, ids=lambda chip: f"{chip.name}-{chip.khz}")

PRELUDE = f"import gc, time\nfrom tm18xx import {', '.join({chip.name: 0 for chip in MODES})}\n"


def image(name):
    """The image that MICROPYTHON_UF2 or the like names. Without it, the test is skipped."""
    variable = f"{name.upper()}_UF2"
    if not os.environ.get(variable):
        pytest.skip(f"{variable} does not name a firmware image")
    return Path(os.environ[variable])


def exit_without_images():
    """For the commands that run on both firmwares."""
    if not all(os.environ.get(f"{runtime.upper()}_UF2") for runtime in RUNTIMES):
        sys.exit("Set MICROPYTHON_UF2 and CIRCUITPYTHON_UF2 to firmware images for a Pico.")


@cache
def installed_flash(path, source=False):
    """To install takes a minute, so the last result is kept, and only what differs is written."""
    kept = ROOT / ".pytest_cache/flash" / f"{sha256(path.read_bytes()).hexdigest()}-{source}"
    files = package_for(path, source)
    there, flash = pickle.loads(kept.read_bytes()) if kept.exists() else ({}, None)
    if set(there) - set(files):
        there, flash = {}, None
    if there != files:
        pico = FirmwarePico(path, flash)
        pico.install({name: data for name, data in files.items() if there.get(name) != data})
        flash = pico.flash
        kept.parent.mkdir(parents=True, exist_ok=True)
        new = kept.with_suffix(f".{os.getpid()}")  # another worker may be reading
        new.write_bytes(pickle.dumps((files, flash)))
        new.replace(kept)
    return flash


def firmware_pico(name, source=False):
    """A freshly booted board with the library on it: compiled if it can be, unless `source`."""
    return FirmwarePico(image(name), installed_flash(image(name), source))


def start_program(pico, words, divider, shiftctrl=0, idle=0):
    """Run PIO words on a virtual Pico's first state machine and GP0, with no driver."""
    sdk = pico.sdk
    offset = sdk.add_program(0, words)
    sdk.init_machine(0, offset, offset + len(words) - 1 << 12 | offset << 7, shiftctrl, 1 << 20)
    sdk.set_register(0, CLKDIV, divider << 8)
    sdk.give_pin_to_pio(0, 0, idle)
    sdk.enable(0, True)


def clean_frames(trace, chip):
    """The whole frames on a line, which must keep every rule, with every bit period within 2%."""
    frames = list(decode(trace, chip))
    assert timing_faults(merge_times(frame.times for frame in frames), chip) == []
    for frame in frames:
        assert data_faults(frame, chip) == []
        assert frame.periods is None or frame.periods.within(chip.bit)
    return [frame for frame in frames if not (frame.cut_start or frame.cut_end)]


def distinct(items):
    """Without repeats in a row."""
    return [item for at, item in enumerate(items) if at == 0 or item != items[at - 1]]


class Rig:
    """`exec` returns what was printed, and raises BoardError with the exception's last line."""

    real = False

    def __init__(self, pico):
        self.pico, self.silicon, self.runtime = pico, pico.silicon, pico.runtime
        self.exec(PRELUDE)

    def eval(self, expression):
        return ast.literal_eval(self.exec(f"print(repr({expression}))"))

    def fails(self, code):
        with pytest.raises(BoardError) as caught:
            self.exec(code)
        return str(caught.value).strip().splitlines()[-1]

    def trace(self, pin=0):
        return self.silicon.traces()[pin]

    def frames(self, chip, pin=0):
        return clean_frames(self.trace(pin), chip)

    def sent(self, chip, pin=0):
        """The frames that are pictures."""
        return [frame.data for frame in self.frames(chip, pin) if not is_command(frame.data, chip)]

    def forget(self):
        """Look at the pins only from now on."""
        self.silicon.take()
        self.idle(0.0003)  # or a frame sent at once would count as cut

    def set_clock(self, hz):
        if self.runtime == "micropython":
            self.exec(f"import machine; machine.freq({hz})")
        else:
            self.exec(f"import microcontroller; microcontroller.cpu.frequency = {hz}")

    def soft_reset(self):
        self.pico.soft_reset()
        self.exec(PRELUDE)


class VirtualRig(Rig):
    def __init__(self, runtime, **options):
        super().__init__(VirtualPico(runtime, **options))

    def exec(self, code, seconds=10):
        pico = self.pico
        start = pico.output.tell()
        with pico.limit(seconds):
            try:
                pico.exec(dedent(code))
            except Exception as error:
                raise BoardError(f"{type(error).__name__}: {error}") from error
            return pico.output.getvalue()[start:]
        raise TimeoutError("the code did not end")

    def idle(self, seconds):
        self.pico.spend(seconds)


class FirmwareRig(Rig):
    """Importing takes long here, so tests share a board, and it is tidied between them."""

    real = True
    spoilt = False  # set by a test that leaves claims which only a new board is free of

    def exec(self, code, seconds=20):
        return self.pico.exec(dedent(code), seconds)

    def idle(self, seconds):
        self.pico.run(seconds)

    def tidy(self):
        self.pico.enter_raw_repl()
        self.exec("""
            from tm18xx._transport import live
            while live:
                live[0].close()
            for name in list(globals()):
                if name != "name" and name[:2] != "__":
                    del globals()[name]
            """)
        self.exec(PRELUDE + "gc.collect()")
        if self.silicon.hz != 125_000_000:
            self.set_clock(125_000_000)
        self.forget()
