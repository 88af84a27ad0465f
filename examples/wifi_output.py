"""A Pico W as a DDP, E1.31 and Art-Net output: 300 TM1809 pixels on GP0.

See docs/show-software.md.
"""

import sys
import time

from tm18xx import TM1809
from tm18xx.stream import Node

SSID, PASSWORD = "my network", "my password"

# Power saving holds packets back, so both turn it off.
if sys.implementation.name == "circuitpython":
    import wifi

    if hasattr(wifi, "PowerManagement"):  # from CircuitPython 10
        wifi.radio.power_management = wifi.PowerManagement.NONE
    connect = wifi.radio.connect
else:
    import network

    wlan = network.WLAN(network.STA_IF)
    wlan.active(True)
    wlan.config(pm=wlan.PM_NONE)
    connect = wlan.connect

strip = TM1809(0, 300)
strip.max_ma = 2000  # what the strip's supply can give

with Node(strip, name="Porch", blank=True) as node:
    address, next_try = None, time.time()
    while True:
        node.poll()
        if node.address != address:
            address = node.address
            print("Address:", address)
        if not address and time.time() >= next_try:
            try:
                connect(SSID, PASSWORD)
            except OSError as error:
                print("No Wi-Fi:", error)
            next_try = time.time() + 15
