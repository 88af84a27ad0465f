"""Board code that moves the driver's clock, for fades that are too long to emulate."""

# After this, `clock[0]` is what the driver takes for ticks_ms(). The transport keeps the real one.
MOVED_CLOCK = """
from tm18xx._runtime import transport
clock = [0]
transport.real_ticks_ms = getattr(transport, "real_ticks_ms", transport.ticks_ms)
transport.ticks_ms = lambda: clock[0]
def at(ms, *lamps):
    clock[0] = ms % (1 << 29)
    for lamp in lamps:
        strip.wait()
        lamp.poll()
    strip.wait()
"""
REAL_CLOCK = """
from tm18xx._runtime import transport
transport.ticks_ms = getattr(transport, "real_ticks_ms", transport.ticks_ms)
"""
