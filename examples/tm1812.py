"""Marquee lights on 60 pixels, which is 15 TM1812 chips, on GP0. They draw 400 mA at most."""

import time

from tm18xx import TM1812, effects

strip = TM1812(0, 60)
strip.max_ma = 400
for index in range(0, len(strip), 4):
    strip[index] = (255, 160, 40)
while True:
    strip.show()
    effects.scroll(strip)
    time.sleep(0.1)
