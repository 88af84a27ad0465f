"""Real MicroPython or CircuitPython on rp2040py, driven through its USB serial port."""

import struct
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from rp2040py.device.bootrom import BOOTROM_B1
from rp2040py.device.load_flash import load_uf2
from rp2040py.execute_batch import execute_batch
from rp2040py.memory_map import FLASH_START_ADDRESS
from rp2040py.peripherals.peripheral import BasePeripheral
from rp2040py.rp2040 import RP2040
from rp2040py.usb.cdc import USBCDC

from tm18xx_host.errors import UserError
from tm18xx_host.pico.silicon import Silicon

_CLOCK_NS = 8  # rp2040py's timers always count a system clock as this long
_FLASH_SIZE = 2 << 20
_UF2_MAGIC, _RP2040_FAMILY = b"UF2\nWQ]\x9e", 0xE48BFF56
_RAW_PROMPT = b"raw REPL; CTRL-B to exit\r\n>"
_INTERFACE, _ENDPOINT, _MASS_STORAGE = 4, 5, 8  # in USB descriptors
_EJECT = struct.pack("<4s10xB16s", b"USBC", 6, b"\x1b\0\0\0\2")  # SCSI's START STOP UNIT
_REMOUNT = "import storage; storage.remount('/', readonly=False)"
# Typing files at the REPL takes a minute, so their bytes go straight into this buffer in RAM.
_MAILBOX_SIZE = 16_384
_MAILBOX_MARK = bytes(range(255, 223, -1))
_WRITE_FILE = f"""\
import os
mailbox = bytearray({_MAILBOX_SIZE})
for i in range({len(_MAILBOX_MARK)}):
    mailbox[i] = 255 - i
mailbox[{len(_MAILBOX_MARK)}] = 0x5A
def put(path, mode, size):
    for end in range(1, len(path)):
        if path[end] == '/':
            try:
                os.mkdir(path[:end])
            except OSError:
                pass
    with open(path, mode) as file:
        file.write(memoryview(mailbox)[:size])
"""


class BoardError(Exception):
    """Code on the board raised. The message is the board's traceback."""


class Console(ABC):
    """The raw REPL of an emulated board, whichever emulator runs it.

    Time passes only inside the methods here, and every `seconds` is emulated time.
    """

    runtime: str

    def __init__(self) -> None:
        self.received = bytearray()
        self._to_send = bytearray()

    @abstractmethod
    def run(self, seconds: float) -> None:
        """Let time pass, in which the board takes from `_to_send` and adds to `received`."""

    @abstractmethod
    def _now(self) -> float:
        """The time in ns."""

    @abstractmethod
    def _read_ram(self) -> bytes: ...

    @abstractmethod
    def _write_ram(self, at: int, data: bytes) -> None: ...

    def run_until(self, done: Callable[[], bool], seconds: float) -> bool:
        """Let time pass until `done()`, or for `seconds` at most. Returns `done()`."""
        deadline = self._now() + seconds * 1e9
        while not done() and (left := deadline - self._now()) > 0:
            self.run(min(left / 1e9, 0.0005))
        return done()

    def send(self, data: bytes) -> None:
        """Type at the serial port."""
        self._to_send += data

    def expect(self, text: bytes, seconds: float = 10) -> bytes:
        """Wait for `text` from the serial port, and return what came before it."""
        if not self.run_until(lambda: text in self.received, seconds):
            raise TimeoutError(f"no {text!r} from the board, only {bytes(self.received[-400:])!r}")
        before = bytes(self.received[: self.received.index(text)])
        del self.received[: len(before) + len(text)]
        return before

    def enter_raw_repl(self) -> None:
        """Interrupt whatever runs, and wait at the raw REPL."""
        for _ in range(20):
            self.received.clear()
            self.send(b"\r\x03")
            self.run(0.02)
            self.send(b"\r\x01")
            if self.run_until(lambda: self.received.endswith(_RAW_PROMPT), 0.2):
                self.received.clear()
                return
        raise TimeoutError(f"the board gives no REPL: {bytes(self.received[-400:])!r}")

    def soft_reset(self) -> None:
        """Ctrl-D, and back to the raw REPL."""
        self.send(b"\x04")
        self.expect(b"soft reboot")
        self.enter_raw_repl()

    def start(self, code: str) -> None:
        """Set `code` running."""
        self.send(code.encode() + b"\x04")
        self.expect(b"OK")

    def finish(self, seconds: float = 30) -> str:
        """Wait for the code that runs to end, and return what it printed."""
        printed, error = self.expect(b"\x04", seconds), self.expect(b"\x04>")
        if error:
            raise BoardError(error.decode(errors="replace").replace("\r\n", "\n"))
        return printed.decode(errors="replace").replace("\r\n", "\n")

    def exec(self, code: str, seconds: float = 30) -> str:
        """Run `code` to its end, and return what it printed."""
        self.start(code)
        return self.finish(seconds)

    def install(self, files: Mapping[str, bytes]) -> None:
        """Write files, by their absolute paths on the board."""
        self.exec(_WRITE_FILE)
        mailbox = self._read_ram().index(_MAILBOX_MARK + b"\x5a")
        for path, data in files.items():
            for at in range(0, len(data) or 1, _MAILBOX_SIZE):
                piece = data[at : at + _MAILBOX_SIZE]
                self._write_ram(mailbox, piece)
                self.exec(f"put({path!r}, {'ab' if at else 'wb'!r}, {len(piece)})")
        self.exec("os.sync()")
        self.soft_reset()


