"""The stage between pixels and frames."""

from micropython import const

from .._runtime import load

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Sequence

    from interfaces import Renderer, Whitener, Writable

    from .._frame import Layout
    from .._settings import Settings
    from .fader import Fader
    from .uneven import Padder

_render = load("render")


def in_q28(brightness: "float | Fader") -> int:
    return _render.to_q28(brightness) if isinstance(brightness, float) else brightness.q28


class Shaper:
    """Pads short strands, does `auto_white`, and leaves the rest to a Renderer.

    It serves one set of settings, of which only the brightness may change. It takes over what it
    can use from the Shaper `before` it, which still works afterwards.
    """

    def __init__(
        self, layout: "Layout", frames: int, settings: "Settings", before: "Shaper | None"
    ) -> None:
        self._padder: "Padder | None" = before._padder if before else None
        if not self._padder and sum(layout.sizes) < layout.size:
            from .uneven import Padder

            self._padder = Padder(layout.sizes)
        self._whitener: "Whitener | None" = None
        if settings.auto_white:
            self._whitener = before._whitener if before else None
            self._whitener = self._whitener or load("white").Whitener(settings.order, layout.size)
        earlier = before._renderer if before else None
        if settings.hdr:
            from .hdr import HdrRenderer

            self._renderer: "Renderer" = HdrRenderer(layout, frames, settings, earlier)  # type: ignore[arg-type]
        else:
            self._renderer = _render.Renderer(layout, settings, earlier)
        # As in PixelBuf, less than a step of brightness is no change: 1/256, or a millionth.
        self._step_bits = 8 if settings.hdr else 20
        # Where there is nothing to do first, this saves a call.
        prepares = self._padder or self._whitener
        self.render = self._prepare_and_render if prepares else self._renderer.render
        self.dim(settings.brightness)

    def dim(self, brightness: float) -> "list[int]":
        """Returns the codes of the currents that its levels are now meant for."""
        return self._renderer.dim(in_q28(brightness))

    def tells_apart(self, brightness: float, other: float) -> bool:
        return bool((in_q28(brightness) ^ in_q28(other)) >> self._step_bits)

    def _prepared(self, pixels: bytearray) -> bytearray:
        if self._padder:
            pixels = self._padder.pad(pixels)
        return self._whitener.whiten(pixels) if self._whitener else pixels

    def _prepare_and_render(self, pixels: bytearray, bodies: "Sequence[Writable]") -> None:
        self._renderer.render(self._prepared(pixels), bodies)

    def estimate_ma(self, pixels: bytearray) -> float:
        return self._renderer.estimate_ma(self._prepared(pixels))
