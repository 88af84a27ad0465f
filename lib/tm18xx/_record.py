"""What the driver knows of a chip: numbers from its datasheet."""

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Callable, TypeAlias

    Writer: TypeAlias = Callable[[list[int], bytearray], None]

# PIO cycles from the start of a bit to the end of a 0 pulse, of a 1 pulse, and of the bit. Chips
# with the same shape and idle level share one program at any rate, and a PIO block holds only two.
TENTHS = (3, 7, 10)
SEVENTHS = (4, 8, 14)


class Rate:
    """One speed of a chip. A pulse is (shortest, longest).

    A bit may be `slack_ns` off, which is 2% unless given. `cycles` must put both pulses well
    inside their windows.
    """

    def __init__(
        self,
        *,
        zero_ns: "tuple[int, int]",
        one_ns: "tuple[int, int]",
        reset_us: int,
        bit_ns: int = 1250,
        slack_ns: int = 0,
        cycles: "tuple[int, int, int]" = TENTHS,
    ) -> None:
        slack_ns = slack_ns or bit_ns // 50
        self.windows = (zero_ns, one_ns, (bit_ns - slack_ns, bit_ns + slack_ns))
        self.bit_ns, self.reset_us, self.cycles = bit_ns, reset_us, cycles


class Current:
    """A current that is set by a code, in even steps from `low_ma` at 0 to `high_ma` at `top`."""

    def __init__(self, *, low_ma: float, high_ma: float, top: int) -> None:
        self.low_ma, self.high_ma, self.top = low_ma, high_ma, top

    def code(self, ma: float) -> int:
        return int((ma - self.low_ma) * self.top / (self.high_ma - self.low_ma) + 0.5)

    def ma(self, code: int) -> float:
        return self.low_ma + code * (self.high_ma - self.low_ma) / self.top


class Chip:
    """
    :param rates: by kHz
    :param khz: the usual one
    :param pwm_us: the longest period of its outputs' PWM
    :param idle: the level of the line between pulses
    :param keeps: the bytes that one chip keeps for itself
    :param order: its outputs, as their names stand on the wire
    :param refresh: whether it does something of its own when data stops
    :param channel_ma: an output's current, where that cannot be set
    :param current: its range, where it can
    :param header: the bytes that start each frame: how many, and what writes them
    :param command: what writes a packet that one chip takes in the place of its pixel

    Both are written from the codes of the currents, in the order of the wire, with no allocation.
    """

    def __init__(
        self,
        *,
        rates: "dict[int, Rate]",
        pwm_us: int,
        khz: int = 800,
        idle: int = 0,
        keeps: int = 3,
        order: str = "RGB",
        refresh: bool = False,
        channel_ma: float = 20,
        current: "Current | None" = None,
        header: "tuple[int, Writer | None]" = (0, None),
        command: "Writer | None" = None,
    ) -> None:
        self.name = ""  # that of its class
        self.rates, self.khz, self.pwm_us = rates, khz, pwm_us
        self.idle, self.keeps, self.order, self.refresh = idle, keeps, order, refresh
        self.channel_ma, self.current = channel_ma, current
        (self.header_size, self.write_header), self.write_command = header, command
