"""Frames to the pin, by rp2.DMA and rp2.StateMachine, with no interrupt.

The data channel feeds a frame to the FIFO. To repeat, it chains to a second channel, which
starts it again at the address in `_next`: so one store swaps frames, and only between two.
Which frame is free is read from the hardware, so no Ctrl-C can leave it in doubt.
"""

import gc
import sys
from array import array

import machine
import rp2
from machine import Pin as Pin
from micropython import const
from uctypes import addressof

from .._transport import BaseTransport, exhausted
from . import claims

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .._frame import Frame

_READ_ADDR_TRIG = const(15)
_SRAM = const(0x2000_0000)


def gpio(number: int) -> "Any":
    """The Pin of a GPIO, or None if there is none."""
    try:
        pin = Pin(number)
    except ValueError:
        return None
    return pin if repr(pin).startswith("Pin(GPIO") else None  # not Wi-Fi's WL_GPIO0


class Transport(BaseTransport):
    clock_hz = staticmethod(machine.freq)
    _id = -1
    _channels: "Any" = ()

    def _claim(self, state_machine: "int | None") -> None:
        claims.require((1, 22), "tm18xx")
        if self.pins[-1] > 31:
            claims.require((1, 27), "a pin above 31")
        self._next = array("I", [0])
        self._addresses = [addressof(frame.data) for frame in self.frames]
        self._size = len(self.frames[0].data)
        if min(self._addresses + [addressof(self._next)]) < _SRAM:
            # A flash write takes PSRAM away from DMA, which would cut the frame.
            raise MemoryError("no internal RAM left, only PSRAM: make strips first")
        program = self._program = self._program or claims.make_program(self.waveform.words)
        ids = claims.candidates(program, state_machine)
        self._claim_channels()
        self._id = claims.claim(ids, program, self.pins)  # last: this one cannot be given back
        if sys.implementation.version[:2] < (1, 27):
            from .leftovers import stop_leftovers

            stop_leftovers(self._id)

        level = rp2.PIO.OUT_HIGH if self.waveform.idle else rp2.PIO.OUT_LOW
        program[-3] = [level] * len(self.pins)  # out_init: set before the pins become PIO's
        self._sm = sm = rp2.StateMachine(self._id)
        sm.init(program, out_base=Pin(self.pins[0]))
        self.follow_clock()
        sm.active(1)
        sm.put(self.waveform.gap)
        sm.get()  # the program's first gap is over
        self._set_up_channels()

    def _claim_channels(self) -> None:
        self._channels = []
        collected = False
        while len(self._channels) < (2 if self.repeat else 1):
            try:
                self._channels.append(rp2.DMA())
            except OSError:
                if collected:
                    raise exhausted("DMA channel")
                gc.collect()  # closes the channels that other code has dropped
                collected = True
        claims.stop_channels([dma.channel for dma in self._channels])

    def _set_up_channels(self) -> None:
        data, last = self._channels[0], self._channels[-1]
        self._data, self._registers = data, data.registers
        # On an RP2350, MicroPython before 1.26 has wrong defaults for chain_to and the ring.
        common = {"inc_write": False, "chain_to": last.channel, "ring_size": 0, "ring_sel": False}
        dreq = (self._id >> 2) * 8 + (self._id & 3)
        data.config(
            write=claims.tx_fifo(self._id),
            count=self._size // 4,
            ctrl=data.pack_ctrl(treq_sel=dreq, bswap=True, **common),
        )
        if self.repeat:
            last.config(
                read=addressof(self._next),
                write=claims.DMA + data.channel * 0x40 + _READ_ADDR_TRIG * 4,
                count=1,
                ctrl=last.pack_ctrl(inc_read=False, **common),
            )
            self._registers[_READ_ADDR_TRIG] = self._next[0] = self._addresses[0]
            self._count_latches()

    def _release(self) -> None:
        claims.stop_channels([dma.channel for dma in self._channels])
        while self._channels:
            self._channels.pop().close()
        if self._sm:
            self._sm.active(0)
            for pin in self.pins:
                Pin(pin, Pin.OUT, value=self.waveform.idle)
        self._id = -1
        if self._program:
            claims.unload(self._program)

    def _can_divide(self, hz: int, divider: int) -> bool:
        return True

    def _set_divider(self, hz: int, divider: int) -> None:
        machine.mem32[claims.register(self._id, claims.CLKDIV)] = divider << 8

    def _forget_latches(self) -> None:
        while self._sm.rx_fifo():
            self._sm.get()

    def pending(self) -> bool:
        return self.repeat and not 0 < self._data.read - self._next[0] < self._size

    def busy(self) -> bool:
        if self.repeat:
            return self._sm.rx_fifo() < self._latches_due
        return self._data.active()

    def last_frame(self) -> "Frame":
        return self.frames[self._next[0] != self._addresses[0]]

    def free_frame(self) -> "Frame":
        while self.pending():
            pass
        return self.frames[self._next[0] == self._addresses[0]]

    def send(self, frame: "Frame") -> None:
        address = self._addresses[frame is self.frames[1]]
        if self.repeat:
            self._next[0] = address
            self._count_latches()
            return
        # One channel cannot queue, but it leaves enough of them for a strip on every machine.
        data, registers = self._data, self._registers
        while data.active():
            pass
        self._next[0] = address
        registers[_READ_ADDR_TRIG] = address

    def finish(self, frame: "Frame") -> None:
        self.send(frame)
        self.free_frame()
        self._next[0], self.repeat = 0, False  # a trigger with 0 starts nothing
        while self._data.active():
            pass
