"""What is wrong with a decoded frame, in words."""

from collections.abc import Iterator
from math import inf

from tm18xx_host.twin.chips import MS, US, Chip, Window
from tm18xx_host.twin.decoder import Frame, Span, windows

# From which time on each is used, its size, its name, and its decimals.
_TIME_UNITS = ((1e9, 1e9, "s", 3), (MS, MS, "ms", 3), (4 * US, US, "us", 1), (-inf, 1, "ns", 0))


def show_time(time: float) -> str:
    """One time to four figures, in a unit that suits it."""
    size, unit, _ = next(each[1:] for each in _TIME_UNITS if time >= each[0])
    return f"{float(f'{time / size:.4g}'):g} {unit}"


def show_rate(hz: float, figures: int = 4) -> str:
    """In a unit that suits it, such as "24 MHz" or "50 Hz"."""
    hz = float(f"{hz:.{figures}g}")
    size, unit = next((u for u in ((1e9, "G"), (1e6, "M"), (1e3, "k")) if hz >= u[0]), (1, ""))
    return f"{hz / size:g} {unit}Hz"


def show_times(times: Span | Window) -> str:
    """A range of times in a unit that suits it, such as "368-376 ns" or ">= 200 us"."""
    scale = times.low if times.high == inf else times.high
    size, unit, digits = next(each[1:] for each in _TIME_UNITS if scale >= each[0])
    low, high = (f"{round(time / size, digits):g}" for time in (times.low, times.high))
    if times.high == inf:
        return f">= {low} {unit}"
    if isinstance(times, Window) and times.low == 0:
        return f"<= {high} {unit}"
    return f"{low} {unit}" if low == high else f"{low}-{high} {unit}"


def valid_header(frame: Frame, chip: Chip) -> bytes:
    """A frame's header. Empty if the chip has none, or if it is cut short or turned down."""
    header = frame.data[: chip.header]
    return header if chip.opening.is_obeyed(header, chip.current) else b""


def placed_faults(frame: Frame, chip: Chip) -> Iterator[tuple[range, str]]:
    """Faults in a frame's data, each with the bits that it is in, if the frame starts where it
    seems to.
    """
    if len(frame.data) >= chip.header and (fault := chip.opening.fault(frame.data, chip.current)):
        yield range(8 * chip.header), fault
    size = 8 * chip.keeps
    for index, packet in enumerate(chip.packets(frame.data) if chip.command else ()):
        if chip.command and chip.command.sets_test_mode(packet):
            first, mark = 8 * chip.header + size * index, chip.command.mark
            yield (
                range(first, first + size),
                f"a packet that starts with {mark:02x} is a command, and one has the test bit "
                f"set: a pixel's first byte must stop at {mark - 1}",
            )
    body = frame.bits - 8 * chip.header
    if not frame.cut_end and (body <= 0 or body % size):
        after = f" after {chip.opening}" if chip.header else ""
        yield (
            range(frame.bits - body % size if body > 0 else 0, frame.bits),
            f"the frame ends inside a chip: {frame.bits} bit{'s' * (frame.bits != 1)}, and a "
            f"{chip.name} keeps {size}{after}",
        )


def data_faults(frame: Frame, chip: Chip) -> list[str]:
    """Faults in the bits of a frame. A frame is not blamed for what the trace cut off."""
    faults = () if frame.cut_start else placed_faults(frame, chip)
    return list(dict.fromkeys(fault for _, fault in faults))


def timing_faults(times: dict[str, Span], chip: Chip) -> list[str]:
    """The measured times that leave their windows."""
    allowed = windows(chip)
    return [
        f"{name} of {show_times(span)} is outside {show_times(allowed[name])}"
        for name, span in times.items()
        if not span.within(allowed[name])
    ]
