"""A dawn of 30 minutes. See docs/lamp.md."""

from tm18xx import TM1814
from tm18xx.lamp import Lamp

strip = TM1814(0, 24, current_ma=18, dither=True)
lamp = Lamp(strip)
lamp.set(on=True, kelvin=2700, brightness=1, seconds=1800)
while True:
    lamp.poll()
