"""`stream.Node`, on a stand-in for the radio that keeps everything on the board."""

import json

import pytest

from helpers.packets import ART_POLL, ART_SYNC, artnet, ddp, ddp_query, e131, picture
from helpers.rig import ADAFRUIT, ROOT, RUNTIMES, TM1804, VirtualRig
from smoke.examples import ON_BOARD

RADIO = ON_BOARD / "radio.py"
PORTS = {"DDP": 4048, "E131": 5568, "ArtNet": 6454}
DESK, LAPTOP = ("192.0.2.1", 50001), ("192.0.2.2", 50002)


class Board:
    def __init__(self, rig):
        self.rig, self.exec, self.eval = rig, rig.exec, rig.eval
        if not rig.real:
            rig.pico.importer.provide("radio", RADIO)
        elif not getattr(rig, "has_radio", False):
            rig.pico.install({"/lib/radio.py": RADIO.read_bytes()})
            rig.has_radio = True
            rig.tidy()
        rig.exec("import radio; radio.stand_in(); radio.radio.connect()")

    def start(self, options="", n=1):
        self.exec(f"from tm18xx.stream import Node; strip = TM1804(0, {n})")
        return self.exec(f"node = Node(strip, {options})")

    def send(self, protocol, *datagrams, sender=DESK):
        """Whether each one showed a picture."""
        self.exec(f"arriving = {[(PORTS[protocol], data, sender) for data in datagrams]}")
        return self.eval("[radio.waiting.append(each) or node.poll() for each in arriving]")

    def wait(self, seconds):
        """Poll for so long. Returns what was printed."""
        return self.exec(f"for _ in range({round(seconds * 10)}): time.sleep(0.1); node.poll()")

    def replies(self):
        sent = self.eval("radio.sent")
        self.exec("radio.sent.clear()")
        return sent

    def shown(self):
        self.exec("strip.wait()")
        return self.rig.sent(TM1804)


@pytest.fixture
def board(rig):
    yield Board(rig)
    rig.exec("radio.step_down()")


@pytest.fixture
def quick(virtual):
    """For tests that wait for seconds."""
    return Board(virtual)


def test_it_takes_each_protocol_but_one_at_a_time(board):
    board.start("blank=True, timeout=0.4")
    assert board.eval("radio.bound") == dict.fromkeys(PORTS.values(), "0.0.0.0")
    for protocol, name, data in (
        ("DDP", "DDP", b"ddp"),
        ("E131", "E1.31", b"acn"),
        ("ArtNet", "Art-Net", b"art"),
    ):
        others = [(PORTS[p], picture(p, b"not")[0], DESK) for p in PORTS if p != protocol]
        arriving = [(PORTS[protocol], picture(protocol, data)[0], DESK), *others]
        board.exec(f"radio.waiting += {arriving}\nwhile radio.waiting: node.poll()")
        assert board.eval("node.sender") == (name, DESK[0])
        board.wait(0.5)
    assert board.shown() == [b"ddp", bytes(3), b"acn", bytes(3), b"art", bytes(3)]
    assert board.eval("(node.frames, node.dropped, node.sender)") == (3, 6, None)
    assert board.eval("node.last_drop") == (
        "E1.31: sent by 192.0.2.1, but this node follows Art-Net from 192.0.2.1: stop one of them"
    )


def test_a_silent_protocol_never_blanks_a_live_one(quick):
    quick.start("blank=True, timeout=0.5")
    for _ in range(6):
        quick.send("DDP", ddp(b"ddp"))
        if quick.eval("node.frames") == 1:
            quick.send("ArtNet", artnet(b"art"))
        quick.send("E131", e131(b"end", options=0x40), sender=LAPTOP)
        quick.wait(0.2)
    assert quick.shown() == [b"ddp"] * 6


def test_a_second_address_waits_unless_it_has_a_higher_priority(quick):
    quick.start("blank=True")
    assert quick.send("E131", e131(b"one", sequence=1)) == [True]
    same, foreign = e131(b"two", sequence=99), e131(b"two", 9, priority=150)
    end = e131(b"end", sequence=2, priority=150, options=0x40)
    assert quick.send("E131", same, foreign, end, sender=LAPTOP) == [False] * 3
    assert quick.eval("node.sender") == ("E1.31", DESK[0])
    assert quick.send("E131", e131(b"top", priority=150), sender=LAPTOP) == [True]
    assert quick.send("E131", e131(b"one", sequence=2)) == [False]
    quick.send("E131", end, sender=LAPTOP)
    assert quick.send("E131", e131(b"one", sequence=3)) == [True]
    assert quick.shown() == [b"one", b"top", bytes(3), b"one"]


