"""What a strip adds to a pixel buffer: options, settings, and the way from pixels to the wire."""

from array import array

from . import _runtime
from ._checks import clamp_brightness, number, per_channel, refuse
from ._frame import Frame
from ._runtime import pixels, transport
from ._waveform import Waveform

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Callable


class _Slices:
    def __getitem__(self, index: slice) -> slice:
        return index


# Written out where they are used, these two would be allocated each time.
_ALL = _Slices()[:]
BYTES = (bytes, bytearray, memoryview, array)
del _Slices


def _pins(pin: object, strands: int) -> range:
    count = 48 if transport.gpio(47) else 30
    for first in range(count):
        if pin == (first if type(pin) is int else transport.gpio(first)):
            pins = range(first, first + strands)
            if all(map(transport.gpio, pins)):
                return pins
    allowed = "a GPIO number or Pin from 0 to %d with strands=%d" % (count - strands, strands)
    refuse("pin", allowed, pin, ValueError if type(pin) in (int, transport.Pin) else TypeError)


def _order(value: object, white: bool) -> str:
    order = value.upper() if isinstance(value, str) else ""
    letters = "".join(sorted(order))
    if letters != "BGRW" and (white or letters != "BGR"):
        allowed = "the letters %sRGBW in any order" % ("" if white else "RGB or ")
        refuse("pixel_order", allowed, value, ValueError if isinstance(value, str) else TypeError)
    return order


