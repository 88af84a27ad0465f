"""Titan Micro LED strips on the RP2040 and RP2350, by PIO and DMA."""

from collections.abc import Iterable, Iterator, Sequence
from typing import ClassVar, Final, Literal, TypeAlias, overload

from _typeshed import ReadableBuffer
from typing_extensions import Self

from . import compat as compat
from . import effects as effects
from . import lamp as lamp
from . import stream as stream

__version__: str

_Colour: TypeAlias = int | Sequence[float]  # 0xRRGGBB, (r, g, b) or (r, g, b, w)
_PerChannel: TypeAlias = float | Sequence[float]  # one number, or (r, g, b[, w])

class Timing:
    """The waveform for a chip of another revision."""

    TM1809_REV01_800: ClassVar[Timing]
    TM1809_REV01_400: ClassVar[Timing]
    zero_ns: Final[tuple[int, int]]
    one_ns: Final[tuple[int, int]]
    bit_ns: Final[int]
    reset_us: Final[int]
    def __init__(
        self,
        zero_ns: float | tuple[float, float],
        one_ns: float | tuple[float, float],
        bit_ns: float = 1250,
        reset_us: float = 200,
    ) -> None:
        """A strip refuses a timing that PIO cannot keep.

        :param zero_ns: the pulse of a 0 bit, as (shortest, longest), or one number for +-25 ns
        :param one_ns: the pulse of a 1 bit, likewise
        :param bit_ns: the time from one pulse to the next, which is met within 2%
        :param reset_us: the shortest idle time that makes the chips latch
        """

class _Settings:
    """A strip's settings and options. A view has those of its whole strip."""

    n: int
    """The number of pixels."""
    bpp: Final[int]
    """The levels of a pixel."""
    gamma: _PerChannel
    """0.1 to 5: one number or (r, g, b[, w])."""
    correction: _PerChannel
    """The white balance, 0 to 1: one number or (r, g, b[, w])."""
    max_ma: float | None
    """A picture that would draw more is scaled down."""
    auto_white: bool
    """Light the white LED with what r, g and b have in common."""
    auto_write: bool
    """Show after every change."""
    pin: object
    """The first pin, as the firmware's pin object."""
    ORDER: tuple[int, ...]
    """Where r, g, b and w lie in a pixel of `buf`."""
    byteorder: Final[str]
    """The order on the wire."""
    channel_ma: Final[_PerChannel | None]
    """What a channel draws at level 255. None on a chip that has `current_ma`."""
    khz: Final[int]
    pixel_order: Final[str]
    hdr: Final[bool]
    dither: Final[bool]
    keep_alive: Final[bool]
    replace: Final[bool]
    inverted: Final[bool]
    strands: Final[int | Sequence[int]]
    timing: Final[Timing | None]
    state_machine: Final[int | None]

class _Lights(_Settings):
    brightness: float
    """0 to 1."""
    def __len__(self) -> int: ...
    def fill(self, colour: _Colour, /) -> None:
        """Set every pixel."""
    def show(self) -> None:
        """Hand a snapshot of the whole strip to DMA, and return."""

class _Row(_Lights):
    @overload
    def __getitem__(self, index: int, /) -> tuple[int, ...]: ...
    @overload
    def __getitem__(self, index: slice, /) -> tuple[tuple[int, ...], ...]: ...
    @overload
    def __setitem__(self, index: int, colour: _Colour, /) -> None: ...
    @overload
    def __setitem__(self, index: slice, colours: Sequence[_Colour], /) -> None: ...
    def __iter__(self) -> Iterator[tuple[int, ...]]: ...
    def blit(self, buffer: ReadableBuffer, start: int = 0) -> None:
        """Set pixels, from `start` on, to bytes: `bpp` for each, with r, g, b first."""

class _Strip(_Row):
    buf: bytearray
    """The pixels, in the order of the wire. On CircuitPython a memoryview, never replaced."""
    @property
    def busy(self) -> bool:
        """Whether `wait()` would block."""
    @property
    def frame_us(self) -> int:
        """The time of one frame with its reset."""
    @property
    def dither_frames(self) -> int:
        """How many frames a picture takes: 1 without `dither`, or if the strip is too long."""
    @property
    def estimated_ma(self) -> float:
        """What the LEDs would draw with the pixels and settings as they are now."""
    def write(self) -> None:
        """`show()`, as MicroPython's neopixel spells it."""
    def wait(self) -> None:
        """Return once the chips have latched the last snapshot."""
    def deinit(self) -> None:
        """Send black, let it finish, and free the pin, the state machine and the DMA channels."""
    def __enter__(self) -> Self: ...
    def __exit__(self, *exception: object) -> None: ...

