"""Up to MicroPython 1.26, a soft reset frees DMA channels and leaves them running."""

import rp2
from machine import mem32
from micropython import const

from . import claims

_AL1_CTRL = const(0x10)  # from the SDK's hardware/regs/dma.h


class _Channel:
    """As much of an rp2.DMA as it takes to stop one. The firmware makes none for a given number."""

    def __init__(self, channel: int) -> None:
        self.channel, self._ctrl = channel, claims.channel_register(channel, _AL1_CTRL)

    def fields(self) -> "dict[str, int]":
        return rp2.DMA.unpack_ctrl(mem32[self._ctrl])

    def config(self, *, ctrl: int) -> None:
        mem32[self._ctrl] = ctrl

    def active(self) -> int:
        return self.fields()["busy"]


def _was_ours(sm: int) -> bool:
    return mem32[claims.register(sm, claims.SHIFTCTRL)] == claims.OURS and not claims.running(sm)


def stop_leftovers(sm: int) -> None:
    """Stop what feeds `sm`, or another state machine that was this driver's before the reset."""
    machines = [other for other in range(claims.machines()) if other == sm or _was_ours(other)]
    dreqs = list(map(claims.tx_dreq, machines))
    # A channel is known by the FIFO that paces it. Its WRITE_ADDR would not do: in mid-transfer
    # that can read as the FIFO of the state machine before (RP2040-E12).
    leftovers = []
    for channel in map(_Channel, range(16 if claims.is_rp2350() else 12)):
        fields = channel.fields()
        if fields["enable"] and fields["treq_sel"] in dreqs:
            leftovers.append(channel)
    claims.stop_channels(leftovers)
