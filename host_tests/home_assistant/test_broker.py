"""Both real clients on the virtual Pico W, against a real broker."""

import socket
import time

import pytest

from helpers.mqtt import (
    ADDRESS,
    AVAILABILITY,
    CLIENTS,
    CONFIG,
    SET,
    STATE,
    Broker,
    Home,
    umqtt_source,
)
from helpers.rig import ROOT, RUNTIMES, TM1804, Rig, VirtualRig
from tm18xx_host.boards import find_board
from tm18xx_host.pico.standins import tcp
from tm18xx_host.pico.virtual import StrictPico
from tm18xx_host.sim.run import Simulation

PATIENCE = 60  # seconds, which only a failing test takes
LIGHT = """
from tm18xx._runtime import transport
from tm18xx.lamp import HomeAssistant, Lamp
skipped, ticks_ms = [0], transport.ticks_ms
transport.ticks_ms = lambda: ticks_ms() + skipped[0]
strip = TM1804(0, 1)
lamp = Lamp(strip, effects={"blue": lambda strip, ms: strip.fill(255)})
light = HomeAssistant(lamp, client, name="Porch")
"""


@pytest.fixture
def broker():
    broker = Broker()
    broker.start()
    yield broker
    broker.close()


@pytest.fixture
def home(broker):
    home = Home(broker.port)
    yield home
    home.close()


@pytest.fixture(params=RUNTIMES)
def runtime(request, tmp_path):
    """With its client in tmp_path, unless pip has installed that."""
    if request.param == "micropython":
        (tmp_path / "umqtt").mkdir()
        (tmp_path / "umqtt/__init__.py").touch()
        (tmp_path / "umqtt/simple.py").write_bytes(umqtt_source())
    return request.param


def soon(done):
    end = time.monotonic() + PATIENCE
    while not done():
        assert time.monotonic() < end
        time.sleep(0.002)


class Board(VirtualRig):
    """`longest` is the time of the slowest poll()."""

    def __init__(self, runtime, folder):
        Rig.__init__(self, StrictPico(runtime, find_board("pico_w"), [folder]))

    def begin(self, port, timeout=0.01, address=ADDRESS, before=""):
        client = CLIENTS[self.runtime].format(address=address, port=port, timeout=timeout)
        self.exec(client + before + LIGHT)
        self.lamp, self.light = self.pico.globals["lamp"], self.pico.globals["light"]
        self.longest = 0

    def poll(self):
        start = self.pico.seconds
        self.exec("light.poll()", 30)
        self.longest = max(self.longest, self.pico.seconds - start)
        self.idle(0.005)

    def until(self, done):
        end = time.monotonic() + PATIENCE
        while not done():
            assert time.monotonic() < end, self.light.last_error
            self.poll()
            time.sleep(0.002)

    def skip(self, seconds):
        self.pico.globals["skipped"][0] += 1000 * seconds


@pytest.fixture
def board(runtime, tmp_path):
    board = Board(runtime, tmp_path)
    yield board
    board.pico.soft_reset()


@pytest.fixture
def online(board, broker, home):
    board.begin(broker.port)
    board.until(lambda: home.heard.get(AVAILABILITY) == b"online")
    board.longest, board.light.last_error = 0, None  # a busy host may have needed a second try
    return board


def test_it_announces_itself_obeys_reports_and_leaves(online, broker, home):
    assert home.json(CONFIG)["command_topic"] == SET
    assert home.json(STATE)["state"] == "OFF"
    home.say(SET, {"state": "ON", "color": {"r": 9, "g": 8, "b": 7}, "transition": 0.2})
    online.until(lambda: home.json(STATE)["state"] == "ON" and not online.lamp.fading)
    assert online.sent(TM1804)[-1] == bytes([9, 8, 7])
    online.lamp.set(effect="blue")
    online.until(lambda: home.json(STATE)["effect"] == "blue")
    assert online.longest < 0.05
    online.exec("light.close(); light.close()")
    assert "closed" in online.fails("light.poll()")
    late = Home(broker.port)
    soon(lambda: late.heard.get(AVAILABILITY) == b"offline" and {CONFIG, STATE} <= set(late.heard))
    late.close()
    assert late.json(STATE)["state"] == "ON"
    assert late.json(CONFIG) == home.json(CONFIG)
    assert online.sent(TM1804)[-1] == bytes([0, 0, 255])


