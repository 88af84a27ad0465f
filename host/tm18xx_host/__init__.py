"""The host side of tm18xx: the twin, the virtual Pico, capture readers and the `tm18xx` command.

The command and the pytest fixture are the public interface. The modules here are private.
"""
