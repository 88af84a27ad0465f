"""What is wrong with a decoded frame, in words."""

from math import inf

from tm18xx_host.twin.chips import MS, US, Chip, Window
from tm18xx_host.twin.decoder import Frame, Span, windows


def show_times(times: Span | Window) -> str:
    """A range of times in a unit that suits it, such as "368-376 ns" or ">= 200 us"."""
    scale = times.low if times.high == inf else times.high
    size, unit = (MS, "ms") if scale >= MS else (US, "us") if scale >= 4 * US else (1, "ns")
    digits = {"ms": 3, "us": 1, "ns": 0}[unit]
    low, high = (f"{round(time / size, digits):g}" for time in (times.low, times.high))
    if times.high == inf:
        return f">= {low} {unit}"
    if isinstance(times, Window) and times.low == 0:
        return f"<= {high} {unit}"
    return f"{low} {unit}" if low == high else f"{low}-{high} {unit}"


def header_fault(header: bytes) -> str | None:
    """Why a TM1814 would turn down these eight bytes of C1 and C2, if it would."""
    c1, c2 = header[:4], header[4:8]
    if bytes(code ^ 0xFF for code in c1) != c2:
        return f"C2 ({c2.hex()}) is not the complement of C1 ({c1.hex()})"
    if max(c1) > 0x3F:
        return f"C1 ({c1.hex()}) has one of the top two bits of a byte set"
    return None


def valid_header(frame: Frame, chip: Chip) -> bytes:
    """A frame's C1 and C2. Empty if the chip has none, or if they are cut short or wrong."""
    header = frame.data[: chip.header]
    return header if 0 < chip.header == len(header) and not header_fault(header) else b""


def data_faults(frame: Frame, chip: Chip) -> list[str]:
    """Faults in the bits of a frame. A frame is not blamed for what the trace cut off."""
    if frame.cut_start:
        return []
    faults = []
    if chip.header and len(frame.data) >= chip.header and (fault := header_fault(frame.data)):
        faults.append(fault)
    body = frame.bits - 8 * chip.header
    if not frame.cut_end and (body <= 0 or body % (8 * chip.keeps)):
        after = " after C1 and C2" if chip.header else ""
        faults.append(
            f"the frame ends inside a chip: {frame.bits} bits, and a {chip.name} keeps "
            f"{8 * chip.keeps}{after}"
        )
    return faults


def timing_faults(times: dict[str, Span], chip: Chip) -> list[str]:
    """The measured times that leave their windows."""
    allowed = windows(chip)
    return [
        f"{name} of {show_times(span)} is outside {show_times(allowed[name])}"
        for name, span in times.items()
        if not span.within(allowed[name])
    ]
