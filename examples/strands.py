"""Eight strips of 30 TM1804 pixels on GP8 to GP15, from one state machine."""

import time

from tm18xx import TM1804, effects

strip = TM1804(8, 8 * 30, strands=8, hdr=True)
strip.brightness = 0.75
hue = 0
while True:
    effects.rainbow(strip, hue, cycles=min(7, len(strip)))
    strip.show()
    hue += 8
    time.sleep(0.04)
