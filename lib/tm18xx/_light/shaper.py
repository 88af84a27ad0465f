"""The stage between pixels and frames. It loads when a strip first has any work for it."""

from .._checks import number, per_channel, refuse
from .._runtime import load

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Sequence

    from interfaces import Renderer, Whitener, Writable

    from .._frame import Layout
    from .._settings import Settings
    from .uneven import Padder


def change(settings: "Settings", name: str, value: object) -> bool:
    """`Settings.change`, for what shapes the levels."""
    matters = True
    if name == "brightness":
        if isinstance(value, (int, float)):
            value = float(min(max(value, 0), 1))
        steps = 1 << 20 if settings.hdr else 256  # as in PixelBuf, less than a step is no change
        matters = int(number(name, value, 0, 1) * steps) != int(settings.brightness * steps)
    elif name == "gamma":
        per_channel(name, value, 0.1, 5, settings.order)
    elif name == "correction":
        per_channel(name, value, 0, 1, settings.order)
    elif name == "max_ma":
        value = None if value is None else int(number(name, value, 0, 1_000_000))
    elif value and "W" not in settings.order:
        refuse(name, "False unless pixel_order has a W", value)
    settings.shaped = True
    setattr(settings, name, tuple(value) if isinstance(value, list) else value)
    return matters


class Shaper:
    """Pads short strands, does `auto_white`, and leaves the rest to a Renderer.

    `render` is a Renderer's. Where there is nothing to do first it is that very method, which
    saves a call.
    """

    def __init__(self, layout: "Layout", hdr: bool, frames: int) -> None:
        self._size = layout.size
        self._whitener: "Whitener | None" = None
        self._padder: "Padder | None" = None
        if sum(layout.lengths) < layout.size:
            from .uneven import Padder

            self._padder = Padder(layout.lengths)
        if hdr:
            from .hdr import HdrRenderer

            self._renderer: "Renderer" = HdrRenderer(layout, frames)
        else:
            self._renderer = load("render").Renderer(layout)

    def configure(self, settings: "Settings") -> "list[int]":
        if not settings.auto_white:
            self._whitener = None
        elif not self._whitener:
            self._whitener = load("white").Whitener(settings.order, self._size)
        prepares = self._padder or self._whitener
        self.render = self._prepare_and_render if prepares else self._renderer.render
        return self._renderer.configure(settings)

    def _prepared(self, pixels: bytearray) -> bytearray:
        if self._padder:
            pixels = self._padder.pad(pixels)
        return self._whitener.whiten(pixels) if self._whitener else pixels

    def _prepare_and_render(self, pixels: bytearray, bodies: "Sequence[Writable]") -> None:
        self._renderer.render(self._prepared(pixels), bodies)

    def estimate_ma(self, pixels: bytearray) -> float:
        return self._renderer.estimate_ma(self._prepared(pixels))
