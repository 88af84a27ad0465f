"""Marquee lights on 60 pixels, which is 15 TM1812 chips, on GP0. They draw 400 mA at most."""

import time

from tm18xx import TM1812, effects

strip = TM1812(0, 60, max_ma=400)
strip[::4] = [(255, 160, 40)] * 15
while True:
    strip.show()
    effects.scroll(strip)
    time.sleep(0.1)
