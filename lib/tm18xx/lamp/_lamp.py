"""What a lamp has been asked for, and where the clock says that it is."""

from micropython import const

from .._checks import number, refuse
from .._light.fader import Fader
from .._runtime import transport
from .._transport import ms_since
from .._views.surface import surface_of
from ._colours import glow, levels_of, whites_of
from ._eye import FULL_Q14, Curve
from ._painter import Painter
from ._wire import wire_of

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Callable, TypeAlias

    from interfaces import Target

    from .._colour import Colour
    from ._effects import Stage

    Draw: TypeAlias = Callable[..., object]  # draw(strip, ms)

_FRAME_MS = const(10)  # the least from one picture of a fade or an effect to the next
_DAY = const(86_400)
_SAME = object()  # for `effect`, where None means no effect


class _Fade:
    """Whole numbers up to 2 ** 14 on their way to a `goal`. `now` is where they were last seen."""

    def __init__(self, values: "list[int]") -> None:
        self.now, self.goal, self._start = values, values[:], values[:]
        self._started_at = self._ms = self._shift = 0
        self.moving = False

    def aim(self, goal: "list[int]", ms: int, tick: int) -> None:
        start, shift = self.now[:], 0
        while ms >> (shift + 16):  # so that `advance` needs no big integer
            shift += 1
        self.goal, self._start, self._started_at = goal, start, tick
        self._ms, self._shift, self.moving = ms, shift, True
        self.advance(tick)

    def advance(self, tick: int) -> None:
        if not self.moving:
            return
        ms, shift, done_q14 = ms_since(self._started_at, tick), self._shift, FULL_Q14
        if ms < self._ms:
            done_q14 = ((ms >> shift) << 14) // (self._ms >> shift)
        now, start, goal = self.now, self._start, self.goal
        for at in range(len(now)):
            now[at] = start[at] + (((goal[at] - start[at]) * done_q14 + (FULL_Q14 >> 1)) >> 14)
        self.moving = ms < self._ms


