"""Tells a sender that has another number of channels a pixel, which no universe states."""

from micropython import const

SLOTS = const(512)
USUAL_SLOTS = const(510)
_RGB = const(3)


class Fit:
    """`levels` are what has come for a strip, taken as so many `channels` a pixel."""

    def __init__(self, levels: bytearray, channels: int) -> None:
        self._channels, self._n = channels, len(levels) // channels
        self._size = len(levels)
        full, rest = divmod(_RGB * self._n - 1, USUAL_SLOTS)
        self.rgb_universes = full + 1 if channels > _RGB else 0  # that an RGB sender fills
        # For each size of universe: where an RGB sender's last pixel lies, and what lies beyond.
        view = memoryview(levels)
        ends = {size: full * size + rest + 1 for size in (USUAL_SLOTS, SLOTS)}
        self._rgb_ends = {size: (view[end - _RGB : end], view[end:]) for size, end in ends.items()}
        self.forget()

    def forget(self) -> None:
        self._may_be_rgb = self._channels > _RGB

    def other_channels(self, size: int, first_slots: int, count: int) -> "int | None":
        """The sender's, if they show.

        `count` universes came, which are cut at `size`, and the first had `first_slots`.
        """
        # A short universe is sized to fit, but for Art-Net's rounding up to an even number.
        if 0 < first_slots < USUAL_SLOTS:
            if 0 <= (first_slots - self._size) <= self._size % 2:
                return None
            channels = first_slots // self._n
            if channels * self._n == first_slots and 3 <= channels <= 5:
                return channels
        return _RGB if self._may_be_rgb and self._ends_as_rgb(size, count) else None

    def _ends_as_rgb(self, size: int, count: int) -> bool:
        """Padded universes show it by their light, which ends just where RGB pixels would."""
        if size not in self._rgb_ends:
            return False
        last_pixel, beyond = self._rgb_ends[size]
        self._may_be_rgb = count <= self.rgb_universes and not any(beyond)
        return self._may_be_rgb and any(last_pixel)
