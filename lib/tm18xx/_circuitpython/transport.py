"""Frames to the pin, by rp2pio's background writes.

The firmware starts each frame from an interrupt. While interrupts are masked, as in a flash
write, the frame on the wire still ends with its gap, and then the line rests idle.
"""

import atexit
import sys
from array import array

import microcontroller
import rp2pio
from microcontroller import Pin as Pin

from .._checks import refuse
from .._frame import TRAILER_BYTES
from .._transport import BaseTransport, exhausted, live

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .._frame import Frame


def gpio(number: int) -> "Any":
    """The Pin of a GPIO, or None if there is none. A Pico W hides those of its Wi-Fi chip."""
    return getattr(microcontroller.pin, "GPIO%d" % number, None)


def _finish_all() -> None:
    # The firmware resets the pins when code.py ends, in the middle of a frame if need be.
    for transport in live:
        if transport.repeat:
            transport.finish(transport.last_frame())
        while transport._sm.writing:
            pass


atexit.register(_finish_all)


class Transport(BaseTransport):
    _last = 0  # which frame was sent last
    _in_doubt = False  # a Ctrl-C may have come before the firmware had that frame

    @staticmethod
    def clock_hz() -> int:
        return microcontroller.cpu.frequency

    def _claim(self, state_machine: "int | None") -> None:
        if sys.implementation.version[:3] < (9, 2, 7):
            # Earlier ones garble the first looped write, or hand out state machines wrongly.
            raise RuntimeError("tm18xx needs CircuitPython 9.2.7 or later")
        if state_machine is not None:
            refuse("state_machine", "None on CircuitPython, which chooses it", state_machine)
        self._program = self._program or array("H", self.waveform.words)
        self._words = [memoryview(frame.data).cast("I") for frame in self.frames]
        try:
            self._sm = rp2pio.StateMachine(
                self._program,
                frequency=0,
                first_out_pin=gpio(self.pins[0]),
                out_pin_count=len(self.pins),
                initial_out_pin_state=255 * self.waveform.idle,
                auto_pull=True,
                out_shift_right=False,
            )
        except RuntimeError:  # the firmware has one message for both
            raise exhausted("state machine or PIO program space")
        self.follow_clock()
        try:  # the program starts with a gap, and the first write claims the DMA channel
            self._sm.background_write(self._words[0][-TRAILER_BYTES // 4 :], swap=True)
        except OSError:
            raise exhausted("DMA channel")
        while self._sm.writing:
            pass
        if self.repeat:
            self.send(self.frames[0])

    def _release(self) -> None:
        if self._sm:
            self._sm.deinit()

    # Given a frequency, the firmware takes the divider below it and then adds 1/256, unless that
    # divider goes into the clock without a remainder.

    def _can_divide(self, hz: int, divider: int) -> bool:
        return 256 * hz % divider == 0 or (divider > 256 and 256 * hz % (divider - 1) != 0)

    def _set_divider(self, hz: int, divider: int) -> None:
        self._sm.frequency = 256 * hz // (divider - 1 if 256 * hz % divider else divider)

    def _forget_latches(self) -> None:
        self._sm.clear_rxfifo()

    def pending(self) -> bool:
        return bool(self._sm.pending_write)

    def busy(self) -> bool:
        if self.repeat:
            return self._sm.in_waiting < self._latches_due
        return self._sm.writing

    def last_frame(self) -> "Frame":
        return self.frames[self._last]

    def free_frame(self) -> "Frame":
        if self._in_doubt:
            self.send(self.last_frame())
        sm = self._sm
        while sm.pending_write:
            pass
        return self.frames[1 - self._last]

    def send(self, frame: "Frame") -> None:
        self._in_doubt = True
        self._last = index = int(frame is self.frames[1])
        if self.repeat:
            self._sm.background_write(loop=self._words[index], swap=True)
            self._count_latches()
        else:
            self._sm.background_write(self._words[index], swap=True)
        self._in_doubt = False

    def finish(self, frame: "Frame") -> None:
        self.repeat = False
        self.send(frame)
        while self._sm.writing:
            pass