class Lamp:
    """A strip or a view as one light. It starts off.

    :param effects: names, each with a function `draw(strip, ms)`
    :param white_kelvin: the temperature of the white LEDs; (cool, warm) for an RGBCCT
    """

    def __init__(
        self,
        strip: "Target",
        *,
        effects: "dict[str, Draw] | None" = None,
        white_kelvin: "float | tuple[float, float] | None" = None,
    ) -> None:
        surface = surface_of(strip)
        self._effects = _checked(effects)
        self._whites = whites_of(white_kelvin, surface.bpp)
        self._wire = wire = wire_of(strip)
        self._painter = painter = Painter(
            surface, Fader(wire.output) if strip is wire.root else None
        )
        self._stage: "Stage | None" = None
        if effects:
            from ._effects import Stage

            self._stage = Stage(strip, painter)
        self._curve = Curve(wire.output.settings, painter.top_q28, painter.by_pixels)
        white = [255] * 3 if surface.bpp == 3 else [0] * 3 + [255] * (surface.bpp - 3)
        self._on, self._brightness = False, 1.0
        self._colour: "Colour" = tuple(white)
        self._kelvin: "float | None" = None
        self._effect: "str | None" = None
        # Each goes its own way, so that a new colour does not cut a dawn short.
        self._level_q14, self._levels, self._mix_q14 = _Fade([0]), _Fade(white), _Fade([FULL_Q14])
        self._painted_at = self._shows = 0
        self._is_new = self._is_fading = self._unshown = False
        painter.fill(white, 0)
        wire.show_now()

    def set(
        self,
        *,
        on: "bool | None" = None,
        colour: "Colour | None" = None,
        kelvin: "float | None" = None,
        brightness: "float | None" = None,
        effect: object = _SAME,
        seconds: float = 0,
    ) -> None:
        """Go to these in that time, from what shows now. What is left out stays."""
        output, curve, levels = self._wire.output, self._curve, None
        output.transport()  # or refuse
        settings = output.settings
        ms = round(1000 * number("seconds", seconds, 0, _DAY))
        if on not in (None, True, False):
            refuse("on", "True or False", on, TypeError)
        if brightness is not None:
            number("brightness", brightness, 0, 1)
        if colour is not None and kelvin is not None:
            refuse("kelvin", "left out beside colour", kelvin)
        if colour is not None:
            levels = levels_of(colour, bpp_of(self))
        elif kelvin is not None:
            levels = glow(number("kelvin", kelvin, 1000, 40_000), self._whites, settings.gamma)
        choices = (None,) + effects_of(self)
        if effect is not _SAME and effect not in choices:
            refuse("effect", " or ".join(map(repr, choices)), effect)
        if settings.gamma != curve.gamma:
            self._curve = curve = Curve(settings, self._painter.top_q28, self._painter.by_pixels)
        if self._painter.take_back(self._wire.pixels.buf):
            self._note_unshown()

        tick, is_dark = transport.ticks_ms(), not self._level_q14.now[0]
        if levels:
            self._levels.aim(levels, 0 if is_dark else ms, tick)
            self._colour = colour if isinstance(colour, int) else tuple(colour or levels)  # type: ignore[arg-type]
            self._kelvin = kelvin
        if self._stage and effect is not _SAME and effect != self._effect:
            self._effect = effect if isinstance(effect, str) else None
            self._stage.begin(self._effects[self._effect] if self._effect else None, tick)
            self._mix_q14.now[0] = 0
            self._mix_q14.aim([FULL_Q14], 0 if is_dark else ms, tick)
        if on is not None or brightness is not None:
            self._on = self._on if on is None else bool(on)
            self._brightness = self._brightness if brightness is None else brightness
            if self._on or on is not None:  # or it would cut a dusk short
                goal = curve.level_q14(self._brightness, settings, output.frames) if self._on else 0
                self._level_q14.aim([goal], ms, tick)
        self._is_new = self._is_fading = True

    def poll(self) -> bool:
        """Do what is due. True if a picture was shown."""
        wire = self._wire
        if self._unshown and wire.shows != self._shows:  # another lamp has shown it
            self._note_shown()
        if wire.output.settings is not wire.shown_with:  # such as a new max_ma
            self._is_new = True
            self._note_unshown()
        if self._is_new or self._moves() or (self._effect and self._level_q14.now[0]):
            tick = transport.ticks_ms()
            if self._is_new or ms_since(self._painted_at, tick) >= _FRAME_MS:
                self._paint(tick)
        shown = self._unshown and wire.show()
        if shown or not self._unshown:
            self._note_shown()
        return shown

    def _note_unshown(self) -> None:
        self._unshown, self._shows = True, self._wire.shows

    def _note_shown(self) -> None:
        self._unshown, self._is_fading = False, self._is_new or self._moves()

    def _moves(self) -> bool:
        return self._level_q14.moving or self._levels.moving or self._mix_q14.moving

    def _paint(self, tick: int) -> None:
        self._painted_at, self._is_new = tick, True  # until it is done, which an error may prevent
        self._level_q14.advance(tick)
        self._levels.advance(tick)
        self._mix_q14.advance(tick)
        share_q28, levels = self._curve.share_q28(self._level_q14.now[0]), self._levels.now
        if self._stage and share_q28 and (self._effect or self._mix_q14.moving):
            changed = self._stage.paint(levels, self._mix_q14.now[0], share_q28, tick)
        else:
            changed = self._painter.fill(levels, share_q28)
            if self._stage:
                self._stage.note(levels)
        if changed:
            self._note_unshown()
        self._is_new = False

    async def run(self) -> None:
        """Poll as an asyncio task, until it is cancelled."""
        import asyncio

        while True:
            self.poll()
            await asyncio.sleep(0.002)

    @property
    def fading(self) -> bool:
        """True until the last picture of a change has been handed to the strip."""
        return self._is_fading

    @property
    def on(self) -> bool:
        return self._on

    @property
    def colour(self) -> "Colour":
        return self._colour

    @property
    def kelvin(self) -> "float | None":
        return self._kelvin

    @property
    def brightness(self) -> float:
        return self._brightness

    @property
    def effect(self) -> "str | None":
        return self._effect


def effects_of(lamp: Lamp) -> "tuple[str, ...]":
    return tuple(sorted(lamp._effects))


def bpp_of(lamp: Lamp) -> int:
    return len(lamp._levels.now)


def _checked(effects: "dict[str, Draw] | None") -> "dict[str, Draw]":
    if effects is None:
        return {}
    if not isinstance(effects, dict):
        refuse("effects", "a dict of names and functions", effects, TypeError)
    for name, draw in effects.items():
        if not isinstance(name, str) or name in ("", "off"):  # Home Assistant's word for none
            refuse("a name in effects", 'some text other than "off"', name)
        if not callable(draw):
            refuse("effects[%r]" % name, "a function draw(strip, ms)", draw, TypeError)
    return dict(effects)
