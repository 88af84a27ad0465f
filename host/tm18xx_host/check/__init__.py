"""`tm18xx check` and `tm18xx selftest`: a verdict on a line, from any controller."""
