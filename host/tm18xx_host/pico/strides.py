"""Takes many turns of a PIO loop in one stride, with the result that stepping would have.

Two loops take nearly all of a strip's time: the one that counts out a gap, and the one that sends
a bit. They are known by their instructions. Whatever else a program does, and any turn in which
DMA would finish or PIO would stall, is left to rp2040py.
"""

import struct
from array import array
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

_DELAY = 0x1F00
_JMP_Y_DOWN, _OUT_X = 0x0080, 0x6020
_MOV_PINS_NULL, _MOV_PINS_X, _INVERT = 0xA003, 0xA001, 0x0008
_SHIFT_OUT, _LEFT_BY_AUTOPULL = 0x3E0A_0000, 0x0002_0000  # in SHIFTCTRL, with a threshold of 32
_MOVES, _SWAPPED_WORDS = 0x0040_03FC, 0x0040_0018  # in DMA's CTRL: size, increments, ring, bswap
_FEWEST_BITS = 8  # fewer are quicker to step


@dataclass(frozen=True)
class _Gap:
    """`jmp y--` to itself."""

    cycles: int


@dataclass(frozen=True)
class _Bit:
    """`out x`, then `mov pins` three times (a pulse, x, idle), then `jmp y--` to the `out`."""

    cycles: int
    width: int  # of the `out`
    starts: tuple[int, ...]  # the cycle of each `mov`
    idle: int
    short: int  # the bit of x that ends a pulse early


def _reads_pins(word: int) -> bool:
    kind = word >> 13
    is_jmp_pin, is_mov_from_pins = kind == 0 and word >> 5 & 7 == 6, kind == 5 and word & 7 == 0
    return kind in (1, 2) or is_jmp_pin or is_mov_from_pins  # wait, in


@cache
def _find_loops(memory: tuple[int, ...], first: int, last: int) -> dict[int, _Gap | _Bit] | None:
    """By the address that each starts at. None for a program that could see a stride."""
    if any(map(_reads_pins, memory[first : last + 1])):
        return None
    loops: dict[int, _Gap | _Bit] = {}
    for at in range(first, last + 1):
        words = memory[at : min(at + 5, last + 1)]
        codes = [word & ~_DELAY for word in words]
        ends = np.cumsum([1 + (word >> 8 & 31) for word in words]).tolist()
        if codes[0] == _JMP_Y_DOWN | at:
            loops[at] = _Gap(ends[0])
        elif codes[4:] == [_JMP_Y_DOWN | at] and codes[0] in (_OUT_X | 1, _OUT_X | 8):
            pulse, data, idle = codes[1:4]
            movs = (pulse ^ idle, data & ~_INVERT, idle & ~_INVERT)
            if movs == (_INVERT, _MOV_PINS_X, _MOV_PINS_NULL):
                level, short = (int(bool(code & _INVERT)) for code in (idle, idle ^ data))
                loops[at] = _Bit(ends[4], codes[0] & 31, tuple(ends[:3]), level, short)
    return loops


