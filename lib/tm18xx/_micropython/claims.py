"""Finding a state machine and program space, and stopping DMA channels."""

import rp2
from machine import Pin, mem32
from micropython import const

from .._transport import exhausted

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any, Sequence, TypeAlias

    Program: TypeAlias = list[Any]  # the firmware's own, as `@asm_pio` makes it

# Places in a Program. Its length depends on the version, but these mean the same in all.
_WORDS = const(0)
_LOADED_AT = const(1)  # for each block that the firmware knows: an address, or -1
_EXECCTRL = const(-5)
OUT_INIT = const(-3)
_OTHER_ITEMS = const(6)  # all but those addresses
_WRAP_SHIFT = const(12)

# Offsets from the SDK's hardware/regs/pio.h and dma.h, the same on the RP2040 and the RP2350.
_TXF = const(0x10)
CLKDIV = const(0xC8)
SHIFTCTRL = const(0xD0)
_DMA = 0x5000_0000

# No program here uses the push threshold. An odd one marks a state machine as this driver's,
# and the mark outlasts a soft reset.
_MARK = const(21)
OURS = const((_MARK << 20) | (1 << 17))  # SHIFTCTRL, with autopull
_UNUSED = const(0xC0000)  # SHIFTCTRL after power-up


def is_rp2350() -> bool:
    try:
        return bool(rp2.PIO(2))
    except ValueError:
        return False


_CHAN_ABORT, _CHAIN_TO_SHIFT = (_DMA + 0x464, 13) if is_rp2350() else (_DMA + 0x444, 11)


def _block(sm: int) -> int:
    return 0x5020_0000 + (sm >> 2) * 0x10_0000


def register(sm: int, offset: int) -> int:
    return _block(sm) + offset + (sm & 3) * 0x18


def tx_fifo(sm: int) -> int:
    return _block(sm) + _TXF + (sm & 3) * 4


def tx_dreq(sm: int) -> int:
    return (sm >> 2) * 8 + (sm & 3)


def running(sm: int) -> bool:
    return bool(mem32[_block(sm)] & (1 << (sm & 3)))


def make_program(words: "Sequence[int]") -> "Program":
    program: "Program" = rp2.PIOASMEmit(autopull=True, push_thresh=_MARK).prog
    for word in words:
        program[_WORDS].append(word)
    program[_EXECCTRL] |= (len(words) - 1) << _WRAP_SHIFT
    return program


def machines() -> int:
    # Before 1.26 a Program has no place for a third block, and that block does not work.
    return 12 if is_rp2350() and (len(make_program(())) - _OTHER_ITEMS) > 2 else 8


def candidates(wanted: "int | None", held: "Sequence[int]" = ()) -> "Sequence[int]":
    """The state machines to try, less those `held` by strips, which other code may have stopped.

    Only registers are read: touching one would claim it for good.
    """
    if wanted is not None:
        if running(wanted) or wanted in held:
            raise ValueError("state_machine %d is in use: choose another, or None" % wanted)
        return (wanted,)
    # One that other code has set up may be between two jobs, so it is the last resort.
    stopped = [sm for sm in range(machines()) if not (running(sm) or sm in held)]
    spare = [sm for sm in stopped if mem32[register(sm, SHIFTCTRL)] in (_UNUSED, OURS)]
    return spare + [sm for sm in stopped if sm not in spare]


def claim(ids: "Sequence[int]", program: "Program", pins: range) -> int:
    """The first of `ids` whose block reaches the pins and has room for the program.

    That may leave the program in other blocks too, until `unload`.
    """
    lacking = "state machine"
    for sm in ids:
        pio = rp2.PIO(sm >> 2)
        try:
            if hasattr(pio, "gpio_base") and not 16 <= pins[0] <= pins[-1] < 32:  # RP2350B
                base = Pin(16 if pins[-1] > 31 else 0)
                if pio.gpio_base() != base:
                    pio.gpio_base(base)  # fails once the block holds a program
            if program[_LOADED_AT + (sm >> 2)] < 0:
                pio.add_program(program)
            rp2.StateMachine(sm)
            return sm
        except OSError:
            lacking = "PIO program space"
        except ValueError:
            pass  # claimed by C code, such as Wi-Fi's
    raise exhausted(lacking)


def unload(program: "Program", needed: int = 0) -> None:
    """Take a program out of each block, but for those whose bit is set in `needed`."""
    for block in range(len(program) - _OTHER_ITEMS):
        if program[_LOADED_AT + block] >= 0 and not (needed & (1 << block)):
            rp2.PIO(block).remove_program(program)


def channel_register(channel: int, offset: int) -> int:
    return _DMA + channel * 0x40 + offset


def stop_channels(channels: "Sequence[Any]") -> bool:
    """Each is an rp2.DMA. False if one goes on. It allocates nothing."""
    # An abort can set off a chain (RP2350-E5). So first each is disabled and chained to itself.
    bits = 0
    for dma in channels:
        dma.config(ctrl=dma.channel << _CHAIN_TO_SHIFT)
        bits |= 1 << dma.channel
    mem32[_CHAN_ABORT] = bits
    # An abort takes a few clocks. Like the SDK, this asks BUSY: emulators get CHAN_ABORT wrong.
    looks = 0
    for dma in channels:
        while dma.active() and looks < 20:
            looks += 1
    return looks < 20
