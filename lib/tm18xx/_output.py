"""The way from a strip's pixels to its pin: levels, then frames, then the transport."""

from ._checks import DEINITIALISED
from ._frame import Layout, Snapshot, repeat
from ._pixels import ALL
from ._runtime import transport
from ._waveform import Waveform

TYPE_CHECKING = False
if TYPE_CHECKING:
    from interfaces import Transport

    from ._light.shaper import Shaper
    from ._options import Options


class Output:
    """Hands each stage what it needs. On MicroPython, `show` allocates nothing."""

    def __init__(self, options: "Options") -> None:
        chip, strands = options.chip, len(options.pins)
        self.settings = options.settings
        header = len(chip.header(self.settings.codes)) if chip.header else 0
        self.layout = Layout(header, [n * len(options.order) for n in options.lengths], chip.keeps)
        waveform = Waveform(options.rate, chip.idle ^ options.inverted, strands)
        self.frames = 1
        if options.dither:
            from ._light.hdr import plan_loop

            self.frames = plan_loop(waveform, self.layout.bits, chip.pwm_us)
        self.frame_us = waveform.frame_us(self.layout.bits)
        snapshots = [Snapshot(self.layout, self.frames, waveform.gap) for _ in range(2)]
        self._transport: "Transport | None" = transport.Transport(
            waveform, snapshots, self.frames * self.frame_us, options.keep_alive
        )
        self._shaper: "Shaper | None" = None
        self._header: "bytes | None"
        self.follow_settings()

    def transport(self) -> "Transport":
        if self._transport is None:
            raise ValueError(DEINITIALISED)
        return self._transport

    def shaper(self) -> "Shaper":
        """The one in use, or else a new one."""
        if self._shaper:
            return self._shaper
        from ._light.shaper import Shaper

        return Shaper(self.layout, self.settings.hdr, self.frames)

    def follow_settings(self) -> None:
        settings = self.settings
        self._header = None  # after a Ctrl-C in here, levels and currents might not match
        codes = settings.codes
        if settings.shaped or self.layout.strands > 1:
            self._shaper = self.shaper()
            codes = self._shaper.configure(settings)
        header = settings.chip.header
        self._header = self.layout.for_every_strand(header(codes)) if header else b""

    def render(self, pixels: "bytearray | None", snapshot: Snapshot) -> None:
        """None stands for black."""
        while self._header is None:
            self.follow_settings()
        for header in snapshot.headers:
            header[ALL] = self._header
        if pixels is None:
            for body in snapshot.bodies:
                repeat(b"\0", body)
        elif self._shaper:
            self._shaper.render(pixels, snapshot.bodies)
        else:
            snapshot.bodies[0][ALL] = pixels

    def show(self, pixels: "bytearray | None") -> None:
        link = self._transport or self.transport()
        snapshot = link.free()
        self.render(pixels, snapshot)
        link.send(snapshot)

    def close(self, *, go_black: bool) -> None:
        link = self._transport
        if link is None:
            return
        try:
            if go_black and not link.closed:
                self.show(None)
                link.finish()
        except (ValueError, RuntimeError):
            pass  # nothing can be sent: the clock does not suit, or the output has stopped
        finally:
            link.close()
            self._transport = self._shaper = None