def test_one_senders_white_does_not_outlast_it(quick):
    quick.exec("from tm18xx.stream import Node; strip = TM1804(0, 1, pixel_order='RGBW')")
    quick.exec("node = Node(strip, timeout=0.05)")
    quick.send("ArtNet", artnet(b"rgbw"))
    quick.wait(0.1)
    quick.send("DDP", ddp(b"RGB"))
    assert [frame[:4] for frame in quick.shown()] == [b"rgbw", b"RGB\0"]


def test_what_is_broadcast_for_others_takes_no_hold(quick):
    quick.start()
    quick.send("DDP", ddp(kind=0x80), sender=LAPTOP)
    quick.send("ArtNet", ART_SYNC, artnet(b"ab", 9), sender=LAPTOP)
    assert quick.eval("(node.sender, node.frames)") == (None, 0)
    assert quick.eval("node.last_drop") == "Art-Net: universe 9, but this receiver takes only 0"
    assert quick.send("ArtNet", artnet(b"abc")) == [True]


def test_a_node_shows_the_universes_that_come_when_the_rest_do_not(quick):
    quick.start(n=171)
    quick.send("ArtNet", artnet(b"abc"))
    quick.wait(0.2)
    assert quick.shown() == [b"abc" + bytes(510)]


def test_the_status_is_json_whatever_the_name(board):
    name = 'Tür "1" \\ {%s}'
    board.start(f"{name.encode()}.decode()")
    board.send("DDP", ddp_query(251), ddp_query(250), sender=LAPTOP)
    [(port, reply, destination)] = board.replies()
    assert (port, destination) == (4048, LAPTOP)
    assert reply[:10] == bytes((0x45, 0, 0, 251, 0, 0, 0, 0, 0, len(reply) - 10))
    version = board.eval("__import__('tm18xx').__version__")
    assert json.loads(reply[10:]) == {"status": {"man": "tm18xx", "mod": name, "ver": version}}
    board.send("DDP", reply)  # as another node's
    assert board.eval("(radio.sent, node.dropped, node.sender)") == ([], 0, None)


def test_art_poll_gets_a_reply_for_each_universe(board):
    name = "é" * 31 + "x"
    board.start(f"{name.encode()}.decode(), artnet_universe=0x12FF", 171)
    board.send("ArtNet", ART_POLL, sender=LAPTOP)
    replies = board.replies()
    assert [(port, to) for port, _, to in replies] == [(6454, LAPTOP)] * 2
    for (_, reply, _), universe in zip(replies, (0x12FF, 0x1300), strict=True):
        assert len(reply) == 239
        assert reply[:16] == b"Art-Net\0\0\x21" + bytes((192, 0, 2, 7)) + b"\x36\x19"
        assert (reply[18], reply[19], reply[190]) == (universe >> 8, *divmod(universe & 255, 16))
        assert reply[26:44] == ("é" * 8).encode() + b"\0\0"
        assert reply[44:108] == name.encode() + b"\0"
        assert reply[172:178] == b"\0\1\x80\0\0\0"
    assert [reply[211] for _, reply, _ in replies] == [1, 2]
    board.send("ArtNet", replies[0][1])
    assert board.eval("(radio.sent, node.dropped)") == ([], 0)


def test_replies_are_limited_and_do_not_disturb_the_show(quick):
    quick.start()
    quick.send("DDP", ddp(b"ddp"))
    for _ in range(19):
        quick.send("DDP", *[ddp_query(251)] * 5, sender=LAPTOP)
        quick.send("ArtNet", *[ART_POLL] * 5, sender=LAPTOP)
        quick.wait(0.1)
    ports = [port for port, _, _ in quick.replies()]
    assert (ports.count(4048), ports.count(6454)) == (8, 8)  # four a second
    assert quick.eval("(node.sender, node.dropped)") == (("DDP", DESK[0]), 0)


def test_a_reply_that_cannot_be_sent_is_no_error(quick):
    quick.start()
    quick.exec("radio.radio.lose()")
    quick.send("ArtNet", ART_POLL)
    quick.wait(0.6)
    quick.send("ArtNet", ART_POLL)
    assert quick.eval("(radio.sent, node.address)") == ([], None)


def test_a_flood_on_one_port_does_not_hold_poll_up(quick):
    quick.start()
    quick.exec(f"radio.waiting += [(4048, b'rubbish', {DESK})] * 100; node.poll()")
    assert quick.eval("node.dropped") == 32


def test_the_board_may_be_the_access_point(quick):
    quick.exec("""
        radio.radio.lose()
        radio.access_point.ipv4_address = radio.radio.ipv4_address_ap = "192.0.2.99"
        """)
    quick.start("e131_universe=None")
    assert quick.eval("(node.address, sorted(radio.bound))") == ("192.0.2.99", [4048, 6454])


