"""The board's half of `tm18xx sim`. It runs on either firmware, on the driver's hook."""

import json
import time

from tm18xx._strip import observers

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Callable

    from tm18xx._options import Options
    from tm18xx._settings import Settings
    from tm18xx._strip import Strip
    from tm18xx._views.view import View


def _settings(settings: "Settings") -> "dict[str, object]":
    names = ("brightness", "gamma", "correction", "current_ma", "max_ma")
    values = {name: getattr(settings, name, None) for name in names}
    if hasattr(settings.brightness, "top_q28"):  # a lamp's, which fades up to this
        values["brightness"] = settings.brightness.top_q28 / (1 << 28)
    return values


def _made(options: "Options", frames: int) -> "dict[str, object]":
    names = ("zero_ns", "one_ns", "bit_ns", "reset_us")
    return {
        "chip": options.chip.name,
        "khz": options.khz,
        "timing": options.timing and [getattr(options.timing, name) for name in names],
        "inverted": options.inverted,
        "n": options.n,
        "order": options.order,
        "lengths": options.lengths,
        "hdr": options.settings.hdr,
        "frames": frames,
        "channel_ma": options.settings.currents,
        "settings": _settings(options.settings),
    }


class _Spy:
    def __init__(self, mark: str, pause_seconds: float) -> None:
        self._mark, self._pause_seconds = mark, pause_seconds
        self._pins: "dict[int, int]" = {}  # of the strips that run, by their ids

    def _tell(self, event: str, strip: object, facts: "dict[str, object]") -> None:
        if id(strip) in self._pins:
            print(self._mark + json.dumps(dict(facts, event=event, pin=self._pins[id(strip)])))

    def made(self, strip: object, options: "Options", frames: int) -> None:
        self._pins[id(strip)] = options.pins[0]
        self._tell("made", strip, _made(options, frames))

    def set(self, strip: object, settings: "Settings") -> None:
        self._tell("set", strip, {"settings": _settings(settings)})

    def view(
        self, strip: "Strip", view: "View", width: int, offsets: "Callable[[int], list[list[int]]]"
    ) -> None:
        first = offsets(0)[0]
        facts = {
            "kind": type(view).__name__,
            "is_grid": hasattr(view, "height"),
            "n": len(view),
            "width": width,
            "places": [offset - min(first) for offset in first],
            "starts": [min(led) for index in range(len(view)) for led in offsets(index)],
        }
        self._tell("view", strip, facts)

    def ended(self, strip: object) -> None:
        self._tell("ended", strip, {})
        self._pins.pop(id(strip), None)
        time.sleep(self._pause_seconds)  # for the line to arrive before the pin is used again


def start(mark: str, pause_seconds: float) -> None:
    spy = _Spy(mark, pause_seconds)
    observers.append(lambda event, *details: getattr(spy, event)(*details))
