"""Has a board time its own pin."""

import json
from array import array
from base64 import b64decode
from pathlib import Path

import numpy as np

from tm18xx_host.capture.model import Capture
from tm18xx_host.device.repl import connect
from tm18xx_host.errors import UserError
from tm18xx_host.twin.chips import Chip
from tm18xx_host.twin.trace import Trace

_DIM = ((0x1F, 0x00, 0x15, 0x01), (0x0A, 0x13, 0x00, 0x10), (0x01, 0x0C, 0x1B, 0x07))


def pattern(chip: Chip) -> list[tuple[int, ...]]:
    """Dim pixels with both kinds of bit. They cross word boundaries, and leave a TM1812 short."""
    return [pixel[: len(chip.order)] for pixel in _DIM[: 2 if chip.header else 3]]


def capture_facts(chip: Chip, board: str, firmware: str, hz: int) -> dict[str, str]:
    """What a recording of `pattern` says of itself."""
    return {
        "board": board,
        "firmware": firmware,
        "clock": f"{hz} Hz",
        "chip": chip.name,
        "khz": str(chip.khz),
        "pixels": json.dumps(pattern(chip)),
    }


def measure(port: str, chip: Chip, pin: int, board: str | None) -> Capture:
    """Send `pattern` on the pin, and bring back its edges, exact to one system clock."""
    with connect(port) as repl:
        for name in (repl.firmware.runtime, "common"):
            repl.load(Path(__file__).with_name("probe") / f"{name}.py")
        reply = repl.run(f"sample(Sampler, {chip.name!r}, {chip.khz}, {pin}, {pattern(chip)})")
    first, *lines = reply.splitlines()
    facts = json.loads(first)
    packed = np.frombuffer(b"".join(map(b64decode, lines)), np.uint8)
    levels, period = np.unpackbits(packed, bitorder="little"), 1e9 / facts["hz"]
    edges = array("d", ((np.flatnonzero(np.diff(levels)) + 1) * period).tobytes())
    if len(edges) < 2:
        raise UserError(f"GP{pin} does not move: something may be shorting it")
    # The sampler and the driver share a clock, so an edge cannot fall between two samples.
    capture = Capture(f"GP{pin}", Trace(int(levels[0]), edges, end=len(levels) * period))
    name = f"{board} ({facts['board']})" if board else facts["board"]
    capture.facts = {
        "recorder": "tm18xx selftest",
        **capture_facts(chip, name, f"{repl.firmware.name} {facts['firmware']}", facts["hz"]),
    }
    return capture