class _SystemPll(BasePeripheral):
    """Follows the system clock. The SDK writes the post-dividers last, and waits for the lock."""

    def __init__(self, mcu: RP2040, silicon: Silicon) -> None:
        super().__init__(mcu, "PLL_SYS")
        self._silicon = silicon
        self._written = {0x0: 1, 0x8: 125}

    def read_uint32(self, offset: int) -> int:
        return 0xFFFF_FFFF

    def write_uint32(self, offset: int, value: int) -> None:
        self._written[offset] = value
        if offset == 0xC:
            vco = 12_000_000 // (self._written[0x0] & 0x3F) * self._written[0x8]
            self._silicon.hz = vco // ((value >> 16 & 7) * (value >> 12 & 7))


class FirmwarePico(Console):
    """A Pico that boots a UF2 image. `flash` is another one's `flash`, to start with its files."""

    # The ns from one look at PIO, DMA and USB to the next. While DMA runs, that bounds how late
    # its interrupt can come.
    moving_tick_ns, resting_tick_ns = 5_000, 20_000

    def __init__(self, image: Path, flash: bytes | None = None) -> None:
        super().__init__()
        self.rp2040: Any = RP2040()  # `rp2040`, `clock` and `stopped` serve `execute_batch`
        self.clock = self.rp2040.clock
        self.stopped = False
        self._wanted = 0  # the size of the USB read that the firmware has open
        self._deadline = 0.0

        mcu = self.rp2040
        mcu.load_bootrom(BOOTROM_B1)
        self.silicon = Silicon(mcu, lambda: int(self.clock.nanos) // _CLOCK_NS, 125_000_000)
        mcu.peripherals[0x40028] = _SystemPll(mcu, self.silicon)
        _check_image(image)
        load_uf2(image, mcu)
        if flash:
            mcu.flash[:_FLASH_SIZE] = flash
        self.runtime = "circuitpython" if b"Adafruit CircuitPython" in self.flash else "micropython"
        self._attach_usb()
        self._attach_parts()
        self._tick = self.clock.create_alarm(self._on_tick)
        self._tick.schedule(0)
        mcu.core.pc = FLASH_START_ADDRESS

        if not self._boot():
            raise UserError(f"{image} did not start: use MicroPython or CircuitPython for a Pico")
        self.enter_raw_repl()

    def _attach_parts(self) -> None:
        """For a board with more on it than a Pico has. The firmware has not started yet."""

    def _boot(self) -> bool:
        connected: list[bool] = []
        self._cdc.on_device_connected = lambda: connected.append(True)
        for _ in range(20_000):
            self.run(0.0001)
            # CircuitPython spends seconds in busy waits as it starts: let the timers run ahead.
            self.clock.tick(2_000_000)
            if connected:
                return True
        return False

    @property
    def flash(self) -> bytes:
        return bytes(self.rp2040.flash[:_FLASH_SIZE])

    def _attach_usb(self) -> None:
        # rp2040py's host answers each read at once with an empty packet. The interrupts would
        # slow everything down and spoil CPU timings, so a read waits here until there is data.
        usb = self.rp2040.usb_ctrl
        self._cdc: Any = USBCDC(usb)
        self._cdc.on_serial_data = self.received.extend
        control_read = usb.on_endpoint_read

        def read(endpoint: int, size: int) -> None:
            if endpoint == self._cdc._out_endpoint:
                self._wanted = size
            else:
                control_read(endpoint, size)

        usb.on_endpoint_read = read

    def _on_tick(self) -> None:
        self.silicon.catch_up()
        if self._wanted and self._to_send:
            packet, self._wanted = self._to_send[: self._wanted], 0
            del self._to_send[: len(packet)]
            self.rp2040.usb_ctrl.endpoint_read_done(self._cdc._out_endpoint, packet)
        # On silicon, an interrupt that is already pending ends a WFI. rp2040py waits for the next.
        core = self.rp2040.core
        if core.waiting and core.pending_interrupts and core.check_for_interrupts():
            core.waiting = False
        self.stopped = self.clock.nanos >= self._deadline
        moving = any(channel.active for channel in self.rp2040.dma.channels)
        self._tick.schedule(self.moving_tick_ns if moving else self.resting_tick_ns)

    def run(self, seconds: float) -> None:
        self._deadline = self.clock.nanos + seconds * self.silicon.hz * _CLOCK_NS
        self.stopped = False
        while not self.stopped:
            execute_batch(self, 1)  # type: ignore[arg-type]

    def install(self, files: Mapping[str, bytes]) -> None:
        if self.runtime == "circuitpython":
            try:
                self.exec(_REMOUNT)
            except BoardError:  # before 10.0, it may not write to a drive that the host can see
                self._eject_drive()
                self.exec(_REMOUNT)
        super().install(files)

    def _eject_drive(self) -> None:
        descriptors, in_storage = bytes(self._cdc._descriptors), False
        while descriptors:
            item, descriptors = descriptors[: descriptors[0]], descriptors[descriptors[0] :]
            if item[1] == _INTERFACE:
                in_storage = item[5] == _MASS_STORAGE
            elif in_storage and item[1] == _ENDPOINT and item[2] < 0x80:
                self.rp2040.usb_ctrl.endpoint_read_done(item[2], _EJECT)
        self.run(0.01)

    def _now(self) -> float:
        return self.silicon.now

    def _read_ram(self) -> bytes:
        return bytes(self.rp2040.sram)

    def _write_ram(self, at: int, data: bytes) -> None:
        self.rp2040.sram[at : at + len(data)] = data


def _check_image(image: Path) -> None:
    try:
        with image.open("rb") as file:
            block = file.read(512)
    except OSError as error:
        raise UserError(f"cannot read {image}: {error.strerror}") from error
    if len(block) < 512 or not block.startswith(_UF2_MAGIC):
        raise UserError(f"{image} is not a UF2 image")
    if struct.unpack_from("<I", block, 28)[0] != _RP2040_FAMILY:
        raise UserError(f"{image} is not for the RP2040, the only chip that can be emulated")
