"""The radio's SPI, a whole transfer at a time. Bit by bit, PIO would take minutes to start it."""

from rp2040py.gpio_pin import GPIOPinState
from rp2040py.peripherals.dma import BUSY

from tm18xx_host.pico.silicon import PIO_BASES

DATA, SELECT = 24, 25
_NS_A_WORD = 32 * 32
_TXF, _RXF, _FDEBUG = 0x10, 0x20, 0x08
_RAM = 0x2000_0000


class _Bypassed:
    """A PIO block that hears nothing of a transfer, and says that it has sent everything."""

    def __init__(self, spi, port):
        self._spi, self._port, self.block = spi, port, port.block

    def read_uint32(self, offset):
        if not self._spi.selected:
            return self._port.read_uint32(offset)
        return 0xFFFF_FFFF if offset == _FDEBUG else self.block.read_uint32(offset)

    def write_uint32_atomic(self, offset, value, kind):
        is_dmas = self._port.silicon._stepping  # a strip's frame goes on meanwhile
        if is_dmas or not self._spi.selected:
            self._port.write_uint32_atomic(offset, value, kind)


class Spi:
    """Does what the driver asks of its two DMA channels, and lets as much time pass.

    `chip` has `select(on)` and `exchange(sent)`, which returns its answer.
    """

    def __init__(self, mcu, chip):
        self._mcu, self._chip = mcu, chip
        self.selected, self._answer = False, b""
        for number in (DATA, SELECT):  # no trace is kept of them
            mcu.gpio[number]._listeners.clear()
        mcu.gpio[SELECT].add_listener(self._on_select)
        for base in PIO_BASES[:2]:
            mcu.peripherals[base >> 12] = _Bypassed(self, mcu.peripherals[base >> 12])
        for channel in mcu.dma.channels:
            self._divert(channel)

    def _on_select(self, state, was):
        self.selected = state == GPIOPinState.LOW
        self._chip.select(self.selected)

    def _is_radios(self, address, fifos):
        return any(
            address == base + fifos + 4 * machine.index and (machine.pin_ctrl & 31) == DATA
            for base, block in zip(PIO_BASES, self._mcu.pio, strict=False)
            for machine in block.machines
        )

    def _divert(self, channel):
        start, ram = channel.start, self._mcu.sram

        def diverted():
            size = 4 * channel._trans_count_reload
            if self.selected and self._is_radios(channel._write_addr, _TXF):
                at = channel._read_addr - _RAM
                self._answer = self._chip.exchange(bytes(ram[at : at + size]))
            elif self.selected and self._is_radios(channel._read_addr, _RXF):
                at = channel._write_addr - _RAM
                ram[at : at + size] = self._answer[:size].ljust(size, b"\0")
            else:
                start()
                return
            channel._ctrl &= ~BUSY
            self._mcu.clock.tick(channel._trans_count_reload * _NS_A_WORD)

        channel.start = diverted
