"""rp2040py's PIO, DMA and pins, stepped so that every edge is exact to one system clock.

Every difference between rp2040py and silicon that matters to a waveform is corrected here:

- Its own loop steps PIO once a CPU instruction, which smears edges by some 40 ns. Here PIO runs
  from one due time to the next, and catches up before each access to a PIO or DMA register.
- Its FIFO join bits do nothing. Here they join the FIFOs, and a change empties them.
- Its `pull ifempty` heeds the threshold only under autopull. Here it always does.
- A pin does not read back its own output. Here it does.
- A system clock is always 8 ns. Here time is counted in clocks and scaled by `hz`.

Autopull still refills late, and `pull` under autopull still takes a word. The programs in `pio/`
use neither.
"""

from array import array
from collections.abc import Callable
from typing import Any

import numpy as np
from rp2040py.gpio_pin import GPIOPinState
from rp2040py.peripherals.dma import RPDMAChannel
from rp2040py.peripherals.peripheral import ATOMIC_NORMAL, atomic_update
from rp2040py.peripherals.pio import RPPIO
from rp2040py.utils.fifo import FIFO

from tm18xx_host.pico.strides import Strider
from tm18xx_host.twin.trace import Trace

DMA_BASE = 0x5000_0000
PIO_BASES = (0x5020_0000, 0x5030_0000, 0x5040_0000)
GPIOS = 30

_JOIN_TX, _JOIN_RX, _AUTOPULL = 1 << 30, 1 << 31, 1 << 17
_PULL_IFEMPTY, _PULL_MASK = 0x80C0, 0xE0C0
_LEVELS = {GPIOPinState.LOW: 0, GPIOPinState.HIGH: 1}
_FUNCTION_PWM, _FUNCTION_SIO = 4, 5


class _Silent:
    """A logger for rp2040py, which otherwise reports each register that it does not model."""

    def debug(self, component_name: str, message: str) -> None:
        pass

    info = warning = error = debug


class _Transfer:
    """Takes the place of a DMA channel's alarm, so that transfers happen in PIO's time."""

    def __init__(self, channel: RPDMAChannel, due: list["_Transfer"]) -> None:
        self.run, self._due = channel.transfer, due

    def schedule(self, delay: float) -> None:
        if self not in self._due:
            self._due.append(self)

    def cancel(self) -> None:
        if self in self._due:
            self._due.remove(self)


class _Port:
    """A PIO or DMA block as the bus sees it: brought up to date before each access."""

    def __init__(self, silicon: "Silicon", block: Any) -> None:
        self.silicon, self.block = silicon, block

    def read_uint32(self, offset: int) -> int:
        self.silicon.catch_up()
        return self._read(offset)

    def write_uint32_atomic(self, offset: int, value: int, atomic_type: int) -> None:
        self.silicon.catch_up()
        self.block.raw_write_value = value = value & 0xFFFF_FFFF
        if atomic_type != ATOMIC_NORMAL:
            value = atomic_update(self._read(offset), atomic_type, value)
        self._write(offset, value)
        self.silicon.settle()

    def _read(self, offset: int) -> int:
        return int(self.block.read_uint32(offset))

    def _write(self, offset: int, value: int) -> None:
        self.block.write_uint32(offset, value)


class _PioPort(_Port):
    def _write(self, offset: int, value: int) -> None:
        pio = self.block
        if 0x10 <= offset < 0x20:  # TXF
            pio.machines[offset - 0x10 >> 2].write_fifo(value)
            return
        joins = [machine.shift_ctrl >> 30 for machine in pio.machines]
        pio.write_uint32(offset, value)
        pio.stopped = True  # keeps rp2040py's own loop away from this block
        pio.check_changed_pins()
        for machine, join in zip(pio.machines, joins, strict=True):
            if machine.shift_ctrl >> 30 != join:
                machine.tx_fifo = FIFO(8 if machine.shift_ctrl & _JOIN_TX else 4)
                machine.rx_fifo = FIFO(8 if machine.shift_ctrl & _JOIN_RX else 4)
                pio.rp2040.dma.set_dreq(machine.dreq_tx)
                pio.rp2040.dma.clear_dreq(machine.dreq_rx)
            program = pio.instructions[machine.wrap_bottom : machine.wrap_top + 1]
            if machine.enabled and any(word & _PULL_MASK == _PULL_IFEMPTY for word in program):
                machine.shift_ctrl |= _AUTOPULL


