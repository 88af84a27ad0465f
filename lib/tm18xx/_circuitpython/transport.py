"""Snapshots to the pin, by rp2pio's background writes.

The firmware starts each snapshot from an interrupt. While interrupts are masked, as in a flash
write, the one on the wire still ends with its gap, and then the line rests idle.
"""

import atexit
import sys
from array import array

import microcontroller
from microcontroller import Pin as Pin
from micropython import const
from rp2pio import StateMachine
from supervisor import ticks_ms as ticks_ms

from .._checks import refuse
from .._frame import TRAILER_BYTES
from .._transport import BaseTransport, exhausted, live
from .._waveform import dividers_q8, refusal

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

    from .._frame import Snapshot
    from .._waveform import Rate

_NONE = const(-1)
_REVIVALS = const(8)  # for one snapshot: saving a file takes several flash writes


def gpio(number: int) -> "Any":
    # A Pico W hides the pins of its Wi-Fi chip.
    return getattr(microcontroller.pin, "GPIO%d" % number, None)


def clock_hz() -> int:
    return microcontroller.cpu.frequency


def check(pins: range, state_machine: object) -> None:
    if sys.implementation.version[:3] < (9, 2, 7):
        # Earlier ones garble the first looped write, or hand out state machines wrongly.
        raise RuntimeError("tm18xx needs CircuitPython 9.2.7 or later")
    if state_machine is not None:
        refuse("state_machine", "None on CircuitPython, which chooses it", state_machine)


def divider_q8(rate: "Rate", hz: int) -> int:
    # Given a frequency, the firmware takes the divider below it and then adds 1/256, unless that
    # divider goes into the clock without a remainder.
    hz_q8 = hz << 8
    for each_q8 in dividers_q8(rate, hz):
        if (hz_q8 % each_q8) == 0 or (each_q8 > 256 and (hz_q8 % (each_q8 - 1)) != 0):
            return each_q8
    raise refusal(rate, hz)


class Transport(BaseTransport):
    _now = staticmethod(ticks_ms)
    _clock = staticmethod(clock_hz)
    _sm: "Any" = None

    def _claim(self, state_machine: "int | None") -> None:
        self._sm = None
        self._last = _NONE  # which snapshot was sent last
        self._in_doubt = False  # a Ctrl-C may have come before the firmware had that one
        self._revivals = 0
        # The firmware shares a program by its address.
        words = self.waveform.words = array("H", self.waveform.words)
        alike = [each.waveform.words for each in live if each.waveform.words == words]
        self.waveform.words = alike[0]
        self._words = [memoryview(snapshot.data).cast("I") for snapshot in self.snapshots]
        try:
            # Not `rp2pio.StateMachine(`: a Ctrl-C may come after a method's call, and lose it.
            self._sm = StateMachine(
                self.waveform.words,
                frequency=0,
                first_out_pin=gpio(self.pins[0]),
                out_pin_count=len(self.pins),
                initial_out_pin_state=255 * self.waveform.idle,
                auto_pull=True,
                out_shift_right=False,
            )
        except RuntimeError:  # the firmware has one message for both
            raise exhausted("state machine or PIO program space")
        self._follow_clock()
        self._write_first_gap()
        self._drain()

    def _write_first_gap(self) -> None:
        try:  # the program starts with a gap, and the first write claims the DMA channel
            self._sm.background_write(self._words[0][-TRAILER_BYTES // 4 :], swap=True)
        except OSError:
            raise exhausted("DMA channel")

    def _drain(self) -> None:
        while self._waits_if(self._sm.writing):
            pass

    def _give_up(self) -> None:
        from .bus_errors import revive

        if self._revivals == _REVIVALS or not revive(self._sm):
            super()._give_up()
        self._revivals += 1
        self._waited_ms = 0
        self._write_first_gap()
        self._drain()
        if self._last != _NONE:
            self.send(self.snapshots[self._last])

    def _release(self) -> None:
        if self._sm:
            self._sm.deinit()

    def _set_divider(self, hz: int) -> None:
        hz_q8, wanted_q8 = hz << 8, divider_q8(self.waveform.rate, hz)
        self._sm.frequency = hz_q8 // (wanted_q8 - 1 if hz_q8 % wanted_q8 else wanted_q8)

    def _latches(self) -> int:
        return self._sm.in_waiting

    def _forget_latches(self) -> None:
        self._sm.clear_rxfifo()

    def _queued(self) -> bool:
        return bool(self._sm.pending_write)

    def _sending(self) -> bool:
        return self._sm.writing

    def free(self) -> "Snapshot":
        if microcontroller.cpu.frequency != self._hz:
            self._follow_clock()
        self._revivals = 0
        if self._in_doubt:
            self.send(self.snapshots[self._last])
        while self._sm.pending_write and self._waits_if(True):
            pass
        return self.snapshots[self._last == 0]

    def send(self, snapshot: "Snapshot") -> None:
        sm, index = self._sm, 1 if snapshot is self.snapshots[1] else 0
        while sm.pending_write and self._waits_if(True):  # the firmware would wait without an end
            pass
        self._in_doubt, self._last, self._waited_ms = True, index, 0
        if self._keep_alive:
            sm.background_write(loop=self._words[index], swap=True)
            self._count_latches()
        else:
            sm.background_write(self._words[index], swap=True)
        self._in_doubt = False

    def finish(self) -> None:
        if self._keep_alive and self._last != _NONE:  # only a single write ends a loop
            self._keep_alive, self._in_doubt = False, True
        if self._in_doubt:
            self.send(self.snapshots[self._last])
        self._drain()


def _finish_all() -> None:
    # The firmware resets the pins when code.py ends, in the middle of a frame if need be.
    for transport in live:
        try:
            if transport.is_open():
                transport.finish()  # type: ignore[attr-defined]
        except RuntimeError:
            pass  # its output has stopped, which must not hold up a reload


atexit.register(_finish_all)
