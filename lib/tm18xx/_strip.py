"""A strip as users see it: the firmware's pixel buffer, with an Output behind it."""

from micropython import const

from ._checks import refuse, whole
from ._options import FIXED, Fixed, Options, values_of
from ._output import Output
from ._pixels import as_bytes, whole_pixels
from ._runtime import pixels
from ._transport import vacate_pins

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Callable, TypeVar

    from interfaces import Bytes
    from interfaces import PixelBuf as PixelBuf

    from ._chips import Chip
    from ._colour import Colour
    from ._pixels import Pixels

    _Self = TypeVar("_Self", bound="Strip")
    _Indexing = object
else:
    PixelBuf, _Indexing = pixels.PixelBuf, pixels.Indexing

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

_CURRENT = ("current_ma",)  # the usual `_unguarded` on CircuitPython, which show() checks quickly


def tell(*event: object) -> None:
    for observer in observers:
        observer(*event)


class _Setting:
    """A strip's writable attribute that stands for one of its Settings."""

    _change: "Callable[[Output, str, object, Strip | None], None] | None" = None

    def __init__(self, name: str) -> None:
        self._name = name

    def __get__(self, strip: "Strip", owner: object = None) -> object:
        value = getattr(strip._pixel_output.settings, self._name)
        return float(value) if self._name == "brightness" else value  # it may be a Fader

    def __set__(self, strip: "Strip", value: object) -> None:
        output = strip._pixel_output
        output.transport()  # or refuse
        if not self._change:  # it is kept, as each import would allocate
            from ._light.changes import change

            self._change = change
        self._change(output, self._name, value, strip if strip.auto_write else None)
        if observers:  # the call itself would allocate
            tell("set", strip, output.settings)


def parts_of(strip: object) -> "tuple[Pixels, Output]":
    """What effects, views and receivers work on, if this is a strip that still runs."""
    if not isinstance(strip, Strip):
        refuse("strip", "a strip of this package, such as a TM1804", type(strip), TypeError)
    strip._pixel_output.transport()
    strip._pixel_store.checked()
    return strip._pixel_store, strip._pixel_output


