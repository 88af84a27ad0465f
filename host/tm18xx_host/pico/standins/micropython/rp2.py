"""rp2.PIO, rp2.StateMachine and rp2.DMA, with the claims and the traps of the firmware's own."""

import errno
from array import array
from collections.abc import Callable
from typing import Any

from tm18xx_host.pico.arguments import as_any_int, as_int
from tm18xx_host.pico.sdk import CLKDIV
from tm18xx_host.pico.silicon import DMA_BASE, PIO_BASES
from tm18xx_host.pico.standins import current
from tm18xx_host.pico.unmodelled import Unmodelled

_pico = current()
_sdk = _pico.sdk
_machine = _pico.importer.load("machine")
_OFFSETS = 3 if _pico.version >= (1, 26) else 2  # in a program's list
_claimed: set[int] = set()
_loaded: set[tuple[int, int, int]] = set()
_open_channels: set[int] = set()


class PIOASMEmit:
    def __init__(self, *, autopull: bool = False, push_thresh: int = 32) -> None:
        shiftctrl = (push_thresh & 31) << 20 | autopull << 17
        self.prog = [array("H"), *[-1] * _OFFSETS, 0, shiftctrl, None, None, None]


def asm_pio(**options: object) -> Callable[[Any], Unmodelled]:
    """A script may define a program of its own. To load it is refused."""
    return lambda body: Unmodelled(f"the script's own PIO program {body.__name__}", _pico.refuse)


class PIO:
    IN_LOW, IN_HIGH, OUT_LOW, OUT_HIGH = range(4)
    SHIFT_LEFT, SHIFT_RIGHT = range(2)
    JOIN_NONE, JOIN_TX, JOIN_RX = range(3)

    def __init__(self, id: int) -> None:
        if as_int(id) not in range(_sdk.blocks):
            raise ValueError("invalid PIO")
        self._block = id

    def add_program(self, program: list[Any]) -> None:
        offset = _sdk.add_program(self._block, program[0])
        if offset is None:
            raise OSError(errno.ENOMEM)
        program[1 + self._block] = offset
        _loaded.add((self._block, offset, len(program[0])))

    def remove_program(self, program: list[Any]) -> None:
        place = (self._block, program[1 + self._block], len(program[0]))
        _loaded.remove(place)
        _sdk.remove_program(*place)
        program[1 + self._block] = -1

    if _pico.board.gpios > 32:

        def gpio_base(self, base: Any = None) -> Any:
            if base is not None:
                if _sdk.used_words[self._block]:
                    raise OSError(errno.EINVAL)
                _sdk.gpio_base[self._block] = base._number
            return _machine.Pin(_sdk.gpio_base[self._block])


class StateMachine:
    def __init__(self, id: int, *program: Any, **options: Any) -> None:
        if as_int(id) not in range(4 * _sdk.blocks):
            raise ValueError("invalid StateMachine")
        if id in _sdk.machines - _claimed:
            raise ValueError("StateMachine claimed by external resource")
        _sdk.machines.add(id)
        _claimed.add(id)
        self._id = id
        if program:
            self.init(*program, **options)

    def init(
        self, program: list[Any], freq: int = -1, *, out_base: Any = None, **others: object
    ) -> None:
        block = self._id >> 2
        if program[1 + block] < 0:
            PIO(block).add_program(program)
        for name in others:
            _pico.refuse(f"rp2.StateMachine with {name}=")
        offset, pinctrl = program[1 + block], 0
        if out_base:
            first = out_base._number - _sdk.gpio_base[block]
            if not 0 <= first < 32:
                raise ValueError("out_base not within gpio_base range")
            pinctrl = len(program[-3]) << 20 | first
        execctrl = program[-5] + (offset << 12) + (offset << 7)
        _sdk.init_machine(self._id, offset, execctrl, program[-4], pinctrl)
        divider = 256 if as_int(freq) < 0 else 256 * _pico.silicon.hz // freq
        _sdk.set_register(self._id, CLKDIV, divider << 8)
        if out_base:
            for pin, init in enumerate(program[-3], out_base._number):
                _sdk.give_pin_to_pio(self._id, pin, init & 1)

    def active(self, on: object = None) -> bool:
        if on is not None:
            _sdk.enable(self._id, bool(on))
        return bool(_sdk.read(PIO_BASES[self._id >> 2]) >> (self._id & 3) & 1)

    def put(self, word: int) -> None:
        _sdk.write(_sdk.tx_fifo(self._id), as_any_int(word))

    def rx_fifo(self) -> int:
        _pico.poll()
        return _sdk.rx_level(self._id)

    def get(self) -> int:
        while not self.rx_fifo():
            pass
        return _sdk.rx_pull(self._id)


def bootsel_button() -> int:
    return 0


class _Registers:
    def __init__(self, channel: int) -> None:
        self._base = DMA_BASE + 0x40 * channel

    def __getitem__(self, index: int) -> int:
        _pico.poll()
        return int(_sdk.read(self._base + 4 * index))

    def __setitem__(self, index: int, value: int) -> None:
        _sdk.write(self._base + 4 * index, as_any_int(value))


# Where each field of CTRL lies on an RP2040, and its default.
_CTRL = {
    "enable": (0, 1),
    "size": (2, 2),
    "inc_read": (4, 1),
    "inc_write": (5, 1),
    "ring_size": (6, 0),
    "ring_sel": (10, 0),
    "chain_to": (11, 0),
    "treq_sel": (15, 0x3F),
    "irq_quiet": (21, 1),
    "bswap": (22, 0),
}


class _Dma:
    def __init__(self) -> None:
        channel = _sdk.claim_channel()
        if channel is None:
            raise OSError(errno.EBUSY)
        _open_channels.add(channel)
        self.channel, self.registers = channel, _Registers(channel)

    @property
    def read(self) -> int:
        return self.registers[0]

    def pack_ctrl(self, **fields: int) -> int:
        if unknown := fields.keys() - _CTRL.keys():
            raise TypeError(f"unexpected keyword argument {unknown.pop()!r}")
        values = {name: default for name, (_, default) in _CTRL.items()}
        values.update({"chain_to": self.channel, **fields})
        return sum(value << _CTRL[name][0] for name, value in values.items())

    @staticmethod
    def unpack_ctrl(value: int) -> dict[str, int]:
        """The fields that say what a channel is doing."""
        return {"enable": value & 1, "treq_sel": value >> 15 & 0x3F, "busy": value >> 24 & 1}

    def config(self, **values: int) -> None:
        for name, value in values.items():
            self.registers[{"read": 0, "write": 1, "count": 2, "ctrl": 4}[name]] = value

    def active(self) -> bool:
        return bool(self.registers[4] >> 24 & 1)

    def close(self) -> None:
        _close(self.channel)


if _pico.version >= (1, 22):
    DMA = _Dma


def _close(channel: int) -> None:
    if _pico.version >= (1, 27):  # before that, the channel runs on
        _Registers(channel)[4] = 0
        _pico.silicon.mcu.dma.channels[channel].abort()
    _open_channels.discard(channel)
    _sdk.channels.discard(channel)


def _reset() -> None:
    for sm in _claimed:
        _sdk.enable(sm, False)  # wherever it is: the pin keeps its level
        _sdk.machines.remove(sm)
    for place in _loaded:
        _sdk.remove_program(*place)
    for channel in list(_open_channels):
        _close(channel)


_pico.on_reset.append(_reset)
