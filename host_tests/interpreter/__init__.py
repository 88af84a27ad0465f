"""The board package under a MicroPython for the host."""
