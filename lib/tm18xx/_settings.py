"""What can change while a strip runs. Each setting is checked here, and nowhere else."""

from micropython import const

from ._checks import number, per_channel, refuse

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from ._chips import Chip

SHAPING = ("brightness", "gamma", "correction", "max_ma", "auto_white")


class Settings:
    """Each setting under its own name, as the user reads it back.

    `currents` has each channel's milliamps, and `codes` what sets them, in the order of the wire.
    """

    brightness = 1.0
    gamma: object = 1.0
    correction: object = 1.0
    max_ma: "int | None" = None
    auto_white = False
    channel_ma: object = None  # a chip has the one or the other
    current_ma: object = None
    codes: "list[int]" = []

    def __init__(self, chip: "Chip", order: str, hdr: bool) -> None:
        self.chip, self.order, self.hdr, self.brightness = chip, order, hdr, 1.0

    def shape_levels(self) -> bool:
        """False if every level may go to the wire as it is."""
        return self.hdr or any(getattr(self, name) != getattr(Settings, name) for name in SHAPING)

    def set(self, name: str, value: object) -> None:
        """Check a value, and only then keep it. For a brightness, this allocates nothing."""
        if name == "brightness":
            if isinstance(value, float):
                value = min(max(value, 0.0), 1.0)
            elif isinstance(value, int):
                value = 1.0 if value > 0 else 0.0
            number(name, value, 0, 1)
        elif name == "gamma":
            per_channel(name, value, 0.1, 5, self.order)
        elif name == "correction":
            per_channel(name, value, 0, 1, self.order)
        elif name == "max_ma":
            value = None if value is None else int(number(name, value, 0, 1_000_000))
        elif name == "auto_white":
            if value and "W" not in self.order:
                refuse(name, "False unless pixel_order has a W", value)
        else:
            value = self._set_currents(name, value)
        setattr(self, name, tuple(value) if isinstance(value, list) else value)

    def _set_currents(self, name: str, value: object) -> object:
        """Returns the value as the chip can make it."""
        current, order = self.chip.current, self.order
        if not current:
            self.currents = per_channel(name, value, 0.1, 1000, order)
            return value
        asked = per_channel(name, value, current.low_ma, current.high_ma, order)
        codes = list(map(current.code, asked))
        if len(order) != len(self.chip.order) and min(codes) != max(codes):
            refuse(name, "one number where RGBW pixels lie across RGB chips", value)
        self.currents, self.codes = list(map(current.ma, codes)), codes
        rounded = [self.currents[order.find(letter)] for letter in "RGBW"[: len(order)]]
        return rounded if isinstance(value, (tuple, list)) else rounded[0]