class _FixedCurrent(_Strip):
    def __init__(
        self,
        pin: int | object,
        n: int,
        *,
        channel_ma: _PerChannel = ...,
        khz: int = ...,
        pixel_order: str | None = None,
        brightness: float = 1.0,
        gamma: _PerChannel = 1.0,
        correction: _PerChannel = 1.0,
        max_ma: float | None = None,
        auto_white: bool = False,
        hdr: bool = False,
        dither: bool = False,
        auto_write: bool = False,
        keep_alive: bool = ...,
        replace: bool = False,
        inverted: bool = False,
        strands: int | Sequence[int] = 1,
        timing: Timing | None = None,
        state_machine: int | None = None,
    ) -> None:
        """Claim the pin, a state machine and DMA for a strip.

        :param pin: a GPIO number, or the firmware's own pin object
        :param n: the number of pixels, not of chips
        :param channel_ma: what a channel draws at level 255, for `max_ma`. The chip's own, or 20
        :param khz: the chip's other rate, if it has two
        :param pixel_order: the order on the wire, such as "GRB" or "WRGB". None is the chip's own
        :param brightness: 0 to 1
        :param gamma: 0.1 to 5: one number or (r, g, b[, w])
        :param correction: the white balance, 0 to 1: one number or (r, g, b[, w])
        :param max_ma: a picture that would draw more is scaled down
        :param auto_white: light the white LED with what r, g and b have in common
        :param hdr: finer steps of dim light, by the chip's current and by exact sums
        :param dither: finer still, by a loop of frames that takes no CPU
        :param auto_write: show after every change
        :param keep_alive: repeat the last frame for ever. The default is True if the chip needs it
        :param replace: deinitialise any strip that holds one of the pins
        :param inverted: flip the whole waveform, for an inverting level shifter
        :param strands: up to 8 strips on consecutive pins: their number, or their lengths
        :param timing: for a chip of another revision, in the place of `khz`
        :param state_machine: on MicroPython, the id to use. None is the first that is free
        """

class _SetCurrent(_Strip):
    current_ma: _PerChannel
    """What each channel draws at level 255: one number or (r, g, b[, w])."""
    def __init__(
        self,
        pin: int | object,
        n: int,
        *,
        current_ma: _PerChannel = ...,
        khz: int = ...,
        pixel_order: str | None = None,
        brightness: float = 1.0,
        gamma: _PerChannel = 1.0,
        correction: _PerChannel = 1.0,
        max_ma: float | None = None,
        auto_white: bool = False,
        hdr: bool = False,
        dither: bool = False,
        auto_write: bool = False,
        keep_alive: bool = ...,
        replace: bool = False,
        inverted: bool = False,
        strands: int | Sequence[int] = 1,
        timing: Timing | None = None,
        state_machine: int | None = None,
    ) -> None:
        """Claim the pin, a state machine and DMA for a strip.

        :param pin: a GPIO number, or the firmware's own pin object
        :param n: the number of pixels, not of chips
        :param current_ma: what a channel draws: one number or (r, g, b[, w]). The chip's lowest
        :param khz: the chip's other rate, if it has two
        :param pixel_order: the order on the wire, such as "GRB" or "WRGB". None is the chip's own
        :param brightness: 0 to 1
        :param gamma: 0.1 to 5: one number or (r, g, b[, w])
        :param correction: the white balance, 0 to 1: one number or (r, g, b[, w])
        :param max_ma: a picture that would draw more is scaled down
        :param auto_white: light the white LED with what r, g and b have in common
        :param hdr: finer steps of dim light, by the chip's current and by exact sums
        :param dither: finer still, by a loop of frames that takes no CPU
        :param auto_write: show after every change
        :param keep_alive: repeat the last frame for ever. The default is True if the chip needs it
        :param replace: deinitialise any strip that holds one of the pins
        :param inverted: flip the whole waveform, for an inverting level shifter
        :param strands: up to 8 strips on consecutive pins: their number, or their lengths
        :param timing: for a chip of another revision, in the place of `khz`
        :param state_machine: on MicroPython, the id to use. None is the first that is free
        """

