"""A dot with a tail on 60 TM1804 pixels whose SET pin is tied high, on GP0."""

import time

from tm18xx import TM1804, effects

strip = TM1804(0, 60, khz=400)
while True:
    for index in range(len(strip)):
        effects.fade(strip, 0.8)
        strip[index] = (255, 96, 0)
        strip.show()
        time.sleep(0.02)
