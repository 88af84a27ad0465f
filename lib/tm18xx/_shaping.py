"""The stage between pixels and frames. It loads when a strip first has any work for it."""

from ._checks import number, per_channel, refuse
from ._runtime import load

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Callable, Sequence

    from interfaces import Renderer, Whitener, Writable

    from ._frame import Layout
    from ._settings import Settings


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
    """`auto_white`, then the renderer that the options call for, then the strands.

    `render` is a Renderer's. Without `auto_white` it is that very method, which saves a call.
    """

    def __init__(self, layout: "Layout", hdr: bool, frames: int) -> None:
        self._layout = layout
        self._whitener: "Whitener | None" = None
        if hdr:
            from ._hdr import HdrRenderer

            self._renderer: "Renderer" = HdrRenderer(layout, frames)
        else:
            self._renderer = load("render").Renderer(layout)

    def configure(self, settings: "Settings") -> "list[int]":
        self.render: "Callable[[bytearray, Sequence[Writable]], None]" = self._renderer.render
        if settings.auto_white:
            size = self._layout.size
            self._whitener = self._whitener or load("white").Whitener(settings.order, size)
            self.render = lambda pixels, bodies: self._renderer.render(self._white(pixels), bodies)
        else:
            self._whitener = None
        return self._renderer.configure(settings)

    def _white(self, pixels: bytearray) -> bytearray:
        return self._whitener.whiten(pixels) if self._whitener else pixels

    def estimate_ma(self, pixels: bytearray) -> float:
        return self._renderer.estimate_ma(self._white(pixels))
