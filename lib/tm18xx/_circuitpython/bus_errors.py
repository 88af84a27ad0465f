"""DMA channels that a bus error has halted.

Where there is PSRAM the heap lies in it, and so do the snapshots. A flash write takes it off the
bus. A channel that reads there meanwhile halts until its error flag is cleared, and rp2pio never
clears it.
"""

import struct

import memorymap
from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

# From the SDK's hardware/regs/dma.h, the same on the RP2040 and the RP2350.
_AL1_CTRL = const(0x10)
_CHANNEL_BYTES = const(0x40)
_INTE0 = const(0x404)
_READ_ERROR = 1 << 30  # a 1 that is written there clears it

# The firmware takes the range for registers only if it starts at the very base.
_dma = memorymap.AddressRange(start=0x5000_0000, length=_INTE0 + 4)


def _read(offset: int) -> int:
    return struct.unpack("<I", _dma[offset : offset + 4])[0]


def revive(sm: "Any") -> bool:
    """If this state machine's channel was halted, get both ready for a new first write."""
    writers = _read(_INTE0)
    halted = [
        channel
        for channel in range(16)
        if (writers & (1 << channel))
        and (_read(channel * _CHANNEL_BYTES + _AL1_CTRL) & _READ_ERROR)
    ]
    if not halted:
        return False
    # rp2pio does not tell its channel, but it turns that channel's interrupt off here.
    sm.stop_background_write()
    for channel in halted:
        if not (_read(_INTE0) & (1 << channel)):
            at = channel * _CHANNEL_BYTES + _AL1_CTRL
            _dma[at : at + 4] = struct.pack("<I", _read(at))
            sm.restart()  # it was waiting for the rest of a frame
            return True
    return False
