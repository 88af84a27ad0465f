"""A board with the library on it, from an image, on the emulator that suits it."""

from contextlib import contextmanager

from helpers.rig import ADAFRUIT, FirmwareRig
from smoke.examples import ON_BOARD
from smoke.rp2350.pico2 import FirmwarePico2
from smoke.scenarios import tidy
from smoke.uf2 import read_image
from tm18xx_host.paths import library_files
from tm18xx_host.pico.firmware import BoardError, FirmwarePico

_OTHER_RUNTIME = {"micropython": "/_circuitpython/", "circuitpython": "/_micropython/"}


def boot(path, flash=None):
    """A rig on an RP2040 or an RP2350. Without `flash`, the library is installed from source."""
    emulator = FirmwarePico2 if "rp2350" in read_image(path).traits else FirmwarePico
    pico = emulator(path, flash)
    if not flash:
        pico.install(_files(pico.runtime))
    return FirmwareRig(pico)


def _files(runtime):
    other = _OTHER_RUNTIME[runtime]
    files = {name: data for name, data in library_files().items() if other not in name}
    for folder in (ON_BOARD, ADAFRUIT) if runtime == "circuitpython" else (ON_BOARD,):
        for path in folder.rglob("*.py"):
            files[f"/lib/{path.relative_to(folder).as_posix()}"] = path.read_bytes()
    return files


class SharedBoard:
    """Compiling the library takes most of an image's time, so all its cases share one board."""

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
