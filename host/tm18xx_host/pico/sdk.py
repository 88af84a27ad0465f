"""What pico-sdk does for both firmwares: claims, and the register writes that set things up."""

import struct
import sys
from bisect import bisect_right
from collections.abc import Sequence
from typing import Any

from tm18xx_host.boards import Wifi
from tm18xx_host.pico.silicon import GPIOS, PIO_BASES, Silicon

CLKDIV, EXECCTRL, SHIFTCTRL, INSTR, PINCTRL = 0xC8, 0xCC, 0xD0, 0xD8, 0xDC
SRAM = 0x2000_0000
_IO_BANK0, _SIO = 0x4001_4000, 0xD000_0000
_FUNCTION_SIO, _FUNCTION_NONE = 5, 31
_CRYSTAL_KHZ = 12_000
_VCO_KHZ = range(750_000, 1_600_001)


def pll_can_make(hz: int) -> bool:
    """Whether a multiple of the crystal gives exactly this many kHz, through two dividers."""
    speeds = {(hz // 1000) * first * second for first in range(1, 8) for second in range(1, 8)}
    return any(khz in _VCO_KHZ and khz % _CRYSTAL_KHZ == 0 for khz in speeds)


class Memory:
    """The bus as DMA sees it. A Python buffer gets an address when it is asked for one.

    Like a board, this does not keep a buffer alive: once `sweep` finds that nothing else refers
    to it, DMA reads rubbish there.
    """

    def __init__(self, mcu: Any) -> None:
        self.write_uint32 = mcu.write_uint32
        self.next_address = SRAM
        self._starts: list[int] = []
        self._buffers: list[Any] = []

    def address_of(self, buffer: Any) -> int:
        for start, known in zip(self._starts, self._buffers, strict=True):
            if known is buffer:
                return start
        start = self.next_address
        self.next_address += -(-memoryview(buffer).nbytes // 16) * 16
        self._starts.append(start)
        self._buffers.append(buffer)
        return start

    def sweep(self) -> None:
        for index in range(len(self._buffers)):
            if sys.getrefcount(self._buffers[index]) == 2:  # the list, and the argument
                self._buffers[index] = b""

    def read_bytes(self, address: int, count: int) -> bytes:
        """Fewer, if the buffer ends before."""
        index = bisect_right(self._starts, address) - 1
        at = address - self._starts[index]
        return bytes(memoryview(self._buffers[index]).cast("B")[at : at + count])

    def read_uint32(self, address: int) -> int:
        index = bisect_right(self._starts, address) - 1
        try:
            (word,) = struct.unpack_from("<I", self._buffers[index], address - self._starts[index])
        except struct.error:
            return 0xA5A5_A5A5
        return int(word)


class Sdk:
    """State machines are numbered through all blocks, four to a block, as MicroPython does."""

    def __init__(self, silicon: Silicon) -> None:
        self._silicon = silicon
        self.read = silicon.mcu.read_uint32
        self.write = silicon.mcu.write_uint32
        self.blocks = len(silicon.blocks)
        self.machines: set[int] = set()
        self.channels: set[int] = set()
        self.used_words = [0] * self.blocks  # a bit for each instruction
        self.gpio_base = [0] * self.blocks
        self.wifi_started = False

    def claim_channel(self) -> int | None:
        free = set(range(len(self._silicon.mcu.dma.channels))) - self.channels
        channel = min(free, default=None)
        if channel is not None:
            self.channels.add(channel)
        return channel

    def free_machine(self, block: int) -> int | None:
        return min(set(range(4 * block, 4 * block + 4)) - self.machines, default=None)

    def add_program(self, block: int, words: Sequence[int]) -> int | None:
        """Load a program as high up as it fits, and return its offset."""
        mask = (1 << len(words)) - 1
        for offset in range(32 - len(words), -1, -1):
            if not self.used_words[block] & mask << offset:
                self.used_words[block] |= mask << offset
                for at, word in enumerate(words, offset):
                    is_jmp = word >> 13 == 0
                    self.write(PIO_BASES[block] + 0x48 + 4 * at, word + offset * is_jmp)
                return offset
        return None

    def remove_program(self, block: int, offset: int, length: int) -> None:
        self.used_words[block] &= ~((1 << length) - 1 << offset)

    def claim_with_program(self, words: Sequence[int]) -> tuple[int, int] | None:
        """A state machine and an offset, from the highest block that has both."""
        for block in reversed(range(self.blocks)):
            sm = self.free_machine(block)
            if sm is not None and (offset := self.add_program(block, words)) is not None:
                self.machines.add(sm)
                return sm, offset
        return None

    def start_wifi(self, wifi: Wifi) -> None:
        if self.wifi_started:
            return
        taken: list[object] = [self.claim_channel() for _ in range(wifi.dma_channels)]
        for _ in range(wifi.state_machines):
            taken.append(self.claim_with_program([0xA042] * wifi.program_words))
        if None in taken:
            raise OSError("Wi-Fi found no free state machine or DMA channel")
        self.wifi_started = True

    def set_register(self, sm: int, offset: int, value: int) -> None:
        self.write(PIO_BASES[sm >> 2] + offset + 0x18 * (sm & 3), value)

    def enable(self, sm: int, on: bool) -> None:
        self.write(PIO_BASES[sm >> 2] + (0x2000 if on else 0x3000), 1 << (sm & 3))

    def init_machine(self, sm: int, pc: int, execctrl: int, shiftctrl: int, pinctrl: int) -> None:
        self.enable(sm, False)
        self.set_register(sm, EXECCTRL, execctrl)
        self.set_register(sm, SHIFTCTRL, shiftctrl ^ 1 << 31)  # a change of join empties the FIFOs
        self.set_register(sm, SHIFTCTRL, shiftctrl)
        self.set_register(sm, PINCTRL, pinctrl)
        self.restart_machine(sm, pc)

    def restart_machine(self, sm: int, pc: int) -> None:
        self.write(PIO_BASES[sm >> 2] + 0x2000, 0x10 << (sm & 3))
        self.set_register(sm, INSTR, pc)  # a jmp

    def tx_fifo(self, sm: int) -> int:
        return PIO_BASES[sm >> 2] + 0x10 + 4 * (sm & 3)

    def rx_level(self, sm: int) -> int:
        return int(self.read(PIO_BASES[sm >> 2] + 0x0C) >> 8 * (sm & 3) + 4 & 15)

    def rx_pull(self, sm: int) -> int:
        return int(self.read(self.tx_fifo(sm) + 0x10))

    def give_pin_to_pio(self, sm: int, pin: int, level: int) -> None:
        """Level, then direction, then the function, as both firmwares do."""
        block = self._silicon.blocks[sm >> 2]
        self._silicon.catch_up()
        block.pin_values_changed(level, pin - self.gpio_base[sm >> 2], 1)
        block.pin_directions_changed(1, pin - self.gpio_base[sm >> 2], 1)
        block.check_changed_pins()
        self._set_function(pin, self._silicon.pio_functions[sm >> 2])

    def drive_pin(self, pin: int, level: int) -> None:
        if pin < GPIOS:
            self._silicon.catch_up()
            self.write(_SIO + (0x14 if level else 0x18), 1 << pin)
            self.write(_SIO + 0x24, 1 << pin)
        self._set_function(pin, _FUNCTION_SIO)

    def release_pin(self, pin: int) -> None:
        self._set_function(pin, _FUNCTION_NONE)

    def _set_function(self, pin: int, function: int) -> None:
        if pin < GPIOS:  # the model has no more
            self._silicon.catch_up()
            self.write(_IO_BANK0 + 8 * pin + 4, function)
