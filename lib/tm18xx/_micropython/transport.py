"""Snapshots to the pin, by rp2.DMA and rp2.StateMachine, with no interrupt.

The data channel feeds a snapshot to the FIFO. To repeat, it chains to a second channel, which
starts it again at the address in `_next`: so one store swaps snapshots, and only between two.
Which one is free is read from the hardware, so no Ctrl-C can leave it in doubt.
"""

import gc
import sys
from array import array
from time import ticks_ms as ticks_ms

import rp2
from machine import Pin as Pin
from machine import freq, mem32
from micropython import const
from uctypes import addressof

from .._checks import whole
from .._transport import BaseTransport, exhausted, live
from .._waveform import dividers, refusal
from . import claims

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .._frame import Snapshot
    from .._record import Rate

_READ_ADDR_TRIG = const(15)  # in words
_SRAM = const(0x2000_0000)

clock_hz = freq


def gpio(number: int) -> "Any":
    try:
        pin = Pin(number)
    except ValueError:
        return None
    return pin if repr(pin).startswith("Pin(GPIO") else None  # not Wi-Fi's WL_GPIO0


def check(pins: range, state_machine: object) -> "int | None":
    what, needed = ("a pin above 31", (1, 27)) if pins[-1] > 31 else ("tm18xx", (1, 22))
    if sys.implementation.version[:2] < needed:
        raise RuntimeError("%s needs MicroPython %d.%d or later" % ((what,) + needed))
    if state_machine is None:
        return None
    return whole("state_machine", state_machine, 0, claims.machines() - 1)


def divider_for(rate: "Rate", hz: int) -> int:
    for divider in dividers(rate, hz):
        return divider
    raise refusal(rate, hz)


class Transport(BaseTransport):
    _now = staticmethod(ticks_ms)
    _clock = staticmethod(freq)
    _id = -1
    _sm: "Any" = None
    _program: "claims.Program | None" = None
    _channels: "Any" = ()  # each an rp2.DMA

    def _claim(self, state_machine: "int | None") -> None:
        self._next = array("I", [0])
        self._addresses = [addressof(snapshot.data) for snapshot in self.snapshots]
        self._size = len(self.snapshots[0].data)
        if min(self._addresses + [addressof(self._next)]) < _SRAM:
            # A flash write takes PSRAM away from DMA, which would cut the frame.
            raise MemoryError("no internal RAM left, only PSRAM: make strips first")
        # The firmware shares a program by its identity.
        program = self._alike()[0]._program or claims.make_program(self.waveform.words)
        self._program = program
        ids = claims.candidates(state_machine)
        self._claim_channels()
        self._id = claims.claim(ids, program, self.pins)  # last: this one cannot be given back
        self._unload_spare_copies()
        if sys.implementation.version[:2] < (1, 27):
            from .leftovers import stop_leftovers

            stop_leftovers(self._id)
        self._start_machine(program)
        self._set_up_channels()

    def _alike(self) -> "list[Transport]":
        words = self.waveform.words
        return [each for each in live if each.waveform.words == words]  # type: ignore[misc]

    def _unload_spare_copies(self) -> None:
        if self._program:
            claims.unload(self._program, [each._id for each in self._alike()])

    def _claim_channels(self) -> None:
        channels = self._channels = []
        collected = False
        while len(channels) < (2 if self.repeat else 1):
            try:
                channels.append(rp2.DMA())
            except OSError:
                if collected:
                    raise exhausted("DMA channel")
                gc.collect()  # closes the channels that other code has dropped
                collected = True
        claims.stop_channels([dma.channel for dma in channels])

    def _start_machine(self, program: "claims.Program") -> None:
        level = rp2.PIO.OUT_HIGH if self.waveform.idle else rp2.PIO.OUT_LOW
        program[claims.OUT_INIT] = [level] * len(self.pins)  # set before the pins become PIO's
        self._sm = sm = rp2.StateMachine(self._id)
        sm.init(program, out_base=Pin(self.pins[0]))
        self._follow_clock()
        sm.active(1)
        sm.put(self.waveform.gap)
        while self._still(not sm.rx_fifo()):  # until the program's first gap is over
            pass

    def _set_up_channels(self) -> None:
        data, last = self._channels[0], self._channels[-1]
        self._data, self._registers = data, data.registers
        # On an RP2350, MicroPython before 1.26 has wrong defaults for chain_to and the ring.
        common = {"inc_write": False, "chain_to": last.channel, "ring_size": 0, "ring_sel": False}
        data.config(
            write=claims.tx_fifo(self._id),
            count=self._size // 4,
            ctrl=data.pack_ctrl(treq_sel=claims.tx_dreq(self._id), bswap=True, **common),
        )
        if self.repeat:
            last.config(
                read=addressof(self._next),
                write=claims.channel_register(data.channel, _READ_ADDR_TRIG * 4),
                count=1,
                ctrl=last.pack_ctrl(inc_read=False, **common),
            )

    def _release(self) -> None:
        try:
            claims.stop_channels([dma.channel for dma in self._channels])
        except RuntimeError:
            pass  # they are disabled, and the rest can still be freed
        while self._channels:
            self._channels.pop().close()
        if self._sm:
            self._sm.active(0)
            for pin in self.pins:
                Pin(pin, Pin.OUT, value=self.waveform.idle)
        self._id = -1
        self._unload_spare_copies()

    def _set_divider(self, hz: int) -> None:
        mem32[claims.register(self._id, claims.CLKDIV)] = divider_for(self.waveform.rate, hz) << 8

    def _latches(self) -> int:
        return self._sm.rx_fifo()

    def _forget_latches(self) -> None:
        for _ in range(self._sm.rx_fifo()):
            self._sm.get()

    def _queued(self) -> bool:
        address = self._next[0]
        return self.repeat and address != 0 and not 0 < self._data.read - address < self._size

    def _sending(self) -> bool:
        # A channel that other code has aborted or disabled is not active, but not done either.
        address, data = self._next[0], self._data
        return data.active() or (address != 0 and data.read != address + self._size)

    def last(self) -> "Snapshot":
        return self.snapshots[self._next[0] != self._addresses[0]]

    def free(self) -> "Snapshot":
        self._follow_clock()
        while self.repeat and self.pending():
            pass
        return self.snapshots[self._next[0] == self._addresses[0]]

    def send(self, snapshot: "Snapshot") -> None:
        address = self._addresses[snapshot is self.snapshots[1]]
        if self.repeat and self._next[0]:
            self._next[0] = address
        else:
            # One channel cannot queue, but it leaves enough of them for a strip on every machine.
            # Until the trigger the wire is idle, so most turns of this loop are kept short.
            data, before, looks = self._data, self._next[0], 0
            end = before + self._size
            while before and data.read != end:
                looks += 1
                if not looks & 31:
                    self._still(True)
            # No Ctrl-C comes between these two stores: the firmware looks for one only at a jump.
            self._next[0] = self._registers[_READ_ADDR_TRIG] = address
        self._waited_ms = 0
        if self.repeat:
            self._count_latches()

    def finish(self) -> None:
        while self.pending():
            pass
        if self.repeat:
            self._next[0] = 0  # a trigger with 0 starts nothing
        while self._still(self._sending()):
            pass
