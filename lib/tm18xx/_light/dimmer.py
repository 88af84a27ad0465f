"""Under hdr: how much of the dimming each channel's current does, and how much its levels do."""

from micropython import const

from .levels import STEPS, in_steps, weights

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from .._settings import Settings

_BASE = const(5**5)  # STEPS is this times 32


class Dimmer:
    """For each channel on the wire, `dim` sets:

    - `codes`: the lowest current that can give its light, on a chip whose header has currents
    - `weights`: that current in half milliamps, rounded up
    - `shares_q16`: what is left for the levels to do

    It is exact, and yet uses only small integers, which take no heap.
    """

    def __init__(self, settings: "Settings") -> None:
        chip, channels = settings.chip, len(settings.order)
        self.codes, self.weights = settings.codes[:], weights(settings.currents)
        self.shares_q16 = [0] * channels
        # Where RGBW pixels lie across RGB chips, every output gets every colour in turn.
        self._one_current = channels != len(chip.order)
        self._current = current = chip.current if chip.write_header else None
        currents = [1] * channels
        if current:  # it counts in 1 / (2 * top) mA here, in which every step is whole
            self._lowest = int(2 * current.low_ma) * current.top
            self._step = int(2 * (current.high_ma - current.low_ma))
            currents = [self._lowest + code * self._step for code in self.codes]
        # light_q16 = current * correction * brightness * 65536 / STEPS ** 2, and that last factor
        # is 64 / _BASE ** 2. The product would be too long, so all of it but the brightness is kept
        # as whole + first / _BASE + second / _BASE ** 2, and `dim` multiplies it digit by digit.
        self._factors = []
        for full, correction in zip(currents, in_steps(settings.correction, STEPS, settings.order)):
            # In two steps: what comes of a big integer stays one, however small.
            whole, rest = divmod(full * correction, _BASE * _BASE)
            carry, rest = divmod(rest * 64, _BASE * _BASE)
            self._factors.append((whole * 64 + carry, rest // _BASE, rest % _BASE))
        self._lights_q16 = [0] * channels if current else self.shares_q16

    def dim(self, brightness_q28: int) -> None:
        high, low = brightness_q28 >> 14, brightness_q28 & 0x3FFF
        steps_q9 = high * _BASE + ((low * _BASE) >> 14)  # the brightness in STEPS
        steps, lights_q16 = (steps_q9 + 256) >> 9, self._lights_q16
        channels, most_q16 = len(lights_q16), 0
        for at in range(channels):
            whole, first, second = self._factors[at]
            light_q16 = whole * steps + (first * steps + second * steps // _BASE) // _BASE
            lights_q16[at] = light_q16
            if light_q16 > most_q16:
                most_q16 = light_q16
        if not self._current:
            return
        lowest, step, top = self._lowest, self._step, self._current.top
        for at in range(channels):
            above_q16 = (most_q16 if self._one_current else lights_q16[at]) - (lowest << 16)
            code = -(-above_q16 // (step << 16)) if above_q16 > 0 else 0
            current = lowest + code * step
            self.codes[at], self.weights[at] = code, -(-current // top)
            self.shares_q16[at] = lights_q16[at] // current
