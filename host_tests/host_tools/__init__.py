"""The twin, the emulators' corrections, and the `tm18xx` command."""