class Strider:
    """`toggles` are each pin's edges, in 1/256 clocks. `read` gives bytes as DMA would see them."""

    def __init__(
        self,
        mcu: Any,
        functions: dict[Any, int],
        toggles: "dict[int, array[int]]",
        read: Callable[[int, int], bytes],
    ) -> None:
        self._mcu, self._functions, self._toggles, self._read = mcu, functions, toggles, read

    def plans(self, block: Any) -> list[tuple[Any, dict[int, _Gap | _Bit]]]:
        """The block's running machines with their loops, if no machine listens to a pin."""
        plans = []
        for each in self._functions:
            for machine in each.machines:
                if machine.enabled:
                    wrap = machine.exec_ctrl >> 7 & 31, machine.exec_ctrl >> 12 & 31
                    loops = _find_loops(tuple(each.instructions), *wrap)
                    if loops is None or machine.pin_ctrl >> 29:  # side-set
                        return []
                    if each is block:
                        plans.append((machine, loops))
        return plans

    def stride(self, machine: Any, loop: _Gap | _Bit, until: int) -> None:
        """Take the whole turns that end by `until`, for a machine at the loop's start."""
        period = loop.cycles * machine.div_fp
        turns = min(machine.y, (until - machine.next_due_fp) // period)
        if isinstance(loop, _Bit):
            turns = self._send(machine, loop, turns) if turns >= _FEWEST_BITS else 0
        if turns > 0 and not machine.waiting:
            machine.y -= turns
            machine.cycles += turns * loop.cycles
            machine.next_due_fp += turns * period
            machine.pio.recompute_due()

    def _feeder(self, machine: Any) -> Any:
        """The DMA channel that keeps the machine's FIFO full."""
        channels = self._mcu.dma.channels
        feeders = [each for each in channels if each.treq == machine.dreq_tx and each.active]
        if len(feeders) != 1 or feeders[0]._ctrl & _MOVES != _SWAPPED_WORDS:
            return None
        port = self._mcu.peripherals.get(feeders[0]._write_addr >> 12)
        writes_to = getattr(port, "block", None), feeders[0]._write_addr & 0xFFF
        return feeders[0] if writes_to == (machine.pio, 0x10 + 4 * machine.index) else None

    def _is_idle_on(self, block: Any, pins: Sequence[int], level: int) -> bool:
        return all(
            pin in self._toggles
            and self._mcu.gpio[pin].ctrl == self._functions[block]
            and (block.pin_directions >> pin & 1, block.pin_values >> pin & 1) == (1, level)
            for pin in pins
        )

    def _send(self, machine: Any, loop: _Bit, turns: int) -> int:
        """Send up to so many bits, and say how many."""
        first, fifo, width = machine.pin_ctrl & 31, machine.tx_fifo, loop.width
        pins = range(first, first + (machine.pin_ctrl >> 20 & 63))
        channel = self._feeder(machine)
        if not (
            channel
            and fifo.full
            and not machine.waiting
            and len(pins) <= width
            and machine.shift_ctrl & _SHIFT_OUT == _LEFT_BY_AUTOPULL
            and self._is_idle_on(machine.pio, pins, loop.idle)
        ):
            return 0
        used = machine.output_shift_count
        turns = min(turns, (32 * channel._trans_count - used) // width)
        end = used + turns * width  # in bits, from the start of the word in the shift register
        pulls = (end - 1) // 32
        fetched = self._read(channel._read_addr, 4 * pulls)
        if turns <= 0 or len(fetched) < 4 * pulls:
            return 0
        held = (machine.output_shift_reg & 0xFFFF_FFFF) >> used, *fifo.items
        stream = struct.pack(f">{len(held)}I", *held) + fetched
        bits = np.unpackbits(np.frombuffer(stream, np.uint8))[used:end].reshape(turns, width)
        self._record(machine, loop, pins, bits)

        word, *queued = struct.unpack_from(f">{len(held)}I", stream, 4 * pulls)
        shifted = machine.output_shift_count = end - 32 * pulls
        machine.output_shift_reg = word << shifted & 0xFFFF_FFFF
        machine.x = word >> 32 - shifted & (1 << width) - 1
        fifo.reset()
        for word in queued:
            fifo.push(word)
        channel._read_addr += 4 * pulls
        channel._trans_count -= pulls
        return turns

    def _record(self, machine: Any, loop: _Bit, pins: Sequence[int], bits: Any) -> None:
        pulse, early, late = (cycle * machine.div_fp for cycle in loop.starts)
        starts = machine.next_due_fp + np.arange(len(bits)) * (loop.cycles * machine.div_fp)
        edges = np.empty((len(bits), 2), np.int64)
        edges[:, 0] = starts + pulse
        for place, pin in enumerate(pins):
            edges[:, 1] = starts + np.where(bits[:, -1 - place] == loop.short, early, late)
            self._toggles[pin].frombytes(edges.tobytes())
