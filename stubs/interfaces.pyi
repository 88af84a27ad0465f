# What each firmware's folder offers to the rest of lib/. Only mypy reads this, so it costs a board
# nothing. conformance.py holds both folders against it.

from array import array
from collections.abc import Callable, Sequence
from typing import Any, Literal, Protocol, TypeAlias, TypeVar, overload

from stream_interfaces import BuffersModule, PortsModule, UdpModule

from tm18xx._colour import Colour
from tm18xx._frame import Layout, Snapshot
from tm18xx._pixels import Pixels
from tm18xx._settings import Settings
from tm18xx._views.line import Line
from tm18xx._views.map import Block
from tm18xx._waveform import Rate, Waveform

Writable: TypeAlias = bytearray | memoryview
Bytes: TypeAlias = bytes | Writable

# Pixels

class PixelBuf(Protocol):
    """As CircuitPython's native class. For `show` and `auto_write` it calls `_transmit(buf)`."""

    auto_write: bool = ...
    def __len__(self) -> int: ...
    def __getitem__(self, index: int | slice) -> tuple[object, ...]: ...
    def __setitem__(self, index: int | slice, colour: Colour | Sequence[Colour]) -> None: ...
    def fill(self, colour: Colour) -> None: ...
    def show(self) -> None: ...

class Copy(Protocol):
    def __call__(
        self, at: int, index: int, to: Writable, source: Bytes, end: int, step: int, stride: int
    ) -> None:
        """Set every `step`th byte from `at` to `end`, from every `stride`th from `index` on."""

_Own = TypeVar("_Own")

class PixelsModule(Protocol[_Own]):
    @property
    def PixelBuf(self) -> type[_Own]: ...
    @property
    def copy(self) -> Copy: ...
    def store_of(self, pixelbuf: _Own, show: Callable[[], None]) -> Pixels:
        """Its bytes. `show` is PixelBuf's own, whatever a subclass has made of that name."""
    def shut(self, pixelbuf: _Own) -> None:
        """Make every later change to the pixels an error."""

# Levels

class Renderer(Protocol):
    def dim(self, brightness_q28: int) -> list[int]:
        """Returns the codes of the currents that its levels are now meant for."""
    def render(self, pixels: bytearray, bodies: Sequence[Writable]) -> None:
        """Write the body of each frame of a snapshot."""
    def estimate_ma(self, pixels: bytearray) -> float: ...

class RenderModule(Protocol):
    @property
    def Renderer(self) -> Callable[[Layout, Settings, Any], Renderer]:
        """The last is the one that it replaces, if any, which must still work afterwards."""
    def lay_out(self, body: Writable, levels: bytearray, strands: int) -> None: ...
    def to_q28(self, share: float) -> int:
        """For 0 to 1, rounded down."""

class Table(Protocol):
    def fill(self, curve_q8: array[int], share_q16: int, rounding_q8: int) -> None:
        """Give each level `(((curve[level] * share) >> 16) * frames + rounding) >> 8` steps."""

_Table = TypeVar("_Table", bound=Table)

class HdrModule(Protocol[_Table]):
    @property
    def Table(self) -> Callable[[int], _Table]:
        """For a loop of so many frames."""
    def total(
        self, at: int, pixels: bytearray, curve: array[int], end: int, step: int, shift: int
    ) -> int:
        """The sum of one channel's light, shifted right and rounded up."""
    def shade(
        self, outs: Sequence[Writable], order: list[int], pixels: bytearray, tables: list[_Table]
    ) -> None:
        """Write each frame's levels. Frame `order[k]` starts its sums at k steps."""
    def lay_out(self, body: Writable, levels: bytearray, strands: int) -> None:
        """From strands that lie end to end, to a byte for each bit."""

class Whitener(Protocol):
    def whiten(self, pixels: bytearray) -> bytearray:
        """A copy in which white has taken over what r, g and b share, as far as it has room."""

class WhiteModule(Protocol):
    @property
    def Whitener(self) -> Callable[[str, int], Whitener]:
        """For an order, and so many bytes."""

class CommandsModule(Protocol):
    def tile(self, pattern: bytes | bytearray, to: memoryview) -> None: ...
    def avoid_commands(self, body: memoryview, keeps: int, strands: int) -> None:
        """Where a chip's first byte is 255, make it 254."""

# Transport

class Owner(Protocol):
    def show(self) -> None: ...
    def deinit(self) -> None: ...

class Transport(Protocol):
    """A call that waits, or that may be repeated to wait, raises once the output has stopped."""

    snapshots: list[Snapshot]
    waveform: Waveform
    def open(self, owner: Owner, pins: range, state_machine: int | None) -> None: ...
    def is_open(self) -> bool:
        """Whether it still has all that `open` claimed."""
    def free(self) -> Snapshot:
        """Wait until one may be written."""
    def send(self, snapshot: Snapshot) -> None:
        """Queue it behind the one on the wire."""
    def pending(self) -> bool:
        """Whether the one that was sent last still waits for the one before it."""
    def busy(self) -> bool:
        """Whether it has not been latched yet."""
    def finish(self) -> None:
        """Stop repeating, and wait for the last latch."""
    def close(self) -> None: ...

