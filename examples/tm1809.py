"""A moving gradient on 60 pixels, which is 20 TM1809 chips, on GP0."""

import time

from tm18xx import TM1809, effects

strip = TM1809(0, 60)
strip.gamma = 2.2
effects.gradient(strip, 0xFF0040, 0x0080FF)
while True:
    strip.show()
    effects.scroll(strip)
    time.sleep(0.03)
