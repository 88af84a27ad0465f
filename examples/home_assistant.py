"""A Pico W as a light in Home Assistant: 60 TM1814 pixels on GP0. See docs/lamp.md."""

import sys
import time

from tm18xx import TM1814, effects
from tm18xx.lamp import HomeAssistant, Lamp

SSID, PASSWORD = "my network", "my password"
BROKER, PORT, USER, SECRET = "127.0.0.1", 1883, "my user", "my secret"  # put your broker's address
IS_CIRCUITPYTHON = sys.implementation.name == "circuitpython"

if IS_CIRCUITPYTHON:  # circup install adafruit_minimqtt
    import socketpool
    import wifi
    from adafruit_minimqtt.adafruit_minimqtt import MQTT

    client = MQTT(
        broker=BROKER,
        port=PORT,
        username=USER,
        password=SECRET,
        socket_pool=socketpool.SocketPool(wifi.radio),
        socket_timeout=0.1,
        recv_timeout=1,
        connect_retries=1,
    )
    wlan = wifi.radio
else:  # mpremote mip install umqtt.simple
    import network
    from umqtt.simple import MQTTClient

    client = MQTTClient("porch", BROKER, PORT, USER, SECRET)
    wlan = network.WLAN(network.STA_IF)
    wlan.active(True)

strip = TM1814(0, 60, current_ma=18, dither=True)
strip.max_ma = 2000
lamp = Lamp(strip, effects={"rainbow": lambda strip, ms: effects.rainbow(strip, ms // 40)})
with HomeAssistant(lamp, client, name="Porch") as light:
    next_try = time.time()
    while True:
        if not light.connected and time.time() >= next_try:
            print("Connecting. Last error:", light.last_error)
            try:
                if not (wlan.connected if IS_CIRCUITPYTHON else wlan.isconnected()):
                    wlan.connect(SSID, PASSWORD)
            except OSError as error:
                print("No Wi-Fi:", error)
            next_try = time.time() + 15
        light.poll()
