"""A chain of chips: what the LEDs show for what the line carried."""

from collections.abc import Iterable
from dataclasses import dataclass
from math import inf

from tm18xx_host.twin.chips import MS, Chip
from tm18xx_host.twin.decoder import Frame
from tm18xx_host.twin.encoder import is_command

_OWN_STEP = 500 * MS  # assumed: the datasheet does not say how long a state lasts


@dataclass(frozen=True)
class Latch:
    """The outputs of every chip, from `time` until the next latch."""

    time: float
    outputs: bytes
    currents_ma: tuple[float, ...] = ()  # where they can be set: the first chip's, in wire order
    own_pattern: bool = False


def currents_ma(chip: Chip, codes: Iterable[int]) -> tuple[float, ...]:
    """What current codes mean. Nothing, to a chip whose current cannot be set."""
    return tuple(map(chip.current.ma, codes)) if chip.current else ()


def to_pixels(outputs: bytes, order: str) -> list[tuple[int, ...]]:
    """Wire bytes as (r, g, b) or (r, g, b, w). Bytes short of a pixel are left out."""
    channels = [outputs[order.index(c) :: len(order)] for c in "RGBW" if c in order]
    return list(zip(*channels, strict=False))


class Chain:
    """`length` chips, each wired to the one before, powered up at time `start`."""

    def __init__(self, chip: Chip, length: int, start: float = 0.0) -> None:
        self.chip = chip
        self.latches: list[Latch] = []
        self.currents_ma = [currents_ma(chip, bytes(chip.keeps))] * length  # of each chip
        self._outputs = [bytes(chip.keeps)] * length
        self._own_due = start + chip.silence
        self._own_state = 0

    def hear(self, frame: Frame) -> None:
        """Pass a frame down the chain, and latch it if a reset follows."""
        chip = self.chip
        self.idle_until(frame.start)
        self._own_due, self._own_state = frame.end + chip.silence, 0
        if frame.cut_start or frame.cut_end:
            return
        if not chip.opening.is_obeyed(frame.data, chip.current):
            return  # every chip gets the same header, and every chip turns it down
        if codes := chip.opening.codes(frame.data):
            self.currents_ma = [currents_ma(chip, codes)] * len(self._outputs)
        for index, packet in enumerate(chip.packets(frame.data)[: len(self._outputs)]):
            if chip.command and packet[0] == chip.command.mark:
                self.currents_ma[index] = currents_ma(chip, chip.command.codes(packet))
            else:
                self._outputs[index] = packet
        if not is_command(frame.data, chip):
            time = frame.end + min(frame.gap, chip.reset.low)
            currents = next(iter(self.currents_ma), ())
            self.latches.append(Latch(time, b"".join(self._outputs), currents))

    def idle_until(self, time: float) -> None:
        """Let time pass with no data. A pattern that no sheet describes is one dark state."""
        states = self.chip.own_pattern or ("",)
        while self._own_due <= time:
            lit = states[self._own_state % len(states)]
            outputs = bytes(255 * (letter in lit) for letter in self.chip.order)
            self._outputs = [outputs] * len(self._outputs)
            self.latches.append(Latch(self._own_due, b"".join(self._outputs), own_pattern=True))
            self._own_state += 1
            self._own_due += _OWN_STEP if self.chip.own_pattern else inf
