"""A warm glow that breathes, on 60 pixels on GP0, for the rest of the family.

In the place of TM1914, name a TM1803, TM1815B, TM1829, TM1903, TM1908 or TM1934. If the colour is
not a warm white, give the order of the strip's wiring as pixel_order: a TM1829's is often "BRG".
"""

import time

from tm18xx import TM1914, effects

strip = TM1914(0, 60, gamma=2.2, hdr=True)
strip.fill(effects.kelvin(2700))
while True:
    for step in range(-25, 25):
        strip.brightness = abs(step) / 50
        strip.show()
        time.sleep(0.04)
