"""Sampling a strip's pin on MicroPython."""

import machine
import rp2
from uctypes import addressof

from tm18xx._micropython import claims

_IN_PINS_1 = 0x4001
_RXF = 0x10  # after TXF
_RX_DREQ = 4  # after the TX one


class Sampler:
    def __init__(self, pin: int) -> None:
        self._pin = pin
        self.hz = machine.freq()
        io, pads, oe = (
            (0x40028000, 0x40038000, 0x30) if claims.is_rp2350() else (0x40014000, 0x4001C000, 0x20)
        )
        # The level, the direction, the pad and the function, in the order to put them back.
        registers = (0xD0000010, 0xD0000000 + oe, pads + 4 + 4 * pin, io + 4 + 8 * pin)
        self._found = [(register, machine.mem32[register]) for register in registers]

    def restore_pin(self) -> None:
        for register, value in self._found:
            machine.mem32[register] = value

    def record(self, words: int) -> bytearray:
        samples = bytearray(4 * words)
        _record(self._pin, samples)
        return samples


def _record(pin: int, samples: bytearray) -> None:
    program = rp2.PIOASMEmit(autopush=True, in_shiftdir=1, fifo_join=rp2.PIO.JOIN_RX).prog
    program[0].append(_IN_PINS_1)
    number = claims.claim(claims.candidates(None), program, range(pin, pin + 1))
    sm, dma = rp2.StateMachine(number, program, in_base=machine.Pin(pin)), rp2.DMA()
    try:
        control = dma.pack_ctrl(
            inc_read=False,
            high_pri=True,
            treq_sel=claims.tx_dreq(number) + _RX_DREQ,
            chain_to=dma.channel,
            ring_size=0,
            ring_sel=False,
        )
        fifo = claims.tx_fifo(number) + _RXF
        dma.config(
            read=fifo, write=addressof(samples), count=len(samples) // 4, ctrl=control, trigger=True
        )
        sm.active(1)
        while dma.active():
            pass
    finally:
        sm.active(0)
        claims.stop_channels([dma])
        dma.close()
        claims.unload(program)
        machine.mem32[claims.register(number, claims.SHIFTCTRL)] = claims.OURS  # free for strips