class _Rp2350DmaPort(_Port):
    """Sixteen channels, and CHAN_ABORT where an RP2350 has it."""

    def _read(self, offset: int) -> int:
        if offset < 0x400:
            return int(self.block.channels[offset >> 6].read_uint32(offset & 0x3F))
        return 0 if offset == 0x464 else super()._read(offset)

    def _write(self, offset: int, value: int) -> None:
        if offset < 0x400:
            self.block.channels[offset >> 6].write_uint32(offset & 0x3F, value)
        elif offset != 0x444:
            super()._write(0x444 if offset == 0x464 else offset, value)


class _DmaPort(_Port):
    def _read(self, offset: int) -> int:
        return 0 if offset == 0x444 else super()._read(offset)  # an abort is over at once


class _ThirdPioOutputs:
    """rp2040py's pins know two PIO blocks. A third reaches them in the place of PWM."""

    def __init__(self, pio: Any) -> None:
        self._pio = pio

    gpio_value = property(lambda self: self._pio.pin_values)
    gpio_direction = property(lambda self: self._pio.pin_directions)


class Silicon:
    """The peripherals of one chip, and a record of every pin that it drives.

    `cpu_clocks` tells how many system clocks have passed for whatever plays the CPU. With
    `rp2350` the RP2040 model gets a third PIO block and four more DMA channels, nothing else.
    """

    def __init__(
        self, mcu: Any, cpu_clocks: Callable[[], int], hz: int, *, rp2350: bool = False
    ) -> None:
        self.mcu = mcu
        self.mcu.logger = _Silent()
        self.mcu.simulator = self  # an owned chip does not step its PIO by itself
        self.blocks: list[Any] = list(mcu.pio)
        self.pio_functions = (6, 7, _FUNCTION_PWM)
        self.floating = set(range(GPIOS))
        self._pressed: set[int] = set()
        if rp2350:
            self._grow()
        self._cpu_clocks = cpu_clocks
        self._hz = hz
        self._epoch = (0, 0.0)  # a count of clocks, and the time in ns that it stands for
        self._lead = self.blocks[0]  # the block whose cycle_fp, in 1/256 clocks, is the time
        self._stepping = False
        self._due: list[_Transfer] = []
        self._traces: dict[int, Trace] = {}
        self._toggles: dict[int, array[int]] = {}
        self._strider: Strider | None = None

        for channel in self.mcu.dma.channels:
            channel.transfer_alarm = _Transfer(channel, self._due)
        dma_port = _Rp2350DmaPort if rp2350 else _DmaPort
        self.mcu.peripherals[DMA_BASE >> 12] = dma_port(self, mcu.dma)
        for base, block in zip(PIO_BASES, self.blocks, strict=False):
            self.mcu.peripherals[base >> 12] = _PioPort(self, block)
        for number in range(GPIOS):
            self._record(number)

    def take_strides(self, read: Callable[[int, int], bytes]) -> None:
        """From now on, do not step what `strides` can work out. `read` is DMA's memory."""
        functions = dict(zip(self.blocks, self.pio_functions, strict=False))
        self._strider = Strider(self.mcu, functions, self._toggles, read)

    def _grow(self) -> None:
        mcu = self.mcu
        third: Any = RPPIO(mcu, "PIO2", mcu.pio[1].first_irq, 1)
        for index, machine in enumerate(third.machines):
            machine.dreq_tx, machine.dreq_rx = 16 + index, 20 + index
            mcu.dma.set_dreq(machine.dreq_tx)
        self.blocks.append(third)
        mcu.pwm = _ThirdPioOutputs(third)
        mcu.dma.channels += [RPDMAChannel(mcu.dma, mcu, index) for index in range(12, 16)]

    def _record(self, number: int) -> None:
        pin = self.mcu.gpio[number]
        toggles = self._toggles[number] = array("q")
        level = None

        def changed(state: GPIOPinState, was: GPIOPinState) -> None:
            nonlocal level
            if state | was < 2:  # from one driven level to the other: by far the usual case
                pin._raw_input_value = level = state
                toggles.append(self._lead.cycle_fp)
                return
            self.catch_up()
            pin._driven = state in _LEVELS
            if not pin._driven:
                self.floating.add(number)  # the trace holds its level, as a bus keeper would
                if number in self._pressed:
                    pin.set_input_value(not pin.pullup_enabled)
                return
            self.floating.discard(number)
            if level is None:
                self._traces[number] = Trace(_LEVELS[state], start=self.now)
            elif level != state:
                toggles.append(self._lead.cycle_fp)
            pin._raw_input_value = level = state

        pin.add_listener(changed)

    def press(self, number: int, is_down: bool) -> None:
        """Hold an input against its pull, as a button does, or let it go."""
        if is_down == (number in self._pressed):
            return
        self._pressed ^= {number}
        if number in self.floating:
            pin = self.mcu.gpio[number]
            pin.set_input_value(pin.pullup_enabled != is_down)
            pin._driven = is_down

    @property
    def inputs(self) -> set[int]:
        """The pins that are set up for the CPU to read."""
        pins = (self.mcu.gpio[number] for number in self.floating)
        return {it.index for it in pins if it.function_select == _FUNCTION_SIO and it.input_enable}

    @property
    def hz(self) -> int:
        """The system clock."""
        return self._hz

    @hz.setter
    def hz(self, hz: int) -> None:
        self.traces()
        self._epoch = (self._lead.cycle_fp >> 8, self.now)
        self._hz = hz

    @property
    def now(self) -> float:
        """How far the peripherals have run, in ns."""
        clocks, time = self._epoch
        return time + (int(self._lead.cycle_fp >> 8) - clocks) * 1e9 / self._hz

    def traces(self) -> dict[int, Trace]:
        """Every pin that was ever driven, from that moment until now."""
        self.catch_up()
        clocks, time = self._epoch
        period = 1e9 / self._hz
        for number, trace in self._traces.items():
            if toggles := self._toggles[number]:
                times = time + ((np.array(toggles) >> 8) - clocks) * period
                trace.edges.frombytes(times.tobytes())
                del toggles[:]
            trace.end = self.now
        return self._traces

    def take(self) -> dict[int, Trace]:
        """Like `traces`, but each stretch of time is handed out once and then forgotten."""
        taken = self.traces()
        self._traces = {pin: trace.since(trace.end) for pin, trace in taken.items()}
        return taken

    def settle(self) -> None:
        """Make the DMA transfers that are due."""
        if not self._stepping:
            self._stepping = True
            self._transfer()
            self._stepping = False

    def _transfer(self) -> None:
        while self._due:
            self._due.pop(0).run()

    def catch_up(self) -> None:
        """Run PIO and DMA up to the CPU's time."""
        if self._stepping:
            return  # a DMA transfer is touching a register
        target = self._cpu_clocks() << 8
        self._stepping = True
        try:
            while busy := [block for block in self.blocks if block.next_due_fp <= target]:
                busy.sort(key=lambda block: block.next_due_fp)
                self._step(busy[0], busy[1].next_due_fp if busy[1:] else target, target)
        finally:
            self._stepping = False
        for block in self.blocks:
            block.cycle_fp = target

    def _step(self, block: Any, until: int, target: int) -> None:
        """Run a block up to `until`. A stride, which no other block can see, up to `target`."""
        self._lead = block
        advance, due = block.advance, self._due
        plans = self._strider.plans(block) if self._strider else ()
        while (time := block.next_due_fp) <= until:
            block.cycle_fp = time
            advance(0)
            if due:
                for other in self.blocks:
                    other.cycle_fp = time
                self._transfer()
            for machine, loops in plans:
                if machine.pc in loops and self._strider:
                    self._strider.stride(machine, loops[machine.pc], target)