def test_bad_commands_are_counted_and_the_connection_stays(online, home):
    bad = {
        b"ON": "JSON",
        b"\xff\xfe": "JSON",
        b'{"state": "ON", "brightness": 256}': "brightness",
        b'{"state": "ON"}' + b" " * 600: "512 bytes",
        b'{"state": "ON"}' + b" " * 20_000: "bytes at most",
    }
    for count, (payload, why) in enumerate(bad.items(), 1):
        home.say(SET, payload)
        online.until(lambda count=count: online.light.dropped == count)
        assert why in online.light.last_drop
    assert online.sent(TM1804) == [bytes(3)]
    home.say(SET, {"state": "ON"})
    online.until(lambda: online.lamp.on)
    assert (online.light.last_error, online.light.dropped) == (None, len(bad))


def test_it_tells_a_home_assistant_that_has_started_and_corrects_a_late_will(online, home):
    home.heard.clear()
    home.say("homeassistant/status", "online")
    online.until(lambda: {CONFIG, STATE, AVAILABILITY} <= set(home.heard))
    home.say(AVAILABILITY, "offline")
    soon(lambda: home.heard[AVAILABILITY] == b"offline")
    online.until(lambda: home.heard[AVAILABILITY] == b"online")


def test_the_will_says_offline(online, home):
    online.pico.soft_reset()
    soon(lambda: home.heard[AVAILABILITY] == b"offline")


def test_it_comes_back_after_the_broker_and_obeys_nothing_stale(online, broker, home):
    home.say(SET, {"state": "ON"})
    online.until(lambda: online.lamp.on and not online.lamp.fading)
    home.close()
    broker.stop()
    online.until(lambda: not online.light.connected)
    online.skip(1)
    online.poll()
    broker.start()
    home = Home(broker.port)
    home.say(SET, {"state": "OFF"}, retain=True)
    online.skip(2)
    online.until(lambda: home.heard.get(AVAILABILITY) == b"online")
    for _ in range(10):
        online.poll()
    home.close()
    assert home.json(CONFIG) and home.json(STATE)["state"] == "ON"
    assert online.sent(TM1804) == [bytes(3), b"\xff" * 3]


def test_no_call_hangs_on_a_broker_that_has_gone_silent(online, broker, home):
    online.lamp.set(on=True, seconds=100)
    with broker.frozen():
        for _ in range(30):
            online.skip(1)
            online.poll()
            if not online.light.connected:
                break
        assert "not answered" in online.light.last_error
        assert online.longest < 0.05
        online.skip(1)
        online.poll()
        assert not online.light.connected
        assert online.longest < 2.1
    online.skip(100)
    online.until(lambda: online.light.connected and not online.lamp.fading)
    assert online.sent(TM1804)[-1] == b"\xff" * 3


def test_many_lost_connections_leave_no_socket_open(board, broker, monkeypatch):
    made, make = [], tcp.Socket.__init__  # kept, or the collector would close them
    monkeypatch.setattr(tcp.Socket, "__init__", lambda self: (made.append(self), make(self))[1])
    board.begin(broker.port)
    for _ in range(8):
        board.skip(30)
        board.until(lambda: board.light.connected)
        made[-1]._tcp.shutdown(socket.SHUT_RDWR)
        board.until(lambda: not board.light.connected)
    broker.stop()
    for _ in range(3):
        board.skip(30)
        board.poll()
    assert len(made) >= 11
    assert {each.fileno() for each in made} == {-1}


