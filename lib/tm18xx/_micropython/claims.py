"""Finding a state machine and program space, and stopping DMA that was left behind."""

import sys

import rp2
from machine import Pin, mem32
from micropython import const

from .._checks import number
from .._transport import exhausted, live

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Sequence

# Offsets from the SDK's hardware/regs/pio.h and dma.h, the same on the RP2040 and the RP2350.
_TXF = const(0x10)
CLKDIV = const(0xC8)
SHIFTCTRL = const(0xD0)
_AL1_CTRL = const(0x10)
DMA = 0x5000_0000

# No program here uses the push threshold. An odd one marks a state machine as this driver's,
# and the mark outlasts a soft reset.
_MARK = const(21)
OURS = const(_MARK << 20 | 1 << 17)  # SHIFTCTRL, with autopull
_UNUSED = const(0xC0000)  # SHIFTCTRL after power-up


def require(version: "tuple[int, int]", what: str) -> None:
    if sys.implementation.version[:2] < version:
        raise RuntimeError("%s needs MicroPython %d.%d or later" % ((what,) + version))


def is_rp2350() -> bool:
    try:
        return bool(rp2.PIO(2))
    except ValueError:
        return False


def _block(sm: int) -> int:
    return 0x5020_0000 + (sm >> 2) * 0x10_0000


def register(sm: int, offset: int) -> int:
    return _block(sm) + offset + (sm & 3) * 0x18


def tx_fifo(sm: int) -> int:
    return _block(sm) + _TXF + (sm & 3) * 4


def running(sm: int) -> bool:
    return bool(mem32[_block(sm)] >> (sm & 3) & 1)


def make_program(words: "Sequence[int]") -> "list[Any]":
    """The list that `@asm_pio` would make. Its length depends on the firmware's version."""
    program: "list[Any]" = rp2.PIOASMEmit(autopull=True, push_thresh=_MARK).prog
    for word in words:
        program[0].append(word)
    program[-5] |= len(words) - 1 << 12  # wrap
    return program


def candidates(program: "list[Any]", wanted: "int | None") -> "Sequence[int]":
    """The state machines to try. Only registers are read: touching one would claim it for good."""
    # Before 1.26 the list has no place for a third block, and that block does not work.
    count = 12 if is_rp2350() and len(program) > 8 else 8
    if wanted is not None:
        if running(number("state_machine", wanted, 0, count - 1, True)):
            raise ValueError("state_machine %d is in use: choose another, or None" % wanted)
        return (wanted,)
    # One that other code has set up may be between two jobs, so it is the last resort.
    stopped = [sm for sm in range(count) if not running(sm)]
    spare = [sm for sm in stopped if mem32[register(sm, SHIFTCTRL)] in (_UNUSED, OURS)]
    return spare + [sm for sm in stopped if sm not in spare]


def claim(ids: "Sequence[int]", program: "list[Any]", pins: range) -> int:
    """The first of `ids` whose block reaches the pins and has room for the program."""
    lacking = "state machine"
    for sm in ids:
        pio = rp2.PIO(sm >> 2)
        try:
            if hasattr(pio, "gpio_base") and not 16 <= pins[0] <= pins[-1] < 32:  # RP2350B
                base = Pin(16 if pins[-1] > 31 else 0)
                if pio.gpio_base() != base:
                    pio.gpio_base(base)  # fails once the block holds a program
            if program[1 + (sm >> 2)] < 0:
                pio.add_program(program)
            rp2.StateMachine(sm)
            return sm
        except OSError:
            lacking = "PIO program space"
        except ValueError:  # claimed by C code, such as Wi-Fi's
            unload(program)
    raise exhausted(lacking)


def unload(program: "list[Any]") -> None:
    """Take a program out of each block where no strip runs it. The firmware keeps no count."""
    for block in range(len(program) - 6):
        users = [t for t in live if t._program is program and t._id >> 2 == block]
        if program[1 + block] >= 0 and not users:
            rp2.PIO(block).remove_program(program)


def stop_channels(channels: "Sequence[int]") -> None:
    # An abort can set off a chain (RP2350-E5). So first each is disabled and chained to itself.
    abort, chain_to = (DMA + 0x464, 13) if is_rp2350() else (DMA + 0x444, 11)
    bits = 0
    for channel in channels:
        mem32[DMA + channel * 0x40 + _AL1_CTRL] = channel << chain_to
        bits |= 1 << channel
    mem32[abort] = bits
    while mem32[abort] & bits:
        pass
