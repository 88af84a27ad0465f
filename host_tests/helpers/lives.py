"""Random lives of one strip: how it is made, and all that a program may then do to it."""

from dataclasses import dataclass, replace
from math import inf
from random import Random

from tm18xx_host.twin.chips import Chip

# Each fits a strip of 12 pixels. To have a new view tested, add it here.
VIEWS = {
    "strip": "strip",
    "Segment": "Segment(strip, 1, 5, reverse=True, group=2)",
    "Matrix": "Matrix(strip, 4, 3)",
    "Matrix-of-Segment": "Matrix(Segment(strip, 2, 10), 2, 5, columns=True)",
    "Remap": "Remap(strip, (11, 0, 5, 3))",
    "RGBCCT": "RGBCCT(strip)",
}
NEOPIXEL, BACKGROUND = "Neopixel", "TM1814PixelBackground"
_PIXELS = 12
_LIMITS = (None, 0, 15, 30, 30, 60, 60, 150)


@dataclass(frozen=True)
class Step:
    """A line of the program, and what the manual says that it does to the limit."""

    code: str
    shows: bool = False
    draws: bool = False  # it changes pixels, which shows them under auto_write
    waits: bool = False  # it only lets time pass
    max_ma: float | None = None  # the new limit, if it sets one; inf for none
    auto_write: bool | None = None


@dataclass(frozen=True)
class Life:
    """The first step makes `strip`, and the last ends it."""

    chip: Chip
    front: str
    strands: int
    chips: int  # of the longest strand
    channel_ma: tuple[float, ...]  # in wire order
    steps: tuple[Step, ...]

    def __str__(self):
        return "\n".join(step.code for step in self.steps)

    def without(self, index):
        return replace(self, steps=self.steps[:index] + self.steps[index + 1 :])


def _limit(max_ma):
    return inf if max_ma is None else max_ma


class Lives:
    """Of this chip, driven through `front`: one of VIEWS, or a class of `compat`."""

    def __init__(self, chip, front, seed):
        self._chip, self._front = chip, front
        self._random = Random(f"{chip} {front} {seed}")
        self._pick = self._random.choice

    def life(self, turns):
        chip, options = self._chip, self._options()
        order, strands = self._order, options.get("strands", 1)
        lengths = strands if isinstance(strands, tuple) else (_PIXELS // strands,) * strands
        by_colour = dict(zip("RGBW", options.get("channel_ma", ()), strict=False))
        made = Step(
            self._constructor(options),
            max_ma=_limit(options.get("max_ma")),
            auto_write=options.get("auto_write", self._front == BACKGROUND),
        )
        # No limit is kept by staying dark, and the current that is set last goes out with black.
        plain = Step("strip.brightness = strip.gamma = strip.correction = 1")
        white = Step("strip.fill((255, 255, 255, 255)); strip.show(); strip.wait()", shows=True)
        middle = [step for _ in range(turns) for step in self._turn()]
        ending = [plain, Step("strip.max_ma = 100", max_ma=100), white, self._setting()]
        return Life(
            chip,
            self._front,
            strands=len(lengths),
            chips=-(-max(lengths) * len(order) // chip.keeps),
            channel_ma=tuple(by_colour[letter] for letter in order if by_colour),
            steps=(made, white, *middle, *ending, Step("strip.deinit()")),
        )

    def _options(self):
        chip, pick = self._chip, self._pick
        orders = ("WRGB", "GBRW") if "W" in chip.order else ("RGB", "BRG", "GRBW")
        self._order = pick(orders)
        options = {"pixel_order": self._order, "brightness": pick((1, 1, 0.4))}
        if self._front == BACKGROUND:
            return {**options, "current_control": self._currents()}
        options.update(khz=chip.khz, max_ma=pick(_LIMITS), strands=pick((1, 1, 2, (3, 5, 4))))
        options.update(pick(({}, {}, {"hdr": True}, {"dither": True})))
        options.update(keep_alive=pick((False, True)), auto_write=pick((False, False, True)))
        if chip.current:
            options["current_ma"] = self._currents()
        elif pick((False, True)):
            options["channel_ma"] = tuple(pick((5, 17.3, 60)) for _ in self._order)
        return options

    def _constructor(self, options):
        name, front = self._chip.name, self._front
        given = ", ".join(f"{option}={value!r}" for option, value in options.items())
        if front == BACKGROUND:
            return f"strip = front = {front}(0, {_PIXELS}, {given})"
        if front == NEOPIXEL:
            given += f", delay=0, transfer_mode={self._pick(('PUT', 'DMA'))!r}"
            return f"front = {front}({_PIXELS}, None, 0, chip={name}, {given}); strip = front.strip"
        return f"strip = {name}(0, {_PIXELS}, {given}); front = {VIEWS[front]}"

    def _per_channel(self, values):
        several = tuple(self._pick(values) for _ in self._order)
        return self._pick((several, several[0]))

    def _currents(self):
        current = self._chip.current
        values = (*[current.low, current.high] * 2, (current.low + current.high) / 2)
        across_chips = len(self._order) != len(self._chip.order)
        return self._pick(values) if across_chips else self._per_channel(values)

    def _turn(self):
        """A change or two, which are mostly shown, and seldom waited for."""
        kinds = self._random.choices((self._drawing, self._setting), (1, 3), k=self._pick((1, 2)))
        kinds += [self._showing] * self._pick((0, 1, 1, 1)) + [self._waiting] * self._pick(
            (0, 0, 1)
        )
        return [kind() for kind in kinds]

    def _drawing(self):
        colour = tuple(self._pick((0, 255, 255, self._random.randrange(256))) for _ in range(5))
        if self._front == NEOPIXEL:
            return Step(self._pick((f"front.fill({colour[:4]})", f"front[3] = {colour[:4]}")))
        index = "1, 2" if self._front.startswith("Matrix") else "1"
        ways = (
            f"front.fill({colour}[: front.bpp])",
            f"front[{index}] = {colour}[: front.bpp]",
            f"front.blit(bytes({colour}[: front.bpp]) * front.n)",
            f"strip.fill({colour[:4]})",
        )
        return Step(self._pick(ways), draws=True)

    def _setting(self):
        pick = self._pick
        owner = "strip" if self._front == NEOPIXEL else pick(("strip", "front"))
        max_ma, on = pick(_LIMITS), pick((False, True))
        steps = [
            *[Step(f"{owner}.max_ma = {max_ma}", max_ma=_limit(max_ma))] * 3,
            Step(f"{owner}.brightness = {pick((0, 0.1, 0.5, 0.9, 1, 1))}"),
            Step(f"{owner}.gamma = {self._per_channel((1, 0.5, 2.2))}"),
            Step(f"{owner}.correction = {self._per_channel((1, 1, 0.3))}"),
            Step(f"{owner}.auto_write = {on}", auto_write=on or self._front == BACKGROUND),
        ]
        if "W" in self._order:
            steps.append(Step(f"{owner}.auto_white = {on}"))
        if self._chip.current:
            names = ("current_ma", "current_control") if self._front == BACKGROUND else ()
            steps += [Step(f"{owner}.{pick(names or ['current_ma'])} = {self._currents()}")] * 6
        return pick(steps)

    def _showing(self):
        return Step(self._pick(("front.show()", "front.show()", "strip.write()")), shows=True)

    def _waiting(self):
        ways = ("strip.wait()", "time.sleep(0.0002)", "time.sleep(0.002)")
        return Step(self._pick(ways), waits=True)
