"""A strip as users see it: the firmware's pixel buffer, with an Output behind it."""

from ._checks import refuse, whole, whole_pixels
from ._options import Options
from ._output import Output
from ._runtime import pixels, transport
from ._transport import free_pins

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Callable, TypeVar

    from interfaces import Bytes
    from interfaces import PixelBuf as PixelBuf

    from ._colour import Colour
    from ._pixels import Pixels
    from ._record import Chip

    _Self = TypeVar("_Self", bound="Strip")
else:
    PixelBuf = pixels.PixelBuf

# The hook by which `tm18xx sim` learns of strips. Each observer is called with one of:
#
#     "made", strip, Options, frames       so many frames make a picture
#     "set", strip, Settings               after a setting has changed
#     "view", strip, view, width, offsets  the view's pixels lie in rows of `width`
#     "ended", strip
#
# `offsets(i)` has a list for each of the strip's pixels that the view's pixel i lights: where its
# r, g, b and whites lie in the strip's bytes, which are in the order of the wire.
observers: "list[Callable[..., None]]" = []


def tell(*event: object) -> None:
    for observer in observers:
        observer(*event)


class _Setting:
    """A strip's writable attribute that stands for one of its Settings."""

    def __init__(self, name: str) -> None:
        self._name = name

    def __get__(self, strip: "Strip", owner: object = None) -> object:
        return getattr(strip._pixel_output.settings, self._name)

    def __set__(self, strip: "Strip", value: object) -> None:
        output = parts_of(strip)[1]
        if output.settings.change(self._name, value):
            output.follow_settings()
            tell("set", strip, output.settings)
            if strip.auto_write:
                strip.show()


_BRIGHTNESS, _CURRENT_MA = _Setting("brightness"), _Setting("current_ma")


def parts_of(strip: object) -> "tuple[Pixels, Output]":
    """What effects and receivers work on, if this is a strip that still runs."""
    if not isinstance(strip, Strip):
        refuse("strip", "a strip of this package, such as a TM1804", type(strip), TypeError)
    strip._pixel_output.transport()
    return strip._pixel_store, strip._pixel_output


class Strip:
    """The second base of every chip's class, after the firmware's PixelBuf.

    It is not a subclass of PixelBuf because CircuitPython would then search all these names for
    each `strip[i] = colour`, which makes that more than twice as slow.
    """

    if TYPE_CHECKING:  # the part of `drives`, and of PixelBuf
        brightness = current_ma = _BRIGHTNESS
        bpp: int
        auto_write: bool

        def __init__(self, pin: object, n: int, **options: object) -> None: ...
        def __len__(self) -> int: ...
        def __getitem__(self, index: int | slice) -> tuple[object, ...]: ...
        def __setitem__(self, index: int, colour: Colour) -> None: ...
        def fill(self, colour: Colour) -> None: ...
        def show(self) -> None: ...

    gamma = _Setting("gamma")
    correction = _Setting("correction")
    max_ma = _Setting("max_ma")
    auto_white = _Setting("auto_white")

    def _open(self, options: Options, base: "PixelBuf") -> None:
        free_pins(options.pins, options.replace)
        self._allocate(options, base)
        self.n, self.pin = options.n, transport.gpio(options.pins[0])
        output = self._pixel_output
        try:
            output.transport().open(self, options.pins, options.state_machine)
            if options.keep_alive:
                output.show(None)
            tell("made", self, options, output.frames)
        except BaseException:  # Ctrl-C too
            output.close(go_black=False)
            raise

    def _allocate(self, options: Options, base: "PixelBuf") -> None:
        kind = Output
        if options.chip.command:
            from ._commands import CommandOutput

            kind = CommandOutput
        try:
            self._pixel_output: Output = kind(options)
            base.__init__(options.n, byteorder=options.order, auto_write=options.auto_write)  # type: ignore[misc]
            self._pixel_store: "Pixels" = pixels.store_of(self, base.show)
        except MemoryError:
            raise MemoryError(
                "no RAM left for n=%d: use fewer pixels, or make strips first" % options.n
            )

    def _transmit(self, buf: bytearray) -> None:
        # PixelBuf calls this for show() and for auto_write.
        self._pixel_output.show(buf)

    def write(self) -> None:
        """`show()`, as MicroPython's neopixel spells it."""
        self.show()

    def blit(self, buffer: "Bytes", start: int = 0) -> None:
        """Set pixels, from `start` on, to the bytes r, g, b[, w], r, g, b[, w], ..."""
        self._pixel_output.transport()  # or refuse
        store = self._pixel_store
        count = whole_pixels(buffer, store.bpp, store.n)
        store.blit(pixels.as_bytes(buffer), whole("start", start, 0, store.n - count), count)
        if self.auto_write:
            self.show()

    def wait(self) -> None:
        """Return once the chips have latched the last snapshot."""
        link = self._pixel_output.transport()
        while link.busy():
            pass

    @property
    def busy(self) -> bool:
        """Whether `wait()` would block."""
        return self._pixel_output.transport().busy()

    @property
    def frame_us(self) -> int:
        """The time of one frame with its reset."""
        return parts_of(self)[1].frame_us

    @property
    def dither_frames(self) -> int:
        """How many frames a picture takes: 1 without `dither`, or if the strip is too long."""
        return self._pixel_output.frames

    @property
    def estimated_ma(self) -> float:
        """What the LEDs would draw with the pixels and settings as they are now."""
        store, output = parts_of(self)
        shaper = output.shaper()
        if not output.settings.shaped:
            shaper.configure(output.settings)
        return shaper.estimate_ma(store.buf)

    def deinit(self) -> None:
        """Send black, let it finish, and free the pin, the state machine and the DMA channels."""
        try:
            self._pixel_output.close(go_black=True)
        finally:
            pixels.shut(self)
        tell("ended", self)

    def __enter__(self: "_Self") -> "_Self":
        self._pixel_output.transport()
        return self

    def __exit__(self, *args: object) -> None:
        self.deinit()


def drives(chip: "Chip") -> "Callable[[type[_Self]], type[_Self]]":
    """Make `class Name(PixelBuf, Strip)` the class of a chip. docs/api.md describes its options.

    What it adds cannot be in Strip. Only a direct subclass can reach the native PixelBuf's
    __init__, or hide its brightness, which stays at 1: the pixels are kept as they were set.
    """

    def complete(cls: "type[_Self]") -> "type[_Self]":
        def __init__(self: "_Self", pin: object, n: int, **options: object) -> None:
            self._open(Options(chip, pin, n, options), super(cls, self))  # type: ignore[arg-type]

        chip.name = cls.__name__
        cls.__init__, cls.brightness = __init__, _BRIGHTNESS  # type: ignore[assignment, method-assign]
        if chip.current:
            cls.current_ma = _CURRENT_MA
        return cls

    return complete