class Strip:
    """The second base of every chip's class, after the firmware's PixelBuf.

    It is not a subclass of PixelBuf because CircuitPython would then search all these names for
    each `strip[i] = colour`, which makes that more than twice as slow.
    """

    if TYPE_CHECKING:
        _keeps: int
        _rates: dict[int, Any]
        bpp: int
        byteorder: str
        auto_write: Any

        def __len__(self) -> int: ...
        def show(self) -> None: ...

    _options: "dict[str, Any]" = {"pixel_order": "RGB", "keep_alive": False, "channel_ma": 20}

    def _open(
        self, init: "Callable[..., None]", pin: object, n: int, given: "dict[str, Any]"
    ) -> None:
        options: "Any" = dict(
            self._options,
            khz=800,
            brightness=1.0,
            gamma=1.0,
            max_ma=None,
            auto_write=False,
            inverted=False,
            strands=1,
            timing=None,
            state_machine=None,
        )
        for name in given:
            if name not in options:
                allowed = "one of " + ", ".join(sorted(options))
                refuse("an option of a " + type(self).__name__, allowed, name, TypeError)
        options.update(given)
        self._strands = strands = number("strands", options["strands"], 1, 8, True)
        if number("n", n, 1, 60_000, True, " (more would not fit in RAM)") % strands:
            refuse("n", "a multiple of strands=%d" % strands, n)
        pins = _pins(pin, strands)
        order = _order(options["pixel_order"], "W" in self._options["pixel_order"])
        brightness = clamp_brightness(options["brightness"])
        waveform = self._waveform(options["khz"], options["timing"])
        waveform.assemble(options["inverted"], strands)
        self._link: "Any" = None
        self._renderer: "Any" = None  # none while the pixels go out as they are
        self._held = False  # work on many pixels is under way, and auto_write waits for its end
        self._header = b""
        self._set_currents(options, order)
        body = n // strands * len(order)
        padding = -body % self._keeps
        try:
            frames = [Frame(self._header, body, padding, strands, waveform.gap) for _ in range(2)]
            init(n, byteorder=order, brightness=brightness, auto_write=bool(options["auto_write"]))
            self._set_gamma(options["gamma"])
            self._set_max_ma(options["max_ma"])
            if strands > 1:
                self._pipeline()
        except MemoryError:
            raise MemoryError("no RAM left for n=%d: use fewer pixels, or make strips first" % n)
        link = transport.Transport(pins, waveform, frames, bool(options["keep_alive"]))
        try:
            link.open(options["state_machine"])
            self._link = link
        except BaseException:  # Ctrl-C too
            link.close()
            raise

    def _waveform(self, khz: int, timing: "Any") -> "Any":
        rates = sorted(self._rates)
        if khz not in rates:
            refuse("khz", " or ".join(map(str, rates)) + " on a " + type(self).__name__, khz)
        if timing is None:
            return Waveform(*self._rates[khz])
        if not hasattr(timing, "_waveform"):
            refuse("timing", "a Timing or None", timing, TypeError)
        return timing._waveform(self._rates[khz][0], transport.Transport.clock_hz())

    def _set_currents(self, options: "dict[str, Any]", order: str) -> None:
        currents = per_channel("channel_ma", options["channel_ma"], 0.1, 1000, order)
        self._weights = [-int(-2 * n // 1) for n in currents]  # half milliamps, rounded up

    def _pipeline(self) -> "Any":
        if self._renderer is None:
            self._renderer = _runtime.load("render").Renderer(self)
        return self._renderer

    def _transport(self) -> "Any":
        if self._link is None:
            raise ValueError("this strip is deinitialised: make a new one")
        return self._link

    def _render(self, buf: bytearray, frame: Frame) -> None:
        frame.header[_ALL] = self._header
        if self._renderer is None:
            frame.body[_ALL] = buf
        else:
            self._renderer.render(buf, frame.body)

    def _transmit(self, buf: bytearray) -> None:
        # PixelBuf calls this for show() and for auto_write. On MicroPython it allocates nothing.
        link = self._link or self._transport()
        if not self._held:
            link.follow_clock()
            frame = link.free_frame()
            self._render(buf, frame)
            link.send(frame)

    def _changed(self) -> None:
        self._transport()
        if self.auto_write:
            self.show()

    def write(self) -> None:
        """`show()`, as MicroPython's neopixel spells it."""
        self.show()

    def blit(self, buffer: "bytes | bytearray | memoryview", start: int = 0) -> None:
        """Set pixels, from `start` on, to the bytes r, g, b[, w], r, g, b[, w], ..."""
        self._transport()
        if not isinstance(buffer, BYTES):
            refuse("buffer", "bytes, a bytearray or a memoryview", type(buffer), TypeError)
        bpp, n = self.bpp, len(self)
        count = len(buffer) // bpp
        if count * bpp != len(buffer) or count > n:
            refuse("len(buffer)", "a multiple of %d up to %d" % (bpp, bpp * n), len(buffer))
        pixels.blit(self, buffer, number("start", start, 0, n - count, True), count)

    def wait(self) -> None:
        """Return once the chips have latched the last snapshot."""
        link = self._transport()
        while link.busy():
            pass

    @property
    def busy(self) -> bool:
        """Whether `wait()` would block."""
        return bool(self._transport().busy())

    @property
    def n(self) -> int:
        """The number of pixels."""
        return len(self)

    @property
    def frame_us(self) -> int:
        """The time of one frame with its reset."""
        link = self._transport()
        return int(link.waveform.frame_us(link.frames[0].bits))

    @property
    def gamma(self) -> "float | tuple[float, ...]":
        """The exponent for every channel, or (r, g, b[, w]). It counts in steps of 0.01."""
        return self._gamma

    @gamma.setter
    def gamma(self, value: "float | tuple[float, ...]") -> None:
        self._set_gamma(value)
        self._changed()

    def _set_gamma(self, value: "float | tuple[float, ...]") -> None:
        if value != 1 or self._renderer:
            from ._levels import curves

            self._pipeline().set_curves(curves(value, self.byteorder))
        self._gamma = value

    @property
    def max_ma(self) -> "int | None":
        """The most that the LEDs may draw, or None."""
        return self._max_ma

    @max_ma.setter
    def max_ma(self, value: "float | None") -> None:
        self._set_max_ma(value)
        self._changed()

    def _set_max_ma(self, value: "Any") -> None:
        if value is not None:
            value = int(number("max_ma", value, 0, 1_000_000))
            self._pipeline()
        self._max_ma: "int | None" = value

    @property
    def estimated_ma(self) -> float:
        """What the LEDs would draw with the pixels and settings as they are now."""
        from ._levels import limit

        self._transport()
        load: int = (self._renderer or _runtime.load("render").Renderer(self)).load()
        return load * limit(load, self._max_ma) / (256 * 510)

    def deinit(self) -> None:
        """Send black, let it finish, and free the pin, the state machine and the DMA channels."""
        link = self._link
        if link is None:
            return
        try:
            if not link.closed:
                link.follow_clock()
                frame = link.free_frame()
                frame.blank(self._header)
                link.finish(frame)
        except ValueError:
            pass  # nothing can be sent at this clock
        finally:
            link.close()
            self._link = self._renderer = None
            pixels.shut(self)

    def __enter__(self) -> "Any":
        self._transport()
        return self

    def __exit__(self, *args: object) -> None:
        self.deinit()
