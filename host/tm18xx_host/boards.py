"""The files in boards/."""

import sys
from dataclasses import dataclass, field

from tm18xx_host.errors import UserError
from tm18xx_host.paths import BOARDS

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib


@dataclass(frozen=True)
class Wifi:
    """What the Wi-Fi driver takes for itself."""

    state_machines: int
    dma_channels: int
    program_words: int
    pins: list[int]


@dataclass(frozen=True)
class Board:
    name: str
    chip: str
    mhz: int
    led_pins: list[int]  # the pins that are brought out for strips; the first is the usual one
    level_shifter: bool  # whether those pins have one
    names: dict[str, int] = field(default_factory=dict)  # in `board`, beside GP0 and so on
    numbered: list[int] | None = None  # the pins that `board` has as GP0 and so on, if not all
    buses: list[str] = field(default_factory=list)  # the functions in `board`
    wifi: Wifi | None = None
    gpios: int = 30
    board_id: str = ""  # CircuitPython's
    micropython_names: list[str] | None = None  # those of `names` that `Pin` takes, if not all


def plain(name: str) -> str:
    """Without what does not count in a board's name: letter case, spaces and underscores."""
    return "".join(filter(str.isalnum, name.lower()))


def board_names() -> list[str]:
    return sorted(path.stem for path in BOARDS.glob("*.toml"))


def find_board(name: str) -> Board:
    """The board with this name, or this file name."""
    for stem in board_names():
        fields = tomllib.loads((BOARDS / f"{stem}.toml").read_text(encoding="utf-8"))
        if plain(name) in (plain(stem), plain(fields["name"])):
            wifi = fields.pop("wifi", None)
            return Board(**fields, wifi=wifi and Wifi(**wifi))
    raise UserError(f"unknown board {name!r}: choose from {', '.join(board_names())}")
