"""How a strip is drawn: as its views lay it out, and the rest strand by strand."""

from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from tm18xx_host.sim.eye import Pixel

_MOST_VIEWS = 16  # a script may make a new one for every picture


@dataclass(frozen=True)
class Panel:
    """Pixels that are drawn together, in rows."""

    name: str
    # For each pixel, and each LED that it lights: where its levels lie in a flattened picture.
    sources: Any
    row_lengths: list[int]
    is_grid: bool = False

    def rows(self, picture: list[Pixel]) -> list[list[Pixel]]:
        pixels = list(map(tuple, np.ravel(picture)[self.sources].mean(axis=1).tolist()))
        return [pixels[start:end] for start, end in pairwise([0, *accumulate(self.row_lengths)])]


class Layout:
    """`lengths` are the strands', and `order` is that of a pixel's bytes on the wire."""

    def __init__(self, lengths: list[int], order: str) -> None:
        self._lengths, self._bpp = lengths, len(order)
        self._channels = np.array(["RGBW".index(letter) for letter in order])
        self._views: dict[str, Panel] = {}
        self.panels = self._arrange()

    def add_view(self, facts: dict[str, Any]) -> None:
        """Take the spy's report."""
        if len(self._views) < _MOST_VIEWS:
            offsets = np.reshape(facts["starts"], (facts["n"], -1, 1)) + facts["places"]
            pixels, bytes_in = np.divmod(offsets, self._bpp)
            name = f"{facts['kind']} at {pixels.min()}"
            lengths = [facts["width"]] * (facts["n"] // facts["width"])
            sources = pixels * self._bpp + self._channels[bytes_in]
            self._views.setdefault(repr(facts), Panel(name, sources, lengths, facts["is_grid"]))
            self.panels = self._arrange()

    def _arrange(self) -> list[Panel]:
        # A Segment that only says where a Matrix lies is left out.
        grids = [set(view.sources.flat) for view in self._views.values() if view.is_grid]
        views = [v for v in self._views.values() if v.is_grid or set(v.sources.flat) not in grids]
        left = np.ones(sum(self._lengths), bool)
        for view in views:
            left[view.sources.ravel() // self._bpp] = False
        if not left.any():
            return views
        strands = np.split(left, list(accumulate(self._lengths[:-1])))
        lengths = [int(strand.sum()) for strand in strands if strand.any()]
        sources = np.flatnonzero(left).reshape(-1, 1, 1) * self._bpp + np.arange(self._bpp)
        return [*views, Panel("in no view", sources, lengths)]
