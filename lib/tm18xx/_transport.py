"""What the transports of both firmwares have in common. stubs/interfaces.pyi has their methods.

Who owns a snapshot: the CPU may write the one that `free()` returns, until it passes it to
`send()`. From then on it is DMA's, until DMA has moved on to the other one.

A snapshot that was sent goes through three states:

    queued     it waits for the one on the wire       `pending()` and `busy()`
    sending    DMA reads it for the first time        `busy()`
    latched    the chips show it; under `keep_alive`, DMA goes on reading it
"""

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from interfaces import Owner

    from ._frame import Snapshot
    from ._waveform import Waveform

_UNCOUNTED = const(-1)  # as `_latches_due`: busy() has yet to start the count
_TICKS_MASK = const((1 << 28) - 1)  # both firmwares' ticks wrap at a multiple of this plus 1

# Every open transport. DMA keeps no reference to a buffer: this list keeps the snapshots from the
# collector, even after the user has dropped the strip.
live: "list[BaseTransport]" = []


def exhausted(what: str) -> RuntimeError:
    return RuntimeError(
        "no %s left: deinit() a strip that is not in use, or join strips with strands=" % what
    )


def ms_since(then: int, now: int) -> int:
    return (now - then) & _TICKS_MASK


def vacate_pins(pins: range, replace: bool) -> None:
    """Deinitialise the strips that hold any of these pins, or refuse."""
    for other in live[:]:
        shared = [pin for pin in pins if pin in other.pins]
        if shared and not replace:
            raise ValueError(
                "pin GP%d is in use by another strip: deinit() that one, or pass replace=True"
                % shared[0]
            )
        if shared:
            other.owner.deinit()
            other.close()  # even if a subclass's deinit() has not


class BaseTransport:
    """Two snapshots that take turns on one state machine. With `keep_alive`, each loops until the
    next.

    Nothing is claimed before `open()`, and `close()` frees whatever it got, however far it came.
    If a Ctrl-C cuts `close()` short, it can be called again. Only `open()` allocates, so each
    attribute that changes later is made by then.
    """

    def __init__(
        self, waveform: "Waveform", snapshots: "list[Snapshot]", snapshot_us: int, keep_alive: bool
    ) -> None:
        self.waveform, self.snapshots, self._keep_alive = waveform, snapshots, keep_alive
        self._is_open = False
        # After a send, no wait is longer than the snapshot on the wire and the new one.
        self._longest_ms = 2 * snapshot_us // 1000 + 2
        self._hz = self._tick = self._waited_ms = self._sent_at = 0
        self._latches_due = 0  # how many it takes until the last snapshot has been out once

    def open(self, owner: "Owner", pins: range, state_machine: "int | None") -> None:
        self.owner, self.pins = owner, pins
        live.append(self)
        self._claim(state_machine)
        self._is_open = True

    def is_open(self) -> bool:
        return self._is_open

    def close(self) -> None:
        if self in live:
            self._is_open = False
            self._release()
            live.remove(self)

    def _follow_clock(self) -> None:
        """Neither firmware adjusts PIO when the system clock changes."""
        hz = self._clock()
        if hz != self._hz:
            self._set_divider(hz)
            self._hz = hz

    def _waits_if(self, waiting: bool) -> bool:
        """Returns `waiting`, or raises once a wait has gone on too long.

        Every look at the hardware that may be repeated goes through here, so that it ends.
        """
        # This counts the milliseconds in which it has looked. A flash write that holds up both
        # the CPU and the wire is then no cause for alarm.
        if waiting and self._tick != (tick := self._now()):
            self._tick = tick
            self._waited_ms += 1
            # Frames slow down with the system clock, until the next show().
            if self._waited_ms > ((self._longest_ms + 8) * (self._hz // self._clock() + 1)):
                self._give_up()
        return waiting

    def _give_up(self) -> None:
        raise RuntimeError(
            "the output on GP%d has stopped: other code has probably stopped or taken its state "
            "machine or DMA channel. deinit() the strip, and make a new one" % self.pins[0]
        )

    def pending(self) -> bool:
        return self._queued() and self._waits_if(True)

    def busy(self) -> bool:
        if not self._keep_alive:
            return self._waits_if(self._sending())
        if self._latches_due == _UNCOUNTED:
            if self._queued():
                return self._waits_if(True)
            self._forget_latches()
            long_ago = ms_since(self._sent_at, self._now()) > self._longest_ms
            self._latches_due = 0 if long_ago else 1
        return self._waits_if(self._latches() < self._latches_due)

    def _count_latches(self) -> None:
        # The program pushes a word at each latch. Under `keep_alive`, that is the only sign that a
        # frame has been out once: it takes one word, or two while the old frame is still going.
        # How much is left of a loop of frames cannot be told, so then busy() starts the count.
        while True:
            queued = self._queued()
            self._forget_latches()
            if queued == self._queued():
                break
        if queued and len(self.snapshots[0].bodies) > 1:
            self._latches_due, self._sent_at = _UNCOUNTED, self._now()
        else:
            self._latches_due = 2 if queued else 1

    if TYPE_CHECKING:  # each firmware's part, as far as it is called from here

        def _claim(self, state_machine: int | None) -> None: ...
        def _release(self) -> None: ...
        def _now(self) -> int: ...
        def _clock(self) -> int: ...
        def _set_divider(self, hz: int) -> None: ...
        def _queued(self) -> bool: ...
        def _sending(self) -> bool: ...
        def _latches(self) -> int: ...
        def _forget_latches(self) -> None: ...
