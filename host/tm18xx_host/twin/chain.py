"""A chain of chips: what the LEDs show for what the line carried."""

from dataclasses import dataclass

from tm18xx_host.twin.chips import MS, Chip
from tm18xx_host.twin.decoder import Frame
from tm18xx_host.twin.faults import header_fault

# OUTW, OUTR, OUTG and OUTB in the ten states of the TM1814's own pattern.
_OWN_PATTERN = ("0100", "0010", "0001", "1000", "0110", "0011", "0100", "1100", "1010", "1001")
_OWN_STEP = 500 * MS  # assumed: the datasheet does not say how long a state lasts


@dataclass(frozen=True)
class Latch:
    """The outputs of every chip, from `time` until the next latch."""

    time: float
    outputs: bytes
    currents_ma: tuple[float, ...] = ()  # TM1814: one for each output of a chip
    own_pattern: bool = False


def currents_ma(header: bytes) -> tuple[float, ...]:
    """The currents that C1 sets, in the order of the wire."""
    return tuple(6.5 + 0.5 * code for code in header[:4])


def to_pixels(outputs: bytes, order: str) -> list[tuple[int, ...]]:
    """Wire bytes as (r, g, b) or (r, g, b, w). Bytes short of a pixel are left out."""
    channels = [outputs[order.index(c) :: len(order)] for c in "RGBW" if c in order]
    return list(zip(*channels, strict=False))


class Chain:
    """`length` chips, each wired to the one before, powered up at time `start`."""

    def __init__(self, chip: Chip, length: int, start: float = 0.0) -> None:
        self.chip = chip
        self.latches: list[Latch] = []
        self._outputs = [bytes(chip.keeps)] * length
        self._own_due = start + chip.silence
        self._own_state = 0

    def hear(self, frame: Frame) -> None:
        """Pass a frame down the chain, and latch it if a reset follows."""
        chip = self.chip
        self.idle_until(frame.start)
        self._own_due, self._own_state = frame.end + chip.silence, 0
        if frame.cut_start or frame.cut_end or frame.bits < 8 * chip.header:
            return
        header, forwarded = frame.data[: chip.header], memoryview(frame.data)[chip.header :]
        if header and header_fault(header):
            return  # every chip gets the same C1 and C2, and every chip turns them down
        for index in range(min(len(self._outputs), len(forwarded) // chip.keeps)):
            kept, forwarded = forwarded[: chip.keeps], forwarded[chip.keeps :]
            self._outputs[index] = bytes(kept)
        time = frame.end + min(frame.gap, chip.reset.low)
        self.latches.append(Latch(time, b"".join(self._outputs), currents_ma(header)))

    def idle_until(self, time: float) -> None:
        """Let time pass with no data."""
        while self._own_due <= time:
            state = _OWN_PATTERN[self._own_state % len(_OWN_PATTERN)]
            self._outputs = [bytes(255 * int(on) for on in state)] * len(self._outputs)
            self.latches.append(Latch(self._own_due, b"".join(self._outputs), own_pattern=True))
            self._own_state += 1
            self._own_due += _OWN_STEP
