"""What a board runs, and whether the driver can run on that."""

import re
from dataclasses import dataclass

from tm18xx_host.console import plain
from tm18xx_host.errors import UserError

_KNOWN = {
    "micropython": ("MicroPython", (1, 22, 0), "https://micropython.org/download/?port=rp2"),
    "circuitpython": ("CircuitPython", (9, 2, 7), "https://circuitpython.org/downloads"),
}


def _dotted(version: tuple[int, ...]) -> str:
    return ".".join(map(str, version))


@dataclass(frozen=True)
class Firmware:
    runtime: str
    version: tuple[int, ...]
    machine: str  # such as "Raspberry Pi Pico with RP2040"
    platform: str = ""  # `sys.platform`, where the board could be asked
    mpy: int = 0  # `sys.implementation._mpy`, likewise

    @property
    def name(self) -> str:
        return _KNOWN[self.runtime][0]

    def __str__(self) -> str:
        return f"{self.name} {_dotted(self.version)}"

    def check(self) -> None:
        if self.runtime not in _KNOWN or not re.search(
            r"\brp2", f"{self.platform} {self.machine}", re.I
        ):
            raise UserError(
                f"this board is a {plain(self.machine)}, and tm18xx needs the PIO of an RP2040 or "
                "RP2350: use a Pico or another board with one of those"
            )
        _, oldest, address = _KNOWN[self.runtime]
        if self.version < oldest:
            raise UserError(f"{self} is too old: flash {_dotted(oldest)} or later, from {address}")
