"""`stream.Node`, on a stand-in for the radio and on a Pico W's real network stack."""

import json

import pytest

from helpers.nodes import DESK, LAPTOP, Board, PicoW
from helpers.packets import ART_POLL, art_poll_for, artnet, ddp, ddp_query, e131, picture
from helpers.rig import ADAFRUIT, ROOT, RUNTIMES, VirtualRig
from pico_w.board import lend
from pico_w.show import bursts

PROTOCOLS = ("DDP", "E131", "ArtNet")


def _board(name):
    if name in RUNTIMES:
        yield Board(VirtualRig(name))
    else:
        yield from map(PicoW, lend(name.removesuffix("-pico-w")))


def _tiers(*runtimes):
    real = [pytest.param(f"{name}-pico-w", marks=pytest.mark.firmware) for name in runtimes]
    return [*runtimes, *real]


@pytest.fixture(params=_tiers(*RUNTIMES))
def board(request):
    yield from _board(request.param)


@pytest.fixture(params=_tiers("micropython"))
def lwip(request):
    """MicroPython alone."""
    yield from _board(request.param)


@pytest.fixture
def quick(virtual):
    """For tests that wait for seconds."""
    return Board(virtual)


def test_it_takes_each_protocol_but_one_at_a_time(board):
    board.start("blank=True, timeout=0.4")
    for protocol, name, data in (
        ("DDP", "DDP", b"ddp"),
        ("E131", "E1.31", b"acn"),
        ("ArtNet", "Art-Net", b"art"),
    ):
        for each in sorted(PROTOCOLS, key=lambda each: each != protocol):
            board.send(each, *picture(each, data if each == protocol else b"not"))
        assert board.eval("node.sender") == (name, DESK[0])
        board.wait(0.5)
    assert board.shown() == [b"ddp", bytes(3), b"acn", bytes(3), b"art", bytes(3)]
    assert board.eval("(node.frames, node.dropped, node.sender)") == (3, 6, None)
    assert board.eval("node.last_drop") == (
        "E1.31: sent by 192.0.2.1, but this node follows Art-Net from 192.0.2.1: stop one of them"
    )


def test_one_senders_white_does_not_outlast_it(quick):
    quick.exec("from tm18xx.stream import Node; strip = TM1804(0, 1, pixel_order='RGBW')")
    quick.exec("node = Node(strip, timeout=0.05)")
    quick.send("ArtNet", artnet(b"rgbw"))
    quick.wait(0.1)
    quick.send("DDP", ddp(b"RGB"))
    assert [frame[:4] for frame in quick.shown()] == [b"rgbw", b"RGB\0"]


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
    assert (board.replies(), board.eval("(node.dropped, node.sender)")) == ([], (0, None))


def test_art_poll_gets_a_reply_for_each_universe(board, monkeypatch):
    if isinstance(board, PicoW):
        monkeypatch.setattr(board.rig.air, "arp_seconds", 0.15)  # longer than between two polls
    name = "é" * 31 + "x"
    board.start(f"{name.encode()}.decode(), artnet_universe=0x12FF", 171)
    stranger = ("192.0.2.3", 6454)  # for whom ARP has yet to ask
    board.send("ArtNet", ART_POLL, sender=stranger)
    board.wait(0.5)
    replies = board.replies()
    assert [(port, to) for port, _, to in replies] == [(6454, stranger)] * 2
    for (_, reply, _), universe in zip(replies, (0x12FF, 0x1300), strict=True):
        assert len(reply) == 239
        assert reply[:16] == b"Art-Net\0\0\x21" + bytes((192, 0, 2, 7)) + b"\x36\x19"
        assert (reply[18], reply[19], reply[190]) == (universe >> 8, *divmod(universe & 255, 16))
        assert reply[26:44] == ("é" * 8).encode() + b"\0\0"
        assert reply[44:108] == name.encode() + b"\0"
        assert reply[213] == 0xB0  # no RDM
        assert reply[172:178] == b"\0\1\x80\0\0\0"
    assert [reply[211] for _, reply, _ in replies] == [1, 2]
    board.send("ArtNet", replies[0][1])
    assert (board.replies(), board.eval("node.dropped")) == ([], 0)


