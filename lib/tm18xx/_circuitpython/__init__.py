"""The half of the driver that is CircuitPython's own: its native modules, and rp2pio."""
