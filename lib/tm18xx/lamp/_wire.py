"""Showing a strip without waiting for it."""

from micropython import const

from .._strip import Strip, parts_of

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Callable


class Wire:
    """The lamps on one strip share it. Whichever finds it free shows for all, and so none starves.

    `shows` changes with each picture, and `shown_with` has the strip's Settings of that time.
    """

    def __init__(self, root: Strip) -> None:
        self.root, self.shows = root, 0
        self.pixels, self.output = parts_of(root)
        self.shown_with = self.output.settings
        self._send_ahead: "Callable[[bytearray], bool] | None"
        self._send_ahead = getattr(self.output, "send_ahead", None)

    def show(self) -> bool:
        """False if the picture has to be offered again."""
        if self.root.busy or (self._send_ahead and self._send_ahead(self.pixels.buf)):
            return False
        self.show_now()
        return True

    def show_now(self) -> None:
        """This one may wait."""
        self.root.show()
        self.shows, self.shown_with = (self.shows + 1) & 0xFFFFFF, self.output.settings


def wire_of(target: object) -> Wire:
    """For a strip, or a view of one."""
    while not isinstance(target, Strip):
        target = target.strip  # type: ignore[attr-defined]
    if not hasattr(target, "_lamps_wire"):
        target._lamps_wire = Wire(target)  # type: ignore[attr-defined]
    return target._lamps_wire  # type: ignore[attr-defined]