def test_a_stranger_that_asks_by_both_protocols_at_once_gets_both_answers(board, monkeypatch):
    if isinstance(board, PicoW):
        monkeypatch.setattr(board.rig.air, "arp_seconds", 0.15)
    board.start()
    board.send("ArtNet", ART_POLL, sender=("192.0.2.4", 6454))
    board.send("DDP", ddp_query(251), sender=("192.0.2.4", 4048))
    early = board.replies()
    board.wait(0.5)
    assert len(early) <= 1  # as lwIP would keep only the later of two
    assert [port for port, _, _ in early + board.replies()] == [6454, 4048]


def test_a_targeted_poll_is_answered_for_its_universes_at_art_nets_own_port_too(quick):
    quick.start("artnet_universe=4", 4 * 170)
    for bottom, top, universes in ((5, 6, [5, 6]), (7, 300, [7]), (8, 300, []), (0, 3, [])):
        quick.send("ArtNet", art_poll_for(bottom, top), sender=LAPTOP)
        quick.wait(0.6)
        replies = [(to, reply[190]) for _, reply, to in quick.replies()]
        assert replies == [(to, each) for to in ((LAPTOP[0], 6454), LAPTOP) for each in universes]


def test_replies_are_limited_and_do_not_disturb_the_show(quick):
    quick.start()
    quick.send("DDP", ddp(b"ddp"))
    for _ in range(19):
        quick.send("DDP", *[ddp_query(251)] * 5, sender=LAPTOP)
        quick.send("ArtNet", *[ART_POLL] * 5, sender=(LAPTOP[0], 6454))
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


def test_groups_are_joined_once_and_left(lwip):
    assert lwip.start("e131_universe=255", 171) == ""
    assert lwip.groups() == [255, 256]
    lwip.lose_link()
    lwip.wait(0.6)
    assert lwip.eval("node.address") is None
    lwip.connect()
    lwip.slowly("time.sleep(1.6)")
    lwip.exec(
        "began = time.ticks_ms(); node.poll(); took = time.ticks_diff(time.ticks_ms(), began)"
    )
    assert lwip.eval("(node.address, took < 50)") == ("192.0.2.7", True)  # no group was touched
    assert lwip.groups() == [255, 256]
    lwip.slowly("node.close()")
    assert lwip.groups() == []


def test_the_groups_of_a_node_that_was_never_closed_make_way(lwip):
    for first in (10, 20, 22):
        assert lwip.start(f"e131_universe={first}", 4 * 170) == ""
        assert set(lwip.groups()) >= set(range(first, first + 4))
        lwip.exec("node._sockets.close(); strip.deinit()")  # as much as a soft reset does
    lwip.start("e131_universe=22", 4 * 170)
    lwip.slowly("node.close()")
    assert lwip.groups() == []


def test_a_group_of_the_programs_own_stays_while_there_is_room(lwip):
    lwip.exec("""
        import socket
        def member(option):
            udp = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
            udp.setsockopt(socket.IPPROTO_IP, option, bytes((239, 255, 0, 99, 192, 0, 2, 7)))
            udp.close()
        """)
    lwip.slowly("member(socket.IP_ADD_MEMBERSHIP)")
    lwip.start()
    assert lwip.groups() == [1, 99]
    lwip.slowly("node.close(); member(socket.IP_DROP_MEMBERSHIP)")


def test_a_group_that_found_no_room_is_not_tried_again_after_a_pause(lwip):
    lwip.start(n=6 * 170)
    lwip.exec("changes = []; node._sockets.set_member = lambda *change: changes.append(change)")
    lwip.slowly("time.sleep(1.6); node.poll(); del node._sockets.set_member")
    assert lwip.eval("len(changes)") == 0


def test_a_receiver_leaves_the_programs_socket_alone_between_polls(lwip):
    lwip.exec("""
        import select, socket
        from tm18xx.stream import DDP
        udp = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        udp.bind(("0.0.0.0", DDP.PORT))
        poller = select.poll()
        poller.register(udp, select.POLLIN)
        r = DDP(TM1804(0, 1))
        """)
    for _ in range(3):
        lwip.burst("DDP", ddp(b"abc"))
        assert lwip.eval("[r.poll(udp) for _ in poller.ipoll(0)]") == [True]


