"""Pixels to wire bytes, and wire bytes to timed edges."""

from collections.abc import Iterable

from tm18xx_host.errors import UserError
from tm18xx_host.twin.chips import Chip
from tm18xx_host.twin.light import PerChannel, Pixel, each
from tm18xx_host.twin.trace import Trace


def wire_bytes(
    chip: Chip,
    pixels: Iterable[Pixel],
    *,
    order: str | None = None,
    current_ma: PerChannel | None = None,
) -> bytes:
    """One frame: the header, the pixels, and zeros to a whole chip. None is the lowest current."""
    channels = _channels(chip, order)
    body = bytearray(pixel[channel] for pixel in pixels for channel in channels)
    body += bytes(-len(body) % chip.keeps)
    if chip.command:  # or the packet would be taken for a command
        body[:: chip.keeps] = (min(level, chip.command.mark - 1) for level in body[:: chip.keeps])
    codes = _codes(chip, channels, current_ma) if chip.opening.currents else b""
    return chip.opening.build(codes) + body


def command_bytes(
    chip: Chip, chips: int, *, order: str | None = None, current_ma: PerChannel | None = None
) -> bytes:
    """A frame that sets the currents of so many chips, and leaves their levels alone."""
    if not chip.command:
        raise UserError(f"a {chip.name} takes no command packets")
    return chip.command.build(_codes(chip, _channels(chip, order), current_ma)) * chips


def is_command(frame_data: bytes, chip: Chip) -> bool:
    """Whether a frame has command packets, and no others."""
    return chip.command is not None and set(frame_data[:: chip.keeps]) == {chip.command.mark}


def _channels(chip: Chip, order: str | None) -> list[int]:
    return ["RGBW".index(letter) for letter in (order or chip.order).upper()]


def _codes(chip: Chip, channels: list[int], current_ma: PerChannel | None) -> bytes:
    """The current code of each of a chip's outputs."""
    if chip.current is None or current_ma is None:
        return bytes(chip.keeps)
    codes = bytes(chip.current.code(each(current_ma)[channel]) for channel in channels)
    if len(codes) == chip.keeps:
        return codes
    if len(set(codes)) > 1:
        raise UserError(
            f"pixels of {len(codes)} colours move along the {chip.keeps} outputs of a {chip.name}, "
            "so all colours must have the same current"
        )
    return codes[:1] * chip.keeps


def waveform(chip: Chip, frames: Iterable[bytes], *, reset: float | None = None) -> Trace:
    """The line that carries the frames, with a reset before each of them and after the last."""
    gap = chip.reset.low if reset is None else reset
    trace = Trace(chip.idle)
    now = gap
    for data in frames:
        for byte in data:
            for shift in range(7, -1, -1):
                trace.edges.extend((now, now + chip.aim[byte >> shift & 1]))
                now += chip.aim[2]
        now += gap
    trace.end = now
    return trace
