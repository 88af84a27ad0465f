"""An emulated Pico 2: rp2350js under Node, and the Python that drives it."""
