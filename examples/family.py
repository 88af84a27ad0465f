"""A warm glow that breathes, on 60 TM1914 pixels on GP0. Any chip's name can stand there.

If the colour is not a warm white, give the order of the strip's wiring as pixel_order: a TM1829's
is often "BRG".
"""

import time

from tm18xx import TM1914, effects

strip = TM1914(0, 60, hdr=True)
strip.gamma = 2.2
strip.fill(effects.kelvin(2700))
while True:
    for step in range(-25, 25):
        strip.brightness = abs(step) / 50
        strip.show()
        time.sleep(0.04)
