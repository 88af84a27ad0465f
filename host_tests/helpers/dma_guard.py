"""Catches a write to memory that DMA may read, on a virtual Pico.

The driver's lines take no time there, so the wire would not show such a write. Instead, whenever
the hardware has been looked at, what DMA may still read is copied. It must be the same at the next
look, as nothing can have told the driver in between that DMA was done with it.
"""

_INC_READ = 1 << 4


class DmaGuard:
    """`writes` has the address of each stretch that changed while it was DMA's."""

    def __init__(self, pico):
        self.writes = []
        self._pico, self._copies, self._inside = pico, {}, False
        silicon = pico.silicon
        silicon.catch_up, silicon.settle = map(self._guarded, (silicon.catch_up, silicon.settle))

    def _guarded(self, run):
        def guarded():
            if self._inside:  # DMA or its interrupt is touching a register
                return run()
            read, self._inside = self._pico.memory.read_bytes, True
            try:
                self.writes += [at for (at, n), copy in self._copies.items() if read(at, n) != copy]
                run()
                self._copies = {stretch: read(*stretch) for stretch in self._stretches()}
            finally:
                self._inside = False

        return guarded

    def _stretches(self):
        """The address and size of what is being read, and of what is queued behind it."""
        memory, channels = self._pico.memory, self._pico.silicon.mcu.dma.channels
        for channel in channels:
            if channel.active and channel._ctrl & _INC_READ:
                yield channel._read_addr, 4 * channel._trans_count
                restarter = channels[(channel._ctrl >> 11) & 15]
                if restarter is not channel and (at := memory.read_uint32(restarter._read_addr)):
                    yield at, 4 * channel._trans_count_reload
        load = self._pico.importer.load
        # CircuitPython starts what is queued from an interrupt.
        if self._pico.runtime == "circuitpython" and not load("microcontroller")._interrupts.masked:
            for machine in load("rp2pio")._live:
                for buffer in filter(None, (*machine._queue, machine._loop)):
                    yield memory.address_of(buffer), buffer.nbytes
