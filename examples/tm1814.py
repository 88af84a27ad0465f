"""A white dot on a rainbow, on 60 TM1814 pixels at 18 mA, on GP0."""

import time

from tm18xx import TM1814, effects

strip = TM1814(0, 60, current_ma=18, hdr=True)
strip.brightness = 0.5
while True:
    for index in range(len(strip)):
        effects.rainbow(strip, hue=index * 256 / len(strip))
        strip[index] = 0xFFFFFF  # a grey goes to the white LED alone
        strip.show()
        time.sleep(0.03)
