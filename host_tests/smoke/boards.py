"""A board with the library on it, from an image, on the emulator that suits it."""

import os
from contextlib import contextmanager

from helpers.package import package_for
from helpers.rig import ADAFRUIT, FirmwareRig
from pico_w.board import FirmwarePicoW
from smoke.examples import ON_BOARD
from smoke.rp2350.pico2 import FirmwarePico2
from smoke.scenarios import tidy
from smoke.uf2 import read_image
from tm18xx_host.pico.firmware import BoardError, FirmwarePico


def boot(path, flash=None):
    """A rig on an RP2040 or an RP2350. Without `flash`, the library is installed."""
    image = read_image(path)
    emulator = FirmwarePicoW if "pico_w" in image.traits else FirmwarePico
    pico = (FirmwarePico2 if "rp2350" in image.traits else emulator)(path, flash)
    if not flash:
        pico.install(_files(image))
    return FirmwareRig(pico)


def _files(image):
    source = image.has_viper_bug or bool(os.environ.get("SMOKE_SOURCE"))
    files = dict(package_for(image.path, source))
    for folder in (ON_BOARD, ADAFRUIT) if "circuitpython" in image.traits else (ON_BOARD,):
        for path in folder.rglob("*.py"):
            files[f"/lib/{path.relative_to(folder).as_posix()}"] = path.read_bytes()
    return files


class SharedBoard:
    """To start a board and load the library takes long, so an image's cases share one."""

    def __init__(self, image):
        self.image = image
        self._rig = boot(image.path)
        self._flash, self._hz = self._rig.pico.flash, self._rig.silicon.hz

    @contextmanager
    def lent(self):
        """The rig. A case that fails does not take the later ones with it."""
        self._rig = self._rig or boot(self.image.path, self._flash)
        try:
            self._rig.exec("gc.collect()")  # or the modules that load next are strewn over the heap
            yield self._rig
        except Exception:
            self._recover()
            raise

    def _recover(self):
        rig, self._rig = self._rig, None
        try:
            rig.pico.enter_raw_repl()
            tidy(rig)
            rig.set_clock(self._hz)
        except (BoardError, OSError):  # it hangs or has crashed: the next case boots another
            return
        self._rig = rig