class TM1803(_FixedCurrent):
    """`n` pixels on TM1803 chips, one to a chip. 400 kHz, or 800."""

class TM1804(_FixedCurrent):
    """`n` pixels on TM1804 chips, one to a chip. 800 kHz, or 400."""

class TM1809(_FixedCurrent):
    """`n` pixels on TM1809 chips, three to a chip. 800 kHz, or 400."""

class TM1812(_FixedCurrent):
    """`n` pixels on TM1812 chips, four to a chip."""

class TM1814(_SetCurrent):
    """`n` RGBW pixels on TM1814 chips, one to a chip. `current_ma` is 6.5 to 38."""

class TM1815B(_SetCurrent):
    """`n` RGBW pixels on TM1815B chips, one to a chip. `current_ma` is 6.5 to 38."""

class TM1829(_SetCurrent):
    """`n` pixels on TM1829 chips, one to a chip. `current_ma` is 10 to 41."""

class TM1903(_FixedCurrent):
    """`n` pixels on TM1903 chips, one to a chip."""

class TM1908(_SetCurrent):
    """`n` pixels on TM1908 chips, one to a chip. `current_ma` is 2 to 25."""

class TM1914(_FixedCurrent):
    """`n` pixels on TM1914 chips, one to a chip."""

class TM1934(_FixedCurrent):
    """`n` pixels on TM1934 chips, one to a chip."""

_Line: TypeAlias = _Strip | Segment | Remap  # what effects draw on, and views are made on

class _View(_Lights):
    strip: Final[_Line]
    """What it was made on."""
    current_ma: _PerChannel
    """The strip's, if its chips have a current to set."""

class Segment(_View, _Row):
    """`n` pixels from `start` on, of a strip, a Remap or another Segment."""

    start: Final[int]
    reverse: Final[bool]
    group: Final[int]
    def __init__(
        self,
        strip: _Line,
        start: int,
        n: int,
        *,
        reverse: bool = False,
        group: int = 1,
        pixel_order: str | None = None,
    ) -> None:
        """It reads and writes the strip's own pixels.

        :param reverse: pixel 0 is at the far end
        :param group: how many of the strip's pixels each one lights
        :param pixel_order: for a stretch that is wired differently from the rest
        """

class Remap(_View, _Row):
    """Its pixel `i` is pixel `indices[i]` of a strip, a Segment or another Remap."""

    indices: Final[tuple[int, ...]]
    def __init__(self, strip: _Line, indices: Iterable[int]) -> None:
        """It keeps a copy of `indices`. One may come twice, and then the later pixel wins."""

class RGBCCT(_View, _Row):
    """Pixels (r, g, b, cool, warm), as many as the strip's outputs hold."""

    def __init__(self, strip: _Strip, pixel_order: str = "RGBCW") -> None:
        """The strip's own `n` counts three outputs.

        :param pixel_order: that of a pixel's five outputs, whatever the strip's own is
        """

class Matrix(_View):
    """The first `width * height` pixels of a strip, a Segment or a Remap, as `matrix[x, y]`."""

    width: Final[int]
    height: Final[int]
    serpentine: Final[bool]
    columns: Final[bool]
    origin: Final[str]
    def __init__(
        self,
        strip: _Line,
        width: int,
        height: int,
        *,
        serpentine: bool = True,
        columns: bool = False,
        origin: Literal["top-left", "top-right", "bottom-left", "bottom-right"] = "top-left",
    ) -> None:
        """[0, 0] is the top left, however it is wired.

        :param serpentine: the strip turns round at the end of each line; else all lines run one way
        :param columns: the strip runs along columns, not rows
        :param origin: the corner where the strip starts
        """
    def __getitem__(self, place: tuple[int, int], /) -> tuple[int, ...]: ...
    def __setitem__(self, place: tuple[int, int], colour: _Colour, /) -> None: ...
    def blit(self, source: ReadableBuffer | object, colour: _Colour = 0xFFFFFF) -> None:
        """Copy a whole picture: bytes r, g, b[, w], row by row from the top, or a FrameBuffer.

        `colour` is for the lit pixels of a FrameBuffer that is monochrome or grey.
        """
