"""The board's half of `tm18xx selftest`, which is sent over as text and never imported.

A second state machine samples the driver's own pin at every system clock, and DMA stores that.
Each firmware's file has a Sampler, and common.py uses it.
"""