TransportKind: TypeAlias = Callable[[Waveform, list[Snapshot], int, bool], Transport]

class LatestModule(Protocol):
    @property
    def Transport(self) -> TransportKind:
        """Under `keep_alive`, its `free` never waits, and `send` replaces a pending snapshot."""

class TransportModule(Protocol):
    @property
    def Pin(self) -> type: ...
    @property
    def Transport(self) -> TransportKind: ...
    def gpio(self, number: int) -> Any:
        """The firmware's Pin, or None if there is none."""
    def check(self, pins: range, state_machine: object) -> None:
        """Refuse a firmware that is too old, or a state machine that it does not have."""
    def clock_hz(self) -> int: ...
    def ticks_ms(self) -> int: ...
    def divider_q8(self, rate: Rate, hz: int) -> int:
        """The best one that the firmware can set, or a ValueError."""

# Effects, matrices and receivers

class EffectsModule(Protocol):
    def ramp(
        self, at: int, level_q14: int, to: bytearray, end: int, step: int, slope_q14: int
    ) -> None:
        """Run every `step`th byte from a level by a slope."""
    def scale(self, end: int, to: bytearray, factor_q8: int) -> None:
        """Multiply every byte by a factor."""

class Surface(Protocol):
    """The pixels of a strip or of a view, each of `bpp` levels: r, g, b and any whites."""

    n: int
    bpp: int
    def blit(self, source: Bytes, start: int, count: int) -> None:
        """It shows nothing, and on MicroPython allocates nothing. The caller checks the bounds."""

class Target(Protocol):
    """A strip or a view. `surface_of` gives its Surface."""

    def show(self) -> None: ...

class LinesModule(Protocol):
    """`size` is the bytes from one pixel of `source` to the next, which may be 0."""

    def copy_block(
        self, at: int, index: int, to: Writable, source: Bytes, size: int, block: Block
    ) -> None:
        """Copy one channel of a Block, whose first bytes are `to[at]` and `source[index]`."""
    def scatter(
        self, to: Writable, source: Bytes, size: int, line: Line, start: int, count: int
    ) -> None:
        """Set `count` pixels from `start` on, of a Row's Line whose lights are an array."""
    def gather(self, to: Writable, source: Bytes, line: Line) -> None:
        """Read every pixel of such a Line, as `Line.read` does."""

class Pen(Protocol):
    """One pixel apart from the strip. To set it turns a colour into bytes, which are its ink."""

    def __setitem__(self, index: int, colour: Colour) -> None: ...

class Indexed(Pen, Protocol):
    def __getitem__(self, index: int) -> tuple[object, ...]: ...

# A target and its keys: pixel i of a view is `target[keys[i]]`.
Way: TypeAlias = tuple[Indexed, Sequence[int]]

class ByIndex:
    """A base for `view[i]`. It hands slices and mistakes to `_get_slowly` and `_set_slowly`."""

    def _lead_to(self, target: Indexed, keys: Sequence[int]) -> None: ...
    def __getitem__(self, index: int | slice) -> tuple[object, ...]: ...
    def __setitem__(self, index: int | slice, colour: Colour | Sequence[Colour]) -> None: ...

class ByPlace:
    """A base for `view[x, y]`. It hands mistakes to `_refuse_place`."""

    def _lead_to(self, target: Indexed, runs: list[Sequence[int]], columns: bool) -> None:
        """`runs` has the keys of each row, or of each column."""
    def __getitem__(self, place: tuple[int, int]) -> tuple[object, ...]: ...
    def __setitem__(self, place: tuple[int, int], colour: Colour) -> None: ...

class PainterModule(Protocol):
    @property
    def Painter(self) -> Callable[[Line, Pen, bytearray], Indexed]:
        """A Line's pixels, one at a time. The caller checks the index."""

class FrameBuffer(Protocol):
    def pixel(self, x: int, y: int, colour: int = ...) -> int: ...

class Canvas(Protocol):
    def read(self, source: FrameBuffer, colour: list[int]) -> bytearray: ...

class CanvasModule(Protocol):
    @property
    def Canvas(self) -> Callable[[int, int, int], Canvas]: ...

@overload
def load(name: Literal["pixels"]) -> PixelsModule[object]: ...
@overload
def load(name: Literal["render"]) -> RenderModule: ...
@overload
def load(name: Literal["hdr"]) -> HdrModule[Table]: ...
@overload
def load(name: Literal["white"]) -> WhiteModule: ...
@overload
def load(name: Literal["commands"]) -> CommandsModule: ...
@overload
def load(name: Literal["transport"]) -> TransportModule: ...
@overload
def load(name: Literal["latest"]) -> LatestModule: ...
@overload
def load(name: Literal["effects"]) -> EffectsModule: ...
@overload
def load(name: Literal["canvas"]) -> CanvasModule: ...
@overload
def load(name: Literal["buffers"]) -> BuffersModule: ...
@overload
def load(name: Literal["ports"]) -> PortsModule: ...
@overload
def load(name: Literal["udp"]) -> UdpModule: ...
@overload
def load(name: Literal["lines"]) -> LinesModule: ...
@overload
def load(name: Literal["painter"]) -> PainterModule: ...
