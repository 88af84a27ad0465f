"""A chain of chips: what the LEDs show and draw for what the line carried."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import cycle
from math import inf
from operator import mul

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


@dataclass(frozen=True)
class Draw:
    """What the LEDs draw, as the mean over a PWM period, from `time` until the next draw."""

    time: float
    ma: float
    currents_ma: tuple[tuple[float, ...], ...] = ()  # where they can be set: each chip's
    own_pattern: bool = False


def currents_ma(chip: Chip, codes: Iterable[int]) -> tuple[float, ...]:
    """What current codes mean. Nothing, to a chip whose current cannot be set."""
    return tuple(map(chip.current.ma, codes)) if chip.current else ()


def to_pixels(outputs: bytes, order: str) -> list[tuple[int, ...]]:
    """Wire bytes as (r, g, b) or (r, g, b, w). Bytes short of a pixel are left out."""
    channels = [outputs[order.index(c) :: len(order)] for c in "RGBW" if c in order]
    return list(zip(*channels, strict=False))


class Chain:
    """`length` chips, each wired to the one before, powered up at time `start`.

    Where the chips' current cannot be set, `channel_ma` is what an output draws at level 255: one
    figure for each colour of a pixel, in wire order. The default is the chip's usual current.
    Levels and currents both change at the reset.
    """

    def __init__(
        self, chip: Chip, length: int, start: float = 0.0, *, channel_ma: Sequence[float] = ()
    ) -> None:
        self.chip = chip
        self.latches: list[Latch] = []  # one for each picture: a frame of commands is none
        self.draws: list[Draw] = []  # one for each change, whether of levels or of currents
        self.test_bit_set = False  # by any command or mode so far
        self.currents_ma = [currents_ma(chip, bytes(chip.keeps))] * length  # of each chip
        self._outputs = [bytes(chip.keeps)] * length
        self._channel_ma = channel_ma or (chip.channel_ma,)
        self._drawn: object = None  # the outputs and currents of the last draw
        self._own_due = start + chip.silence
        self._own_state = 0

    @property
    def peak_ma(self) -> float:
        """The most among `draws`, which a `Supply` empties, but for the chips' own pattern."""
        return max((draw.ma for draw in self.draws if not draw.own_pattern), default=0.0)

    def hear(self, frame: Frame) -> None:
        """Pass a frame down the chain, and latch it if a reset follows."""
        chip = self.chip
        self.idle_until(frame.start)
        self._own_due, self._own_state = frame.end + chip.silence, 0
        if frame.cut_start or frame.cut_end:
            return
        self.test_bit_set |= chip.opening.sets_test_mode(frame.data)
        if not chip.opening.is_obeyed(frame.data, chip.current):
            return  # every chip gets the same header, and every chip turns it down
        if codes := chip.opening.codes(frame.data):
            self.currents_ma = [currents_ma(chip, codes)] * len(self._outputs)
        for index, packet in enumerate(chip.packets(frame.data)[: len(self._outputs)]):
            if chip.command and packet[0] == chip.command.mark:
                self.currents_ma[index] = currents_ma(chip, chip.command.codes(packet))
                self.test_bit_set |= chip.command.sets_test_mode(packet)
            else:
                self._outputs[index] = packet
        time = frame.end + min(frame.gap, chip.reset.low)
        self._record_draw(time, own_pattern=False)
        if not is_command(frame.data, chip):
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
            self._record_draw(self._own_due, own_pattern=True)
            self._own_state += 1
            self._own_due += _OWN_STEP if self.chip.own_pattern else inf

    def _record_draw(self, time: float, *, own_pattern: bool) -> None:
        outputs = b"".join(self._outputs)
        currents = tuple(self.currents_ma) if self.chip.current else ()
        if (outputs, currents, own_pattern) == self._drawn:
            return
        self._drawn = (outputs, currents, own_pattern)
        full_ma = [ma for of_chip in currents for ma in of_chip] or cycle(self._channel_ma)
        self.draws.append(Draw(time, sum(map(mul, outputs, full_ma)) / 255, currents, own_pattern))


class Supply:
    """What the strands of one strip draw together."""

    def __init__(self, chains: Sequence[Chain]) -> None:
        self._chains = chains
        self._latest = [Draw(-inf, 0.0)] * len(chains)

    def take(self) -> list[Draw]:
        """Take the new draws off the chains, and sum them. The sums have no `currents_ma`.

        Frames that are sent side by side end within a pulse of each other, and count as one change.
        """
        changes = [(draw, at) for at, strand in enumerate(self._chains) for draw in strand.draws]
        for strand in self._chains:
            strand.draws.clear()
        sums: list[Draw] = []
        for draw, at in sorted(changes, key=lambda change: change[0].time):
            self._latest[at] = draw
            if sums and draw.time - sums[-1].time <= self._chains[at].chip.one.high:
                sums.pop()
            ma = sum(latest.ma for latest in self._latest)
            own_pattern = any(latest.own_pattern for latest in self._latest)
            sums.append(Draw(draw.time, ma, own_pattern=own_pattern))
        return sums