def test_micropython_joins_and_joins_again(micropython):
    board, groups = Board(micropython), [(239, 255, 0, 255), (239, 255, 1, 0)]
    assert board.start("e131_universe=255", 171) == ""
    assert board.eval("radio.groups") == groups
    board.exec("radio.radio.lose()")
    board.wait(0.6)
    board.exec("radio.radio.given = '192.0.2.8'; radio.radio.connect()")
    board.wait(1.1)
    assert board.eval("(radio.groups, radio.joins)") == (groups, groups * 2)
    board.exec("time.sleep(1.6); node.poll()")  # a program that reconnects without polling
    assert board.eval("(radio.groups, radio.joins)") == (groups, groups * 3)
    board.exec("node.close(); radio.step_down()")
    assert board.eval("(radio.groups, radio.bound)") == ([], {})


def test_where_it_cannot_join_it_says_so_once_and_unicast_goes_on(quick):
    printed = quick.start(n=6 * 170)
    first = 6 if quick.rig.runtime == "micropython" else 1
    assert printed.startswith(f"tm18xx: no multicast from E1.31 universe {first} on (")
    assert (printed.count("\n"), quick.exec("time.sleep(2); node.poll()")) == (1, "")
    assert quick.send("E131", *picture("E131", bytes(6 * 510)))[-1]


def test_it_runs_beside_other_tasks(board):
    if board.rig.real and board.rig.runtime == "circuitpython":
        if not ADAFRUIT.is_dir():
            pytest.skip("asyncio is a library there: `make smoke` fetches it")
        files = {f"/lib/{p.relative_to(ADAFRUIT)}": p.read_bytes() for p in ADAFRUIT.rglob("*.py")}
        board.rig.pico.install(files)
        board.rig.tidy()
        board = Board(board.rig)
    board.start()
    board.exec(f"""
        import asyncio
        async def send():
            for packet in {[ddp(b"one"), ddp(b"two")]}:
                radio.waiting.append((4048, packet, {DESK}))
                await asyncio.sleep(0.01)
            node.close()
        async def main():
            await asyncio.gather(node.run(), send())
        asyncio.run(main())
        """)
    assert board.shown() == [b"one", b"two"]
    assert "this Node is closed" in board.rig.fails("node.poll()")


def test_mistakes_are_named_and_leave_no_socket_open(board):
    board.exec("from tm18xx.stream import Node; strip = TM1804(0, 1)")
    for arguments, named in (
        ("None", "strip must"),
        ("strip, name=1", "TypeError: name must be a string"),
        ("strip, name=''", "name must be 1 to 63 bytes"),
        ("strip, name='x' * 64", "name must be 1 to 63 bytes"),
        ("strip, name='a\\0b'", "no control characters"),
        ("strip, e131_universe=0", "e131_universe must be a whole number from 1 to 63999, or None"),
        ("strip, artnet_universe=-1", "artnet_universe must be a whole number from 0 to 32767"),
        ("strip, universe_size=5", "universe_size must"),
        ("strip, channels=6", "channels must be a whole number from 3 to 5"),
    ):
        assert named in board.rig.fails(f"Node({arguments})")
        assert board.eval("(radio.bound, radio.groups)") == ({}, [])
    board.exec("radio.bound[6454] = 'taken'")
    assert "cannot listen for Art-Net on UDP port 6454" in board.rig.fails("Node(strip)")
    assert board.eval("radio.bound") == {6454: "taken"}


def test_it_loads_when_it_is_used_and_says_if_there_is_no_radio(rig):
    rig.exec("import sys; from tm18xx import stream; strip = TM1804(0, 1)")
    if not rig.real:  # which other tests have used
        assert rig.eval("[name for name in sys.modules if name[-4:] in ('node', '.udp')]") == []
    assert "a Node needs a board with Wi-Fi" in rig.fails("stream.Node(strip)")


@pytest.mark.parametrize("runtime", RUNTIMES)
def test_the_example_survives_a_lost_access_point(runtime):
    board = Board(VirtualRig(runtime))
    pico, radio = board.rig.pico, board.rig.pico.globals["radio"]
    radio.radio.lose()
    seen = []

    def lose():
        radio.radio.in_reach = False
        radio.radio.lose()

    def look():
        node = pico.globals["node"]
        seen.append((node.address, len(radio.groups)))

    def hurry():  # polling through each second would take too long
        pico.timers[hurry] = pico.seconds + 0.3001
        pico.spend(0.3)

    pico.timers.update({hurry: 0, lose: 3, (lambda: look()): 2, (lambda: look()): 18, look: 33})
    pico.timers[lambda: setattr(radio.radio, "in_reach", True)] = 20
    with pico.limit(34):
        pico.exec((ROOT / "examples/wifi_output.py").read_text())
    connected = ("192.0.2.7", 2 if runtime == "micropython" else 0)
    assert seen == [connected, (None, 0), connected]
    assert (radio.radio.power_management, radio.bound) == (radio.PowerManagement.NONE, {})
