"""Red, green and blue, wiped along 60 TM1809 pixels whose SET pin is tied high, on GP0.

If the colours come in another order, give that order as pixel_order.
"""

import time

from tm18xx import TM1809

strip = TM1809(0, 60, khz=400, pixel_order="RGB")
while True:
    for colour in (0x800000, 0x008000, 0x000080):
        for index in range(len(strip)):
            strip[index] = colour
            strip.show()
            time.sleep(0.01)