def test_where_it_cannot_join_it_says_so_once_and_unicast_goes_on(board):
    printed = board.start(n=6 * 170)
    first = 6 if board.rig.runtime == "micropython" else 1
    assert printed.startswith(f"tm18xx: no multicast from E1.31 universe {first} on (")
    assert board.groups() == list(range(1, first))
    assert (printed.count("\n"), board.slowly("time.sleep(2); node.poll()")) == (1, "")
    assert board.send("E131", *picture("E131", bytes(6 * 510)))[-1]


def test_a_burst_waits_whole_for_a_busy_program(lwip):
    lwip.start("timeout=0.1", 1200)
    for protocol in PROTOCOLS:
        lwip.burst(protocol, *next(bursts(protocol, 1200, 1)))
        assert lwip.eval("(node.poll(), node.dropped)") == (True, 0)
        lwip.wait(0.2)


def test_a_still_art_net_scene_stays_lit_between_its_keep_alives(quick):
    quick.start("blank=True")
    for sequence in (1, 2):
        quick.send("ArtNet", artnet(b"abc", sequence=sequence))
        quick.wait(4.2)
    assert quick.shown() == [b"abc"] * 2
    quick.wait(2)
    assert quick.shown()[-1] == bytes(3)


def test_an_access_point_beside_the_station_is_named_as_the_cause(lwip):
    lwip.exec("import network; ap = network.WLAN(network.AP_IF)")
    lwip.slowly("ap.active(True)" if lwip.rig.real else "ap.connect()")
    lwip.exec("from tm18xx.stream import Node; strip = TM1804(0, 1)")
    assert "an access point beside a station" in lwip.rig.fails("Node(strip)")
    lwip.exec("Node(strip, e131_universe=None).close()")
    lwip.rig.spoilt = True  # lwIP would be left with no route for a broadcast


def test_it_runs_beside_other_tasks(board):
    if board.rig.real and board.rig.runtime == "circuitpython":
        if not ADAFRUIT.is_dir():
            pytest.skip("asyncio is a library there: `make smoke` fetches it")
        files = {f"/lib/{p.relative_to(ADAFRUIT)}": p.read_bytes() for p in ADAFRUIT.rglob("*.py")}
        board.rig.pico.install(files)
        board.rig.tidy()
        board.connect()
    board.start()
    board.burst("DDP", ddp(b"one"))
    board.slowly("""import asyncio
async def stop():
    await asyncio.sleep(0.01)
    node.close()
async def main():
    await asyncio.gather(node.run(), stop())
asyncio.run(main())""")
    assert board.shown() == [b"one"]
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
        ("strip, universe_size=0", "universe_size must"),
        ("strip, channels=6", "channels must be a whole number from 3 to 5"),
    ):
        assert named in board.rig.fails(f"Node({arguments})")
        assert board.groups() == []
    board.exec("other = Node(strip, e131_universe=None, artnet_universe=None)")
    error = board.rig.fails("Node(strip)")
    assert "cannot listen for DDP on UDP port 4048" in error
    assert "close other Nodes" in error
    board.slowly("other.close(); node = Node(strip)")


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

    def ctrl_c():
        raise KeyboardInterrupt

    def hurry():  # polling through each second would take too long
        pico.timers[hurry] = pico.seconds + 0.3001
        pico.spend(0.3)

    pico.timers.update({hurry: 0, lose: 6, (lambda: look()): 5, (lambda: look()): 18, look: 40})
    pico.timers[lambda: setattr(radio.radio, "in_reach", True)] = 20
    pico.timers[ctrl_c] = 41
    with pico.limit(42), pytest.raises(KeyboardInterrupt):
        pico.exec((ROOT / "examples/wifi_output.py").read_text())
    connected = ("192.0.2.7", 2 if runtime == "micropython" else 0)
    assert seen == [connected, (None, connected[1]), connected]
    assert (radio.radio.power_management, radio.bound) == (radio.PowerManagement.NONE, {})


def test_a_node_that_show_closes_joins_no_group(lwip):
    lwip.start("timeout=60")
    lwip.send("DDP", ddp(b"abc"))
    lwip.lose_link()
    lwip.wait(1.1)
    lwip.connect()
    lwip.exec("show = strip.show\ndef closing(): show(); node.close()\nstrip.show = closing")
    lwip.slowly("time.sleep(0.5)")
    lwip.send("DDP", ddp(b"abc"))
    assert lwip.groups() == []


