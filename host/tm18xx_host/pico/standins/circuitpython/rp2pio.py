"""rp2pio.StateMachine, for output by background writes of words."""

import errno
from collections.abc import Sequence
from typing import Any

from tm18xx_host.pico.arguments import as_int
from tm18xx_host.pico.sdk import CLKDIV
from tm18xx_host.pico.silicon import DMA_BASE
from tm18xx_host.pico.standins import current

_INTE0 = DMA_BASE + 0x404

_pico = current()
_sdk = _pico.sdk
_dma = _pico.silicon.mcu.dma
_microcontroller = _pico.importer.load("microcontroller")
_live: list["StateMachine"] = []


class StateMachine:
    def __init__(
        self,
        program: Sequence[int],
        frequency: int,
        *,
        first_out_pin: Any = None,
        out_pin_count: int = 1,
        initial_out_pin_state: int = 0,
        auto_pull: bool = False,
        out_shift_right: bool = True,
        **others: object,
    ) -> None:
        if others or first_out_pin is None:
            _pico.refuse(f"rp2pio.StateMachine with {', '.join(others) or 'no first_out_pin'}")
        first, frequency = _microcontroller._number_of(first_out_pin), as_int(frequency)
        numbers = range(first, first + as_int(out_pin_count))
        self._pins = [getattr(_microcontroller.pin, f"GPIO{number}") for number in numbers]
        for pin in self._pins:
            _microcontroller._check_free(pin)
        self._program = program
        self._id, self._offset = self._claim()
        self._channel: int | None = None
        self._queue: list[Any] = []
        self._loop: Any = None
        self._pending, self._completed = 0, False
        _live.append(self)

        execctrl = self._offset + len(program) - 1 << 12 | self._offset << 7
        shiftctrl = out_shift_right << 19 | auto_pull << 17
        pinctrl = (out_pin_count << 20) | (first & 31)
        _sdk.init_machine(self._id, self._offset, execctrl, shiftctrl, pinctrl)
        for bit, pin in enumerate(self._pins):
            pin._claimed = True
            _sdk.give_pin_to_pio(self._id, pin._number, initial_out_pin_state >> bit & 1)
        self.frequency = frequency
        _sdk.enable(self._id, True)

    def _sharers(self) -> list["StateMachine"]:
        return [other for other in _live if other._program is self._program]

    def _claim(self) -> tuple[int, int]:
        for other in sorted(self._sharers(), key=lambda other: other._id):
            if (sm := _sdk.free_machine(other._id >> 2)) is not None:
                _sdk.machines.add(sm)
                return sm, other._offset
        if claim := _sdk.claim_with_program(self._program):
            return claim
        raise RuntimeError("All state machines in use")

    def _set_frequency(self, frequency: int) -> None:
        clock = 256 * _pico.silicon.hz
        divider = clock // (as_int(frequency) or _pico.silicon.hz)
        _sdk.set_register(self._id, CLKDIV, divider + bool(clock % divider) << 8)

    frequency = property(fset=_set_frequency)

    def background_write(self, once: Any = None, *, loop: Any = None, swap: bool = False) -> None:
        first = self._channel is None
        if first:
            self._channel = _sdk.claim_channel()
            if self._channel is None:
                raise OSError(errno.EIO)
            dreq = 8 * (self._id >> 2) + (self._id & 3)
            _enable_interrupt(self._channel, True)
            self._set(0x04, _sdk.tx_fifo(self._id))
            self._set(0x10, swap << 22 | dreq << 15 | self._channel << 11 | 0b11001)
        while self.pending_write:
            pass
        self._queue = [buffer for buffer in (once, loop) if buffer is not None]
        self._loop = loop
        pending = self._pending = len(self._queue)
        if first or self._completed:
            self._start_next()
        if first:  # the firmware counts this one only when it ends
            self._pending = pending

    def _set(self, offset: int, value: int) -> None:
        assert self._channel is not None
        _sdk.write(DMA_BASE + 0x40 * self._channel + offset, value)

    def _start_next(self) -> None:
        buffer = self._queue.pop(0) if self._queue else self._loop
        self._completed = buffer is None
        self._pending = len(self._queue)
        if buffer is not None:
            self._set(0x08, len(buffer))
            self._set(0x3C, _pico.memory.address_of(buffer))

    @property
    def pending_write(self) -> int:
        _pico.poll()
        return self._pending

    @property
    def writing(self) -> bool:
        _pico.poll()
        return not self._completed

    @property
    def in_waiting(self) -> int:
        _pico.poll()
        return _sdk.rx_level(self._id)

    def clear_rxfifo(self) -> None:
        for _ in range(self.in_waiting):
            _sdk.rx_pull(self._id)

    def stop_background_write(self) -> None:
        if self._channel is not None:
            _enable_interrupt(self._channel, False)
            _dma.channels[self._channel].abort()
            _sdk.channels.remove(self._channel)
        self._channel, self._pending = None, 0

    def restart(self) -> None:
        _sdk.enable(self._id, False)
        _sdk.restart_machine(self._id, self._offset)
        _sdk.enable(self._id, True)

    def deinit(self) -> None:
        if self not in _live:
            return
        _sdk.enable(self._id, False)
        _live.remove(self)
        self.stop_background_write()
        _sdk.machines.remove(self._id)
        if not any(other._id >> 2 == self._id >> 2 for other in self._sharers()):
            _sdk.remove_program(self._id >> 2, self._offset, len(self._program))
        for pin in self._pins:
            pin._claimed = False
            _sdk.release_pin(pin._number)


def _enable_interrupt(channel: int, on: bool) -> None:
    _sdk.write(_INTE0, _sdk.read(_INTE0) & ~(1 << channel) | on << channel)


def _on_dma_interrupt() -> None:
    if not _microcontroller._interrupts.masked:
        raised, _dma.int_raw = _dma.int_raw, 0
        for machine in _live:
            if machine._channel is not None and raised >> machine._channel & 1:
                machine._start_next()


def _reset() -> None:
    for machine in list(_live):
        machine.deinit()


_dma.check_interrupts = _microcontroller._interrupts.handler = _on_dma_interrupt
_pico.on_reset.insert(0, _reset)  # after every atexit handler
