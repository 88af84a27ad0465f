"""A light in Home Assistant on real firmware, with each firmware's real client."""

import os
import subprocess
from importlib.util import find_spec
from pathlib import Path

from helpers.mqtt import AVAILABILITY, CLIENTS, CONFIG, SET, STATE, umqtt_source
from helpers.rig import PRELUDE, TM1804
from pico_w.broker import Broker
from pico_w.tcp import Tcp

LIGHT = """
from tm18xx._runtime import transport
from tm18xx.lamp import HomeAssistant, Lamp
skipped, ticks_ms = [0], transport.ticks_ms
transport.ticks_ms = lambda: ticks_ms() + skipped[0]
strip = TM1804(0, 2)
lamp = Lamp(strip)
light = HomeAssistant(lamp, client, name="Porch")
def polls(count, skip_ms=0):
    longest = 0
    for _ in range(count):
        skipped[0] += skip_ms
        start = ticks_ms()
        light.poll()
        longest = max(longest, ticks_ms() - start)
    print(longest)
"""


def client_files(runtime, scratch):
    if runtime == "micropython":
        return {"/lib/umqtt/simple.py": umqtt_source()}
    site = Path(find_spec("adafruit_ticks").origin).parent
    paths = [*site.glob("adafruit_minimqtt/*.py"), site / "adafruit_ticks.py"]
    files = {}
    for path in [*paths, site / "adafruit_connection_manager.py"]:
        name = path.relative_to(site)
        if compiler := os.environ.get("CIRCUITPYTHON_MPY_CROSS"):
            subprocess.run([compiler, "-s", name, "-o", scratch / "out", path], check=True)
            name, path = name.with_suffix(".mpy"), scratch / "out"
        files[f"/lib/{name}"] = path.read_bytes()
    return files


def test_a_light_obeys_and_outlasts_the_broker_and_wifi(pico_w, tmp_path):
    """With -s, it prints the longest poll() of each part, in emulated milliseconds."""
    files = client_files(pico_w.runtime, tmp_path)
    pico_w.spoilt = True
    pico_w.pico.install(files)
    pico_w.exec(PRELUDE)
    pico_w.connect()
    tcp, broker = Tcp(pico_w.air), Broker()
    tcp.ports[1883] = broker.accept
    if pico_w.runtime == "circuitpython":  # why the manual asks for 0.1
        pico_w.exec(CLIENTS[pico_w.runtime].format(address="192.0.2.1", port=1883, timeout=0.09))
        assert "Connect failure" in pico_w.fails("client.connect()")
    client = CLIENTS[pico_w.runtime].format(address="192.0.2.1", port=1883, timeout=0.1)
    pico_w.exec(client + LIGHT)

    def until(done, skip_ms=25, waits=False):
        """Where it `waits`, the CPU is slowed, so only the firmware's timeouts count."""
        longest = 0
        for _ in range(40):
            run = pico_w.pico.hurry if waits else pico_w.exec
            longest = max(longest, int(run(f"polls(1, {skip_ms})")))
            if pico_w.eval(done) if isinstance(done, str) else done():
                return longest
        raise AssertionError(pico_w.eval("light.last_error"))

    def is_online():
        return broker.heard.get(AVAILABILITY) == b"online"

    times = {"connect": until("light.connected")}
    times["announce"] = until(is_online)
    assert broker.login[1:] == [AVAILABILITY, "offline", "user", "secret"]
    assert broker.json(CONFIG)["device"]["name"] == "Porch"
    broker.say(SET, {"state": "ON", "color": {"r": 9, "g": 8, "b": 7}, "transition": 0.2})
    times["obey"] = until("lamp.on and not lamp.fading")
    assert (pico_w.sent(TM1804)[-1], broker.json(STATE)["state"]) == (bytes([9, 8, 7] * 2), "ON")
    for count, payload in enumerate((b"\xff\xfe", b" " * 5000), 1):
        broker.say(SET, payload)
        times[f"drop {count}"] = until(f"light.dropped == {count}")
    assert pico_w.eval("light.last_error") is None
    pico_w.forget()

    broker.heard.clear()
    broker.connection.close()
    times["broker closes"] = until("not light.connected", waits=True)
    until(is_online, 500)

    broker.heard.clear()
    pico_w.air.go_away()
    until("not light.connected", 9000, waits=True)
    pico_w.connect()
    tcp.answers = False
    times["no answer"] = until("True", 30_000, waits=True)
    assert not pico_w.eval("light.connected")
    tcp.answers = True
    until("light.connected", 30_000)
    until(is_online)
    assert broker.json(STATE)["state"] == "ON"
    assert not pico_w.silicon.traces()[0].edges, "the light stayed as it was"
    pico_w.exec("light.close()")
    pico_w.pico.skip(0.3)
    assert broker.heard[AVAILABILITY] == b"offline"
    print(pico_w.runtime, times)
    assert max(times["announce"], times["obey"]) < 50
    assert max(times.values()) < 3000
