"""A picture under construction, apart from the strip, so that half of one never shows."""

from micropython import const

from .._runtime import load, pixels
from .._views.surface import surface_of

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from interfaces import Target

_clear = load("buffers").clear


class Picture:
    """What has been sent for `target`, a strip or a view. A Node's receivers share one."""

    def __init__(self, target: "Target") -> None:
        self._target, self._surface = target, surface_of(target)
        self.n, self.bpp = self._surface.n, self._surface.bpp
        self._levels = {self.bpp: bytearray(self.n * self.bpp)}
        self._shown_as = self.bpp  # the channels of the last picture

    def levels(self, channels: int) -> bytearray:
        """Where a sender's pixels of so many bytes go."""
        if channels not in self._levels:
            self._levels[channels] = bytearray(self.n * channels)
        return self._levels[channels]

    def clear(self) -> None:
        for channels in self._levels:
            _clear(self._levels[channels])

    def show(self, channels: int) -> None:
        own = self._levels[self.bpp]
        if channels != self.bpp:
            self._convert(own, channels)
        self._shown_as = channels
        self._surface.blit(own, 0, self.n)
        self._target.show()

    def _convert(self, own: bytearray, channels: int) -> None:
        sent = self._levels[channels]
        if channels != self._shown_as:  # or an earlier sender's white would stay on
            _clear(own)
        for channel in range(min(self.bpp, channels)):
            pixels.copy(channel, channel, own, sent, len(own), self.bpp, channels)
        if channels == 4 and self.bpp == 5:  # one white lights both the cool and the warm
            pixels.copy(4, 3, own, sent, len(own), 5, 4)
