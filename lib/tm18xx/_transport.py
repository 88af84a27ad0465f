"""What the transports of both firmwares have in common.

Who owns a frame: the CPU may write the one that `free_frame()` returns, until it passes it to
`send()`. From then on it is DMA's, until DMA has moved on to the other one.

    send(frame)     queue a frame behind the one on the wire
    last_frame()    the last frame sent
    pending()       it still waits for the one before it
    busy()          it has not been latched yet
    finish(frame)   send a frame, wait for its latch, and stop repeating
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ._frame import Frame
    from ._waveform import Waveform

# Every open transport. DMA keeps no reference to a buffer: this list keeps the frames from the
# collector, even after the user has dropped the strip.
live: "list[Any]" = []


def exhausted(what: str) -> RuntimeError:
    return RuntimeError(
        "no %s left: deinit() a strip that is not in use, or join strips with strands=" % what
    )


class BaseTransport:
    """Two frames, taking turns on one state machine. With `repeat`, each goes out until the next.

    Nothing is claimed before `open()`, and `close()` frees whatever it got, however far it came.
    If a Ctrl-C cuts `close()` short, it can be called again.
    """

    def __init__(
        self, pins: range, waveform: "Waveform", frames: "list[Frame]", repeat: bool
    ) -> None:
        self.pins = pins
        self.waveform = waveform
        self.frames = frames
        self.repeat = repeat
        self._sm: "Any" = None
        self._program: "Any" = None
        self._hz = 0
        self._latches_due = 0
        self.closed = False

    def open(self, state_machine: "int | None") -> None:
        for other in live:
            for pin in self.pins:
                if pin in other.pins:
                    raise ValueError(
                        "pin GP%d is in use by another strip: deinit() that one, or soft-reset"
                        % pin
                    )
            if other.waveform.words == self.waveform.words:
                self._program = other._program  # the firmwares share a program by its identity
        self._divider(self.clock_hz())  # refuses a clock before anything is claimed
        live.append(self)
        self._claim(state_machine)

    def close(self) -> None:
        if self in live:
            self.closed = True
            self._release()
            live.remove(self)

    def follow_clock(self) -> None:
        """Neither firmware adjusts PIO when the system clock changes."""
        hz = self.clock_hz()
        if hz != self._hz:
            self._set_divider(hz, self._divider(hz))
            self._hz = hz

    def _divider(self, hz: int) -> int:
        for divider in self.waveform.dividers(hz):
            if self._can_divide(hz, divider):
                return divider
        raise self.waveform.refusal(hz)

    def _count_latches(self) -> None:
        # The program pushes a word at each latch. Under `repeat`, that is the only sign that a
        # frame has been out once: it takes one word, or two while the old frame is still going.
        while True:
            pending = self.pending()
            self._forget_latches()
            if pending == self.pending():
                self._latches_due = 2 if pending else 1
                return

    if TYPE_CHECKING:  # each firmware's part, as far as it is called from here

        @staticmethod
        def clock_hz() -> int: ...
        def pending(self) -> bool: ...
        def _claim(self, state_machine: int | None) -> None: ...
        def _release(self) -> None: ...
        def _can_divide(self, hz: int, divider: int) -> bool: ...
        def _set_divider(self, hz: int, divider: int) -> None: ...
        def _forget_latches(self) -> None: ...
