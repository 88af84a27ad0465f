"""Snapshots to the pin, by rp2.DMA and rp2.StateMachine, with no interrupt.

The data channel feeds a snapshot to the FIFO. To repeat, it chains to a second channel, which
starts it again at the address in `_next`: so one store swaps snapshots, and only between two.
Which one is free is read from the hardware, so no Ctrl-C can leave it in doubt.
"""

import gc
import sys
from array import array
from time import ticks_ms as ticks_ms

import machine
import rp2
from micropython import const
from uctypes import addressof

from .._checks import whole
from .._transport import BaseTransport, exhausted, live
from .._waveform import dividers_q8, refusal
from . import claims

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

    from .._frame import Snapshot
    from .._waveform import Rate

_READ_ADDR_TRIG = const(15)  # in words
_NO_MACHINE = const(-1)
_NOTHING = const(0)  # in `_next`, before the first snapshot and after the last: it starts nothing
_SRAM = const(0x2000_0000)

Pin, freq, mem32 = machine.Pin, machine.freq, machine.mem32
clock_hz = freq
_live: "list[Transport]" = live  # type: ignore[assignment]


def gpio(number: int) -> "Any":
    try:
        pin = Pin(number)
    except ValueError:
        return None
    return pin if repr(pin).startswith("Pin(GPIO") else None  # not Wi-Fi's WL_GPIO0


def check(pins: range, state_machine: object) -> None:
    what, needed = ("a pin above 31", (1, 27)) if pins[-1] > 31 else ("tm18xx", (1, 22))
    if sys.implementation.version[:2] < needed:
        raise RuntimeError("%s needs MicroPython %d.%d or later" % ((what,) + needed))
    if state_machine is not None:
        whole("state_machine", state_machine, 0, claims.machines() - 1)


def divider_q8(rate: "Rate", hz: int) -> int:
    for best_q8 in dividers_q8(rate, hz):
        return best_q8
    raise refusal(rate, hz)


