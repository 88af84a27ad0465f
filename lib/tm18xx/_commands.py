"""For a chip that takes its currents as a packet in the place of its pixel, as the TM1829 does."""

from micropython import const

from ._output import Output
from ._pixels import ALL
from ._runtime import load, transport
from ._transport import ms_since

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from ._frame import Snapshot
    from ._options import Options

_loops = load("commands")
_AGAIN_MS = const(1000)  # a chip that has lost power for a moment has forgotten its currents


class CommandOutput(Output):
    """Sends a snapshot of commands ahead of a picture, whenever they are new or due again.

    A command acts at once, on the picture that the chips hold. So under `max_ma` a current rises
    only after a picture has gone out that was limited for it.
    """

    def __init__(self, options: "Options") -> None:
        super().__init__(options)
        layout, self._keeps = self.layout, options.chip.keeps
        self._packet = bytearray(self._keeps * (8 if layout.strands > 1 else 1))
        self._commanded: "list[int] | None" = None  # the codes that the chips have, if known
        self._commanded_at, self._age_checked = 0, False
        # The highest that the chips' picture is known to allow. Another program may have left it.
        self._safe_codes = [0] * len(self.settings.codes)
        # Commands go to every chip, so unlike pixels they also take up the padding.
        self._parts = {
            snapshot: (
                snapshot.parts(0, layout.body + layout.padding),
                snapshot.parts(layout.body, layout.padding),
            )
            for snapshot in self.transport().snapshots
        }

    def show(self, pixels: "bytearray | None") -> None:
        while self.send_ahead(pixels):
            pass
        super().show(pixels)
        self._safe_codes[ALL] = self.settings.codes
        self._age_checked = False

    def send_ahead(self, pixels: "bytearray | None") -> bool:
        """Send the next snapshot that must go before this picture. False if there is none left.

        Whoever must not wait calls this once each time that the wire is free, and then `show`.
        """
        codes, safe, now = self.settings.codes, self._safe_codes, transport.ticks_ms()
        if not self._age_checked:  # once for each picture, or a slow caller would never get to it
            self._age_checked = True
            if ms_since(self._commanded_at, now) >= _AGAIN_MS:
                self._commanded = None
        if safe != codes:
            for at in range(len(safe)):
                if codes[at] < safe[at]:
                    self._commanded, safe[at] = None, codes[at]
        if safe != codes and self.settings.max_ma is not None:
            if self._commanded is not safe:
                self._send_commands(safe)
                self._commanded = safe
            else:
                self._commanded = None
                super().show(pixels)
                safe[ALL] = codes
            return True
        if self._commanded == codes:
            return False
        self._send_commands(codes)
        self._commanded, self._commanded_at = codes, now
        return True

    def _send_commands(self, codes: "list[int]") -> None:
        assert self.settings.chip.write_command
        self.settings.chip.write_command(codes, self._packet)
        self.layout.spread(self._packet)
        link, self._commanded = self.transport(), None
        snapshot = link.free()
        for packets in self._parts[snapshot][0]:
            _loops.tile(self._packet, packets)
        link.send(snapshot)

    def render(self, pixels: "bytearray | None", snapshot: "Snapshot") -> None:
        super().render(pixels, snapshot)
        if pixels is None:
            return
        if self.layout.padding:
            for padding in self._parts[snapshot][1]:
                _loops.tile(b"\0", padding)
        for body in snapshot.bodies:
            _loops.avoid_commands(body, self._keeps, self.layout.strands)

    def close(self) -> None:
        super().close()
        self._parts.clear()
