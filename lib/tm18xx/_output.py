"""The way from a strip's pixels to its pin: levels, then frames, then the transport."""

from micropython import const

from ._checks import DEINITIALISED, refuse
from ._frame import Layout, Snapshot
from ._pixels import ALL
from ._runtime import load, transport
from ._waveform import Waveform

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from interfaces import Owner, Transport, TransportKind

    from ._light.shaper import Shaper
    from ._options import Options
    from ._settings import Settings

# The output has stopped, or there is no divider for a new clock, or no RAM to work one out.
_CANNOT_SEND = (RuntimeError, ValueError, MemoryError)


class Output:
    """Hands each stage what it needs. On MicroPython, `show` allocates nothing.

    `settings` and the `shaper` that was made for them are only ever replaced together, so neither a
    lack of RAM nor a Ctrl-C leaves a limit that reads back and does not act. The exception is
    `settings.brightness`, which changes in place: each frame first checks that it was followed.
    """

    def __init__(self, options: "Options", kind: "TransportKind" = transport.Transport) -> None:
        chip, bpp = options.chip, len(options.order)
        self.layout = layout = Layout(chip, [n * bpp for n in options.lengths])
        waveform = Waveform(options.rate, chip.idle ^ options.inverted, layout.strands)
        self.frames = waveform.plan_loop(layout.bits, chip.pwm_us) if options.dither else 1
        self.frame_us = waveform.frame_us(layout.bits)
        snapshots = [Snapshot(layout, self.frames, waveform.gap) for _ in range(2)]
        self._transport: "Transport | None" = kind(
            waveform, snapshots, self.frames * self.frame_us, options.keep_alive
        )
        self._size = options.n * bpp
        self._header = bytearray(layout.header)
        self._black_is_due = True
        self.shaper: "Shaper | None"
        self._followed: "float | None"  # the brightness that the Shaper and the header are set to
        self.use(options.settings, None)

    def open(self, owner: "Owner", options: "Options") -> None:
        self.transport().open(owner, options.pins, options.state_machine)
        if options.keep_alive:
            self.show(None)  # before the Shaper, which takes long: the chips are waiting
        if self.layout.strands > 1:
            self._lay_out = load("render").lay_out
        self.use(self.settings, self.shaper_for(self.settings))
        self.follow_brightness()

    def transport(self) -> "Transport":
        if self._transport is None:
            raise ValueError(DEINITIALISED)
        return self._transport

    def shaper_for(self, settings: "Settings", needed: bool = False) -> "Shaper | None":
        is_uneven = self._size < self.layout.size
        if not (needed or is_uneven or settings.shape_levels()):
            return None
        from ._light.shaper import Shaper

        return Shaper(self.layout, self.frames, settings, self.shaper)

    def use(self, settings: "Settings", shaper: "Shaper | None") -> None:
        # No Ctrl-C comes between these stores: the firmwares look for one at jumps and calls.
        self.settings, self.shaper, self._followed = settings, shaper, None

    def follow_brightness(self) -> None:
        """Under hdr it takes the currents in the header along."""
        settings, shaper = self.settings, self.shaper
        if self._followed is settings.brightness:
            return
        self._followed = None
        codes = shaper.dim(settings.brightness) if shaper else settings.codes
        if settings.chip.write_header:
            settings.chip.write_header(codes, self._header)
            self.layout.spread(self._header)
        self._followed = settings.brightness

    def render(self, pixels: "bytearray | None", snapshot: Snapshot) -> None:
        """None stands for black, which takes no RAM on either firmware."""
        if self._followed is not self.settings.brightness:  # which saves a call
            self.follow_brightness()
        if pixels is None:
            snapshot.clear()
        elif len(pixels) != self._size:
            refuse("len(buf)", "%d, as it was made (assign a new one)" % self._size, len(pixels))
        elif self.shaper:
            self.shaper.render(pixels, snapshot.bodies)
        elif self.layout.strands > 1:
            self._lay_out(snapshot.bodies[0], pixels, self.layout.strands)
        else:
            snapshot.bodies[0][ALL] = pixels
        for header in snapshot.headers:
            header[ALL] = self._header

    def show(self, pixels: "bytearray | None") -> None:
        link = self._transport or self.transport()
        snapshot = link.free()
        self.render(pixels, snapshot)
        link.send(snapshot)

    def abandon(self) -> None:
        """Free everything, and leave the LEDs as they are."""
        self._black_is_due = False
        self.close()

    def close(self) -> None:
        """Send black, and free everything. It allocates nothing."""
        try:
            self._close()
        except KeyboardInterrupt:
            self._close()  # or the LEDs might stay lit
            raise

    def _close(self) -> None:
        link = self._transport
        if link is None:
            return
        try:
            if link.is_open():
                if self._black_is_due:
                    while link.pending():  # or black might take the last picture's place
                        pass
                    Output.show(self, None)  # and nothing that a subclass sends with a picture
                    self._black_is_due = False
                link.finish()
        except _CANNOT_SEND:
            pass
        link.close()
        self._transport = self.shaper = None