def test_the_programs_own_messages_still_reach_it(board, broker, home):
    listens = {
        "micropython": "client.set_callback(lambda topic, payload: got.append(payload))",
        "circuitpython": "client.on_message = lambda _, topic, text: got.append(text.encode())",
    }
    board.begin(broker.port, before=f"got = []\n{listens[board.runtime]}\nclient.connect()")
    board.until(lambda: board.light.connected)
    board.exec("client.subscribe('door')")
    home.say("door", "open")
    board.until(lambda: board.pico.globals["got"])
    assert board.eval("got") == [b"open"]
    assert "another" in board.fails("HomeAssistant(lamp, client, name='Yard')")


def test_a_second_light_with_a_long_name_in_another_script(online, broker, home):
    """umqtt.simple subscribes only to short topics, and CircuitPython's clients share a pool."""
    client = CLIENTS[online.runtime].format(address=ADDRESS, port=broker.port, timeout=0.01)
    online.exec(client.replace('"porch"', '"yard"').replace("pool = ", "unused = "))
    online.exec(f"light = HomeAssistant(lamp, client, name={'灯' * 14!a})")
    online.light = online.pico.globals["light"]
    online.until(lambda: list(home.heard.values()).count(b"online") == 2)
    (config,) = (topic for topic in list(home.heard) if "/config" in topic and topic != CONFIG)
    home.say(home.json(config)["command_topic"], {"state": "ON"})
    online.until(lambda: online.lamp.on)


@pytest.mark.parametrize("runtime", ["circuitpython"], indirect=True)
def test_minimqtt_waits_only_for_a_slow_broker_and_then_a_tenth_of_the_time(board, broker, home):
    def waits(seconds):
        end, count = board.pico.seconds + seconds, 0
        while board.pico.seconds < end:
            board.longest = 0
            board.poll()
            count += board.longest > 0.05
        return count

    board.begin(broker.port, timeout=0.1)
    board.until(lambda: home.heard.get(AVAILABILITY) == b"online")
    board.light.last_error = None
    board.lamp.set(on=True, seconds=1000)
    with broker.frozen():
        assert 2 <= waits(2.5) <= 3
    board.until(lambda: not waits(1.2))
    assert board.eval("(light.last_error, client.keep_alive)") == (None, 60)


@pytest.mark.parametrize("runtime", ["micropython"], indirect=True)
def test_half_a_message_holds_nothing_up(online):
    online.until(lambda: online.light._takes_commands)
    packet = b"\x30\x21\x00\x10" + SET.encode() + b'{"state": "ON"}'
    with socket.create_server((ADDRESS, 0)) as server:
        online.exec(f"""
            import socket
            from tm18xx.lamp._umqtt import WholePackets
            tcp = socket.socket()
            tcp.connect({server.getsockname()})
            client.sock = WholePackets(tcp, print)
            """)
        with server.accept()[0] as peer:
            for byte in packet:
                assert not online.lamp.on
                peer.send(bytes([byte]))
                for _ in range(5):
                    online.poll()
            online.until(lambda: online.lamp.on)
    assert online.longest < 0.005


def test_the_virtual_pico_reaches_no_other_address(board, monkeypatch):
    asked = []
    monkeypatch.setattr(socket.socket, "connect", lambda _, address: asked.append(address))
    board.begin(1883, address="127.0.0.2")
    board.poll()
    assert board.light.last_error and not board.light.connected
    assert asked == []


def test_the_example_in_sim(runtime, broker, home, tmp_path):
    script = tmp_path / "main.py"
    source = (ROOT / "examples/home_assistant.py").read_text()
    script.write_text(source.replace(f'"{ADDRESS}", 1883', f'"{ADDRESS}", {broker.port}'))
    simulation, on_at = Simulation(script, 20, board="pico_w", runtime=runtime), []

    def act(run, seconds):
        if home.heard.pop(AVAILABILITY, None) == b"online":
            home.say(SET, {"state": "ON", "color_temp": 4000})
        if home.json(STATE).get("state") == "ON":
            on_at.append(seconds)
        if len(on_at) == 30:
            simulation.interrupt()

    simulation.on_progress = act
    run = simulation.run()
    assert (run.error, run.violations) == (None, [])
    assert run.strip.pixels[0] == (0, 0, 0, 255)
