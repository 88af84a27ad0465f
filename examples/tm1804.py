"""A rainbow on 60 TM1804 pixels, on GP0."""

import time

from tm18xx import TM1804, effects

strip = TM1804(0, 60, hdr=True)
strip.brightness = 0.5
hue = 0
while True:
    effects.rainbow(strip, hue)
    strip.show()
    hue += 2
    time.sleep(0.02)
