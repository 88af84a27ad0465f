"""For a chip that takes its currents as a packet in the place of its pixel, as the TM1829 does."""

from micropython import const

from ._output import Output
from ._runtime import load, transport

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._frame import Snapshot
    from ._options import Options

_loops = load("commands")
_AGAIN_MS = const(1000)  # a chip that has lost power for a moment has forgotten its currents


class CommandOutput(Output):
    """Sends a snapshot of commands ahead of a picture, whenever they are new or due again."""

    def __init__(self, options: "Options") -> None:
        self._command = b""
        self._sent_at: "int | None" = None
        super().__init__(options)
        layout, self._keeps = self.layout, options.chip.keeps
        # Commands go to every chip, so unlike pixels they also take up the padding.
        self._parts = {
            snapshot: (
                snapshot.parts(0, layout.body + layout.padding),
                snapshot.parts(layout.body, layout.padding),
            )
            for snapshot in self.transport().snapshots
        }

    def follow_settings(self) -> None:
        settings = self.settings
        assert settings.chip.command
        command = self.layout.for_every_strand(settings.chip.command(settings.codes))
        if command != self._command:
            self._sent_at, self._command = None, command
        super().follow_settings()

    def show(self, pixels: "bytearray | None") -> None:
        link, now = self.transport(), transport.ticks_ms()
        if self._sent_at is None or now - self._sent_at & 0xFFFFFFF >= _AGAIN_MS:
            snapshot = link.free()
            for packets in self._parts[snapshot][0]:
                _loops.repeat(self._command, packets)
            link.send(snapshot)
            self._sent_at = now
        super().show(pixels)

    def render(self, pixels: "bytearray | None", snapshot: "Snapshot") -> None:
        super().render(pixels, snapshot)
        if self.layout.padding:
            for padding in self._parts[snapshot][1]:
                _loops.repeat(b"\0", padding)
        for body in snapshot.bodies:
            _loops.avoid_commands(body, self._keeps, self.layout.strands)

    def close(self, *, go_black: bool) -> None:
        super().close(go_black=go_black)
        self._parts = {}
