"""The board's half of `tm18xx selftest`. It is sent over as text, and runs on MicroPython.

A second state machine samples the driver's own pin at every system clock, and DMA stores that.
"""

import gc
import json
import os
from binascii import b2a_base64

import machine
import rp2
from uctypes import addressof

import tm18xx
from tm18xx._micropython import claims

_IN_PINS_1 = 0x4001
_RXF = 0x10  # after TXF
_RX_DREQ = 4  # after the TX one


def sample(chip: str, khz: int, pin: int, pixels: "list[list[int]]") -> None:
    """Print a line of JSON, then the samples in base 64, the earliest in the lowest bit."""
    mem32 = machine.mem32
    io, pads, oe = (
        (0x40028000, 0x40038000, 0x30) if claims.is_rp2350() else (0x40014000, 0x4001C000, 0x20)
    )
    # The level, the direction, the pad and the function, in the order to put them back.
    registers = (0xD0000010, 0xD0000000 + oe, pads + 4 + 4 * pin, io + 4 + 8 * pin)
    found = [mem32[register] for register in registers]
    try:
        with getattr(tm18xx, chip)(pin, len(pixels), khz=khz, keep_alive=True) as strip:
            strip[:] = pixels
            strip.show()
            strip.wait()
            gc.collect()
            # Wherever it starts, this holds a whole frame between two whole resets.
            samples = bytearray(strip.frame_us * (machine.freq() // 1000) // 1000 * 3 // 32 * 4)
            _record(pin, samples)
    finally:
        for register, value in zip(registers, found):
            mem32[register] = value
    facts = {"board": os.uname().machine, "firmware": os.uname().version, "hz": machine.freq()}
    print(json.dumps(facts))
    for at in range(0, len(samples), 3072):
        print(b2a_base64(samples[at : at + 3072]).decode(), end="")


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
        claims.stop_channels([dma.channel])
        dma.close()
        claims.unload(program, ())
        machine.mem32[claims.register(number, claims.SHIFTCTRL)] = claims.OURS  # free for strips
