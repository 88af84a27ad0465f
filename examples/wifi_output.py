"""A Pico W as a DDP and E1.31 output: 300 TM1809 pixels on GP0. See docs/show-software.md."""

import sys
import time

from tm18xx import TM1809
from tm18xx.stream import DDP, E131

SSID, PASSWORD = "my network", "my password"

if sys.implementation.name == "circuitpython":
    import socketpool
    import wifi

    wifi.radio.connect(SSID, PASSWORD)
    sockets, address = socketpool.SocketPool(wifi.radio), wifi.radio.ipv4_address
else:
    import socket

    import network

    wlan = network.WLAN(network.STA_IF)
    wlan.active(True)
    wlan.config(pm=wlan.PM_NONE)  # power saving holds packets back
    wlan.connect(SSID, PASSWORD)
    while not wlan.isconnected():
        time.sleep(0.1)
    sockets, address = socket, wlan.ifconfig()[0]

strip = TM1809(0, 300, max_ma=2000)
outputs = []
for receiver in (DDP(strip, blank=True), E131(strip, universe=1, blank=True)):
    udp = sockets.socket(sockets.AF_INET, sockets.SOCK_DGRAM)
    udp.bind((str(address), receiver.PORT))
    outputs.append((receiver, udp))

print("Send DDP or E1.31 to", address)
while True:
    for receiver, udp in outputs:
        receiver.poll(udp)
