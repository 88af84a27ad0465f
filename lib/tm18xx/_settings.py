"""What can change while a strip runs."""

from ._checks import per_channel, refuse

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._record import Chip

SHAPING = ("brightness", "gamma", "correction", "max_ma", "auto_white")


class Settings:
    """Each setting under its own name, as the user reads it back.

    `currents` has each channel's milliamps, and `codes` what sets them, in the order of the wire.
    `shaped` stays False as long as every level has gone to the wire as it is.
    """

    brightness = 1.0
    gamma: object = 1.0
    correction: object = 1.0
    max_ma: "int | None" = None
    auto_white = False
    codes: "list[int]"

    def __init__(self, chip: "Chip", order: str, hdr: bool) -> None:
        self.chip, self.order, self.hdr, self.shaped = chip, order, hdr, hdr

    def change(self, name: str, value: object) -> bool:
        """Check a value, and only then keep it. False if it makes no difference to the light."""
        if name not in SHAPING:
            self._set_currents(name, value)
        elif self.shaped or value != getattr(self, name):
            from ._light.shaper import change

            return change(self, name, value)
        return name != "brightness"

    def _set_currents(self, name: str, value: object) -> None:
        current, order = self.chip.current, self.order
        if not current:
            self.currents, self.codes = per_channel(name, value, 0.1, 1000, order), []
            return
        asked = per_channel(name, value, current.low_ma, current.high_ma, order)
        codes = list(map(current.code, asked))
        if len(order) != len(self.chip.order) and min(codes) != max(codes):
            refuse(name, "one number where RGBW pixels lie across RGB chips", value)
        self.currents, self.codes = list(map(current.ma, codes)), codes
        rounded = tuple([self.currents[order.find(letter)] for letter in "RGBW"[: len(order)]])
        self.current_ma = rounded if isinstance(value, (tuple, list)) else rounded[0]