class Transport(BaseTransport):
    _now = staticmethod(ticks_ms)
    _clock = staticmethod(freq)
    _id = _NO_MACHINE
    _sm: "Any" = None
    _program: "claims.Program" = []
    _channels: "Any" = ()  # each an rp2.DMA

    def _claim(self, state_machine: "int | None") -> None:
        self._id = _NO_MACHINE
        self._next = array("I", [_NOTHING])
        self._addresses = [addressof(snapshot.data) for snapshot in self.snapshots]
        self._size = len(self.snapshots[0].data)
        if min(self._addresses + [addressof(self._next)]) < _SRAM:
            # A flash write takes PSRAM away from DMA, which would cut the frame.
            raise MemoryError("only PSRAM is left")
        # The firmware shares a program by its identity.
        words = self.waveform.words
        first = [each for each in _live if each.waveform.words == words][0]
        self._program = program = first._program or claims.make_program(words)
        ids = claims.candidates(state_machine, [each._id for each in _live])
        self._claim_channels()
        self._id = claims.claim(ids, program, self.pins)  # last: this one cannot be given back
        self._shiftctrl = claims.register(self._id, claims.SHIFTCTRL)
        self._unload_spare_copies()
        if sys.implementation.version[:2] < (1, 27):
            from .leftovers import stop_leftovers

            stop_leftovers(self._id)
        self._start_machine(program)
        self._set_up_channels()

    def _unload_spare_copies(self) -> None:
        blocks = 0
        for each in _live:
            if each._program is self._program and each._id != _NO_MACHINE:
                blocks |= 1 << (each._id >> 2)
        claims.unload(self._program, blocks)

    def _claim_channels(self) -> None:
        channels = self._channels = []
        collected = False
        while len(channels) < (2 if self._keep_alive else 1):
            # rp2.DMA() claims a channel before it allocates, and loses it if there is no RAM. So
            # take a block first and give it straight back, as a dict does when it is cleared.
            {0: 0}.clear()
            try:
                channels.append(rp2.DMA())
            except OSError:
                if collected:
                    raise exhausted("DMA channel")
                gc.collect()  # closes the channels that other code has dropped
                collected = True
        if not claims.stop_channels(channels):
            raise RuntimeError("a DMA channel does not stop, so the bus is stuck: reset the board")

    def _has_machine(self) -> bool:
        """False once other code has set it up for itself."""
        try:
            return mem32[self._shiftctrl] == claims.OURS
        except MemoryError:  # it is a big integer, so it is not ours
            return False

    def is_open(self) -> bool:
        return self._is_open and self._has_machine()

    def _start_machine(self, program: "claims.Program") -> None:
        level = rp2.PIO.OUT_HIGH if self.waveform.idle else rp2.PIO.OUT_LOW
        program[claims.OUT_INIT] = [level] * len(self.pins)  # set before the pins become PIO's
        self._sm = sm = rp2.StateMachine(self._id)
        sm.init(program, out_base=Pin(self.pins[0]))
        self._follow_clock()
        sm.active(1)
        sm.put(self.waveform.gap)
        while self._waits_if(not sm.rx_fifo()):  # until the program's first gap is over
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
        if self._keep_alive:
            last.config(
                read=addressof(self._next),
                write=claims.channel_register(data.channel, _READ_ADDR_TRIG * 4),
                count=1,
                ctrl=last.pack_ctrl(inc_read=False, **common),
            )

    def _release(self) -> None:
        if not self._program:  # so nothing has been claimed
            return
        claims.stop_channels(self._channels)  # at the least they are disabled
        while self._channels:
            self._channels.pop().close()
        if self._sm and self._has_machine():  # or else the pins may be the other code's too
            self._sm.active(0)
            for pin in self.pins:
                Pin(pin, Pin.OUT, value=self.waveform.idle)
        self._id = _NO_MACHINE
        self._unload_spare_copies()

    def _set_divider(self, hz: int) -> None:
        mem32[claims.register(self._id, claims.CLKDIV)] = divider_q8(self.waveform.rate, hz) << 8

    def _latches(self) -> int:
        return self._sm.rx_fifo()

    def _forget_latches(self) -> None:
        for _ in range(self._sm.rx_fifo()):
            self._sm.get()

    def _queued(self) -> bool:
        address = self._next[0]
        return (
            self._keep_alive
            and address != _NOTHING
            and not 0 < (self._data.read - address) < self._size
        )

    def _sending(self) -> bool:
        # A channel that other code has aborted or disabled is not active, but not done either.
        address, data = self._next[0], self._data
        return data.active() or (address != _NOTHING and data.read != (address + self._size))

    def _look_round(self) -> None:
        """For what other code may have done since the last snapshot."""
        if mem32[self._shiftctrl] != claims.OURS:
            claims.stop_channels(self._channels)  # they would feed the other code's program
            self._give_up()
        if freq() != self._hz:
            self._follow_clock()

    def free(self) -> "Snapshot":
        self._look_round()
        while self._keep_alive and self.pending():
            pass
        return self.snapshots[self._next[0] == self._addresses[0]]

    def send(self, snapshot: "Snapshot") -> None:
        address = self._addresses[self.snapshots.index(snapshot)]
        if self._keep_alive and self._next[0] != _NOTHING:
            self._next[0] = address
        else:
            # One channel cannot queue, but it leaves enough of them for a strip on every machine.
            # Until the trigger the wire is idle, so most turns of this loop are kept short.
            data, before, looks = self._data, self._next[0], 0
            end = before + self._size
            while before and data.read != end:
                looks += 1
                if (looks & 31) == 0:
                    self._waits_if(True)
            # No Ctrl-C comes between these two stores: the firmware looks for one only at a jump.
            self._next[0] = self._registers[_READ_ADDR_TRIG] = address
        self._waited_ms = 0
        if self._keep_alive:
            self._count_latches()

    def finish(self) -> None:
        while self.pending():
            pass
        if self._keep_alive:
            self._next[0] = _NOTHING
        while self._waits_if(self._sending()):
            pass