class Strip(_Indexing):
    """The second base of every chip's class, after the firmware's PixelBuf.

    It is not a subclass of PixelBuf because CircuitPython would then search all these names for
    each `strip[i] = colour`, which makes that more than twice as slow.

    What `strip.name = value` does: a _Setting is checked in _settings.py and changed by
    _light/changes.py, and a Fixed is refused by _assignments.py.
    """

    if TYPE_CHECKING:  # the part of `drives`, and of PixelBuf
        brightness = _Setting("brightness")
        bpp: int
        byteorder: str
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
    n, pin, ORDER, buf = Fixed("n"), Fixed("pin"), Fixed("ORDER"), Fixed("buf")
    channel_ma = Fixed("channel_ma")
    _fixed_values: "dict[str, object] | None" = None
    _unguarded: "tuple[str, ...]" = ()  # settings whose assignment only show() can notice

    def _open(self, options: Options, base: "PixelBuf", is_subclass: bool) -> None:
        if is_subclass:
            from ._assignments import admit

            self._unguarded = admit(self, values_of(self), options, self._unguarded)
        else:
            self._fixed_values = options.as_attributes()
        vacate_pins(options.pins, options.replace)
        output = None
        try:
            self._pixel_output: Output = (output := self._new_output(options))
            base.__init__(options.n, byteorder=options.order, auto_write=options.auto_write)  # type: ignore[misc]
            self._pixel_store: "Pixels" = pixels.store_of(self, base.show)
            if not hasattr(PixelBuf, "buf"):  # the native one's own must never be resized
                values_of(self).setdefault("buf", memoryview(self._pixel_store.buf))
            output.open(self, options)
            tell("made", self, options, output.frames)
        except BaseException as error:  # Ctrl-C too
            if output:
                output.abandon()
            if isinstance(error, MemoryError):
                words = "no RAM left for n=%d: use fewer pixels, or make strips first (%s)"
                raise MemoryError(words % (options.n, error))
            raise

    def _new_output(self, options: Options) -> Output:
        if options.chip.write_command:
            from ._commands import CommandOutput

            return CommandOutput(options)
        return Output(options)

    def _transmit(self, buf: bytearray) -> None:
        # PixelBuf calls this for show() and for auto_write.
        unguarded = self._unguarded
        if unguarded and (unguarded is not _CURRENT or hasattr(self, "current_ma")):
            self._look_at_unguarded()
        self._pixel_output.show(buf)

    def _look_at_unguarded(self) -> None:
        for name in self._unguarded:
            if getattr(self, name, None) != getattr(self._pixel_output.settings, name):
                from ._assignments import catch_up

                catch_up(self, self._pixel_output, name)

    def write(self) -> None:
        """`show()`, as MicroPython's neopixel spells it."""
        self.show()

    def blit(self, buffer: "Bytes", start: int = 0) -> None:
        """Set pixels, from `start` on, to the bytes r, g, b[, w], r, g, b[, w], ..."""
        self._pixel_output.transport()  # or refuse
        store, levels = self._pixel_store, as_bytes(buffer)
        count = whole_pixels(levels, store.bpp, store.n)
        store.blit(levels, whole("start", start, 0, store.n - count), count)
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
        self._pixel_output.transport()  # or refuse
        return self._pixel_output.frame_us

    @property
    def dither_frames(self) -> int:
        """How many frames a picture takes: 1 without `dither`, or if the strip is too long."""
        return self._pixel_output.frames

    @property
    def estimated_ma(self) -> float:
        """What the LEDs would draw with the pixels and settings as they are now."""
        store, output = parts_of(self)
        output.follow_brightness()
        shaper = output.shaper or output.shaper_for(output.settings, needed=True)
        return shaper.estimate_ma(store.buf)  # type: ignore[union-attr]

    def deinit(self) -> None:
        """Send black, let it finish, and free the pin, the state machine and the DMA channels."""
        try:
            self._pixel_output.close()
        finally:
            pixels.shut(self)
        if observers:
            tell("ended", self)

    def __enter__(self: "_Self") -> "_Self":
        self._pixel_output.transport()
        return self

    def __exit__(self, kind: object = None, error: object = None, trace: object = None) -> None:
        self.deinit()


for _name in FIXED:
    setattr(Strip, _name, Fixed(_name))
_OVER_PIXELBUF = (_Setting("brightness"), Fixed("bpp"), Fixed("byteorder"))


def _guard_current(strip: Strip, name: str, value: object) -> None:
    if name == "current_ma":
        Fixed(name).__set__(strip, value)
    object.__setattr__(strip, name, value)


def drives(chip: "Chip") -> "Callable[[type[_Self]], type[_Self]]":
    """Make `class Name(PixelBuf, Strip)` the class of a chip. docs/api.md describes its options.

    What it adds cannot be in Strip. Only a direct subclass can reach the native PixelBuf's
    __init__, or hide its attributes. Its brightness stays at 1: pixels are kept as they were set.
    """

    def complete(cls: "type[_Self]") -> "type[_Self]":
        def __init__(self: "_Self", pin: object, n: int, **options: object) -> None:
            self._open(Options(chip, pin, n, options), super(cls, self), type(self) is not cls)  # type: ignore[arg-type]

        chip.name = cls.__name__
        cls.__init__ = __init__  # type: ignore[assignment, method-assign]
        cls.brightness, cls.bpp, cls.byteorder = _OVER_PIXELBUF  # type: ignore[assignment]
        if chip.current:
            cls.current_ma = _Setting("current_ma")  # type: ignore[attr-defined]
        elif hasattr(object, "__setattr__"):  # a Fixed would make hasattr() find a current_ma
            cls.__setattr__ = _guard_current  # type: ignore[assignment, method-assign]
        else:  # CircuitPython has no __setattr__
            cls._unguarded = _CURRENT
        return cls

    return complete
