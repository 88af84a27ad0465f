"""The board package as .mpy files for MicroPython, for `tm18xx install` and `make dist`."""
