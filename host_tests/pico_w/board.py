"""A Pico W on a mock network, and a rig for it.

It is rp2040py's plain Pico with a radio attached here. Never use that emulator's own Pico W,
which bridges to the host's network.
"""

from helpers.rig import FirmwareRig, image, installed_flash
from pico_w.access_point import AccessPoint
from tm18xx_host.pico.firmware import FirmwarePico

_RAM = 0x2000_0000
_CONNECT = {
    "micropython": """
import network, time
wlan = network.WLAN(network.STA_IF)
wlan.active(True)
if not wlan.isconnected():
    wlan.connect("mock", "password")
while not wlan.isconnected():
    time.sleep(0.01)
""",
    "circuitpython": "import wifi; wifi.radio.connect('mock', 'password')",
}


class FirmwarePicoW(FirmwarePico):
    moving_tick_ns = resting_tick_ns = 100_000  # long enough for strides

    def _attach_parts(self):
        self.access_point = AccessPoint(self.rp2040)
        ram = self.rp2040.sram
        self.silicon.take_strides(lambda at, size: bytes(ram[at - _RAM : at - _RAM + size]))

    def skip(self, seconds):
        """Let time pass with the CPU at a twentieth of its speed: for waits, never for timings."""
        end = self.access_point.now + seconds
        while self.access_point.now < end:
            self.run(0.0001)
            self.clock.tick(1_900_000)

    def skip_until(self, text, seconds=60):
        """Until the board has sent `text`, which stays unread."""
        end = self.access_point.now + seconds
        while text not in self.received and self.access_point.now < end:
            self.skip(0.002)

    def hurry(self, code, seconds=60):
        """As `exec`, for code that spends its time waiting."""
        self.start(code)
        self.skip_until(b"\x04", seconds)
        return self.finish(0.1)


class PicoWRig(FirmwareRig):
    """`air` is the board's access point."""

    def __init__(self, pico):
        self.air = pico.access_point
        super().__init__(pico)

    def connect(self):
        self.air.in_reach = True
        self.pico.hurry(_CONNECT[self.runtime], 120)


def pico_w_rig(runtime):
    """A connected board with the library on it. Without its image, the test is skipped."""
    path = image(f"{runtime}_pico_w")
    rig = PicoWRig(FirmwarePicoW(path, installed_flash(path)))
    rig.connect()
    return rig


# Sockets outlive the names that refer to them, until they are collected.
_CLOSE_ALL = """
for each in list(globals().values()):
    if hasattr(each, "close") and not isinstance(each, type):
        each.close()
"""
_boards = {}


def lend(runtime):
    """Starting the radio takes long, so tests share a board. One that sets `spoilt` ends that."""
    rig = _boards.pop(runtime, None) or pico_w_rig(runtime)
    rig.tidy()
    rig.connect()
    rig.air.heard.clear()
    yield rig
    if not rig.spoilt:
        rig.pico.enter_raw_repl()
        rig.pico.hurry(_CLOSE_ALL)
        _boards[runtime] = rig
