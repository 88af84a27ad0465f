"""Adalight over USB, for Hyperion and the like: 60 TM1809 pixels on GP0.

MicroPython reads its one serial port, so save this as main.py and close the terminal. Ctrl-C,
mpremote and Thonny get through again a second after the sender has stopped.
CircuitPython reads a second port: put `import usb_cdc; usb_cdc.enable(data=True)` in boot.py.
"""

import time

from tm18xx import TM1809
from tm18xx.stream import Adalight

strip = TM1809(0, 60)
strip.max_ma = 2000  # what the strip's supply can give
receiver = Adalight(strip, blank=True)
time.sleep(1)  # after a reset, Ctrl-C gets through now, whatever the driver's version
try:
    while True:
        receiver.poll()
finally:
    receiver.close()
