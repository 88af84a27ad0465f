"""A real MQTT broker on 127.0.0.1, something in Home Assistant's place, and the boards' clients."""

import asyncio
import json
import os
import socket
import threading
from contextlib import contextmanager
from pathlib import Path

import pytest
from amqtt.broker import Broker as Amqtt
from paho.mqtt.client import CallbackAPIVersion, Client

ADDRESS = "127.0.0.1"
CONFIG = "homeassistant/light/tm18xx_Porch/config"
SET, STATE, AVAILABILITY = (f"tm18xx/Porch/{last}" for last in ("set", "state", "availability"))

CLIENTS = {
    "micropython": """
from umqtt.simple import MQTTClient
client = MQTTClient("porch", {address!r}, {port}, "user", "secret")
""",
    "circuitpython": """
import socketpool, wifi
from adafruit_minimqtt.adafruit_minimqtt import MQTT
pool = socketpool.SocketPool(wifi.radio)
client = MQTT(
    broker={address!r}, port={port}, socket_pool=pool,
    username="user", password="secret", socket_timeout={timeout}, recv_timeout=0.5,
    connect_retries=1,
)
""",
}


def umqtt_source():
    """What PyPI has under that name is from 2017, and pip cannot install it."""
    if not os.environ.get("UMQTT_SIMPLE"):
        pytest.skip("UMQTT_SIMPLE does not name micropython-lib's umqtt/simple.py")
    return Path(os.environ["UMQTT_SIMPLE"]).read_bytes()


class Broker:
    """amqtt, in a thread."""

    def __init__(self):
        with socket.create_server((ADDRESS, 0)) as free:
            self.port = free.getsockname()[1]
        self._loop, self._amqtt = asyncio.new_event_loop(), None
        threading.Thread(target=self._loop.run_forever, daemon=True).start()

    def _do(self, work):
        asyncio.run_coroutine_threadsafe(work, self._loop).result(30)

    def start(self):
        async def start():
            self._amqtt = Amqtt(
                {
                    "listeners": {"default": {"type": "tcp", "bind": f"{ADDRESS}:{self.port}"}},
                    "plugins": {
                        "amqtt.plugins.authentication.AnonymousAuthPlugin": {
                            "allow_anonymous": True
                        }
                    },
                }
            )
            await self._amqtt.start()

        self._do(start())

    def stop(self):
        """It forgets all that was retained."""
        if self._amqtt:
            self._do(self._amqtt.shutdown())
        self._amqtt = None

    @contextmanager
    def frozen(self):
        """Its sockets stay open, and it answers nothing."""
        frozen, thawed = threading.Event(), threading.Event()
        self._loop.call_soon_threadsafe(lambda: (frozen.set(), thawed.wait()))
        try:
            assert frozen.wait(30)
            yield
        finally:
            thawed.set()

    def close(self):
        self.stop()
        self._loop.call_soon_threadsafe(self._loop.stop)


class Home:
    """Keeps the last payload on each topic in `heard`."""

    def __init__(self, port):
        self.heard, subscribed = {}, threading.Event()
        self._client = client = Client(CallbackAPIVersion.VERSION2)
        client.on_message = lambda _, __, said: self.heard.update({said.topic: said.payload})
        client.on_subscribe = lambda *_: subscribed.set()
        client.connect(ADDRESS, port)
        client.subscribe("#")
        client.loop_start()
        assert subscribed.wait(30)

    def say(self, topic, payload, retain=False):
        payload = json.dumps(payload) if isinstance(payload, dict) else payload
        self._client.publish(topic, payload, qos=int(retain), retain=retain).wait_for_publish(30)

    def json(self, topic):
        return json.loads(self.heard.get(topic, "{}"))

    def close(self):
        self._client.disconnect()
        self._client.loop_stop()
