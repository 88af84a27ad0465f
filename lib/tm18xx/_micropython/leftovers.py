"""Up to MicroPython 1.26, a soft reset frees DMA channels and leaves them running."""

from machine import mem32
from micropython import const

from .claims import DMA, OURS, SHIFTCTRL, is_rp2350, register, running, stop_channels, tx_fifo

_WRITE_ADDR = const(0x04)


def stop_leftovers(sm: int) -> None:
    """Stop what feeds `sm`, or another state machine that was this driver's before the reset."""
    machines, channels = (12, 16) if is_rp2350() else (8, 12)
    fifos = [
        tx_fifo(other)
        for other in range(machines)
        if other == sm or (mem32[register(other, SHIFTCTRL)] == OURS and not running(other))
    ]
    stop_channels([c for c in range(channels) if mem32[DMA + c * 0x40 + _WRITE_ADDR] in fifos])