def test_a_node_that_show_closes_names_no_sender(board):
    board.start()
    board.exec("strip.show = node.close")
    board.burst("DDP", ddp(b"abc"))
    assert board.slowly("print(node.poll(), node.sender)") == "True None\n"


def test_a_node_that_is_closed_as_it_goes_black_reads_no_more(lwip):
    lwip.start("blank=True")
    lwip.send("E131", e131(b"abc", sequence=1))
    lwip.exec("strip.show = node.close")
    lwip.burst("E131", *(e131(b"", sequence=number, options=0x40) for number in (2, 3, 4)))
    assert lwip.slowly("print(node.poll(), node.sender, node.dropped)") == "False None 0\n"


def test_a_new_address_is_seen_after_a_show_that_took_long():
    board = Board(VirtualRig("micropython"))
    board.start("timeout=60")
    board.send("DDP", ddp(b"abc"))
    board.exec("""
        def slow_show():
            time.sleep(1.6)
            radio.radio.ipv4_address = "192.0.2.8"
        strip.show = slow_show
        time.sleep(0.5)
        """)
    assert (board.send("DDP", ddp(b"abc")), board.eval("node.address")) == ([True], "192.0.2.8")


def test_in_a_show_each_further_reply_waits_for_a_picture_or_a_pause(quick):
    quick.start(n=4 * 170)
    quick.send("ArtNet", ART_POLL, sender=(LAPTOP[0], 6454))
    quick.exec("time.sleep(0.31); strip.show = lambda: None")
    counts = [len(quick.replies())]
    for _ in range(2):
        quick.send("DDP", ddp(b"abc"))
        quick.exec("for _ in range(5): node.poll()")
        counts.append(len(quick.replies()))
    quick.wait(0.2)
    assert [*counts, len(quick.replies())] == [1, 1, 1, 1]


def test_a_program_that_cannot_keep_up_still_answers_on_its_other_ports(lwip):
    lwip.start(n=400)
    packets = [packet for [packet] in bursts("DDP", 400, 32, numbered=False)]
    lwip.burst("DDP", *packets[:8])  # more than the store holds
    lwip.burst("ArtNet", ART_POLL, sender=(LAPTOP[0], 6454))
    for at in range(8, 32, 2):
        lwip.exec("node.poll()")
        lwip.burst("DDP", *packets[at : at + 2])
    assert lwip.replies()[0][2] == (LAPTOP[0], 6454)


def test_a_receiver_may_poll_two_sockets_in_turn(lwip):
    lwip.exec("""
        import socket
        from tm18xx.stream import DDP
        one, other = (socket.socket(socket.AF_INET, socket.SOCK_DGRAM) for _ in range(2))
        one.bind(("0.0.0.0", 4048))
        other.bind(("0.0.0.0", 5568))
        strip = TM1804(0, 1)
        r = DDP(strip)
        """)
    lwip.burst("DDP", ddp(b"one"), ddp(b"two"), ddp(b"end"))
    lwip.exec("for udp in (one, other) * 3: r.poll(udp)")
    assert lwip.shown() == [b"one", b"two", b"end"]
    lwip.exec("third = socket.socket(socket.AF_INET, socket.SOCK_DGRAM); r.poll(third)")
    if not lwip.rig.real:  # the oldest is let go, and all at the end
        assert lwip.eval("[bool(udp.callback) for udp in (one, other, third)]") == [0, 1, 1]
        assert lwip.eval("[r.close() or udp.callback for udp in (other, third)]") == [None, None]


@pytest.mark.parametrize("lacking", ["before 1.28", "on the second core"])
def test_with_no_callback_each_waiting_datagram_has_its_own_sender(lacking):
    board = Board(VirtualRig("micropython"))
    board.exec("from tm18xx._micropython import inbox")
    if lacking == "before 1.28":
        board.exec("""
            class sys:
                class implementation:
                    version = 1, 27, 0
            inbox.sys, radio._CALLS_BACK = sys, False
            """)
    else:
        board.exec("inbox.get_ident = lambda: 2")
    board.start()
    board.exec("node.poll()")
    board.burst("ArtNet", ART_POLL, sender=(LAPTOP[0], 6454))
    board.burst("ArtNet", artnet(b"abc"))
    assert board.eval("len(radio.bound[6454].queue)") == 2
    assert board.eval("(node.poll(), node.sender)") == (True, ("Art-Net", DESK[0]))
