"""Senders' bursts at the speed of the air, and what they cost in memory."""

import pytest

from helpers.nodes import DESK, PORTS
from helpers.packets import ART_SYNC, ddp, e131, e131_sync, picture
from pico_w.access_point import BOARD
from pico_w.show import Show, bursts

LOCKED = """
import micropython
def locked():
    micropython.heap_lock()
    try:
        return node.poll()
    finally:
        micropython.heap_unlock()
"""


INTERRUPTED = """
print("polling")
for _ in range(150):
    try:
        while True:
            node.poll()
    except KeyboardInterrupt:
        node.poll()
print(node.last_drop if "bytes" in str(node.last_drop) else None)
"""
# A frame that went to the heap is freed at once, and a locked heap has it go to the stack. So only
# the count that sets off a collection shows it.
WATCHED = """
def watched(poll):
    gc.collect()
    bytearray(2000)
    gc.threshold(2400)
    before = gc.mem_alloc()
    print("watching")
    for _ in range(1000):
        poll()
    after = gc.mem_alloc()
    gc.threshold(-1)
    print(after - before)
"""


@pytest.mark.parametrize("protocol", PORTS)
def test_every_picture_comes_whole_and_none_allocates(micropython_w, protocol):
    rig, show = micropython_w, Show(micropython_w, 3200, 8)
    rig.soft_reset()  # it takes most of the heap
    show.start()
    rig.pico.hurry("time.sleep(0.6)")  # lwIP reports its groups again, which may fall in a burst
    assert show.play(protocol, 20, 4) == []
    rig.exec(LOCKED)
    assert show.play(protocol, 20, 12, turn="locked()") == []  # long enough for a look
    assert rig.eval("node.dropped") == 0


def heap_growth(rig, show, protocol, poll):
    """Over three pictures. It is negative if anything was put on the heap and freed again."""
    rig.exec(WATCHED)
    rig.pico.start(f"watched({poll})")
    rig.pico.expect(b"watching")
    for burst in bursts(protocol, show.n, 3, show.next_number):
        show.send(protocol, burst)
        rig.idle(0.04)
    return int(rig.pico.finish())


@pytest.mark.parametrize("protocol", PORTS)
def test_no_call_for_a_packet_searches_the_heap(micropython_w, protocol):
    show = Show(micropython_w, 1000)
    show.start()
    show.play(protocol, 30, 3)
    micropython_w.exec("node.poll()")
    assert heap_growth(micropython_w, show, protocol, "node.poll") == 0
    assert micropython_w.eval("node.frames") == 6


def synced(protocol, number):
    """A dim picture of 60 RGBW pixels, and the packet that shows it."""
    data = bytes([number]) + bytes(239)
    if protocol == "DDP":
        return [ddp(data, push=False, sequence=number, kind=0x1B), ddp()]
    if protocol == "E131":
        return [e131(data + bytes(272), sequence=number, sync=7), e131_sync(7)]
    return [*picture(protocol, data + bytes(272), number, size=512), ART_SYNC]


@pytest.mark.parametrize("protocol", PORTS)
def test_white_and_sync_packets_allocate_nothing_either(micropython_w, protocol):
    rig = micropython_w
    rig.exec(f"from tm18xx.stream import Node; strip = TM1814(0, 60, max_ma=2000){LOCKED}")
    rig.pico.hurry("node = Node(strip)")
    for number in range(1, 9):
        for packet in synced(protocol, number):
            rig.air.send(DESK, (BOARD, PORTS[protocol]), packet)
        rig.idle(0.003)
        poll = "locked()" if number > 5 else "node.poll()"
        assert rig.eval(f"{poll} + {poll}") == 1
    assert rig.eval("node.dropped") == 0


@pytest.mark.parametrize("protocol", PORTS)
def test_the_examples_300_pixels_come_whole(pico_w, protocol):
    show = Show(pico_w, 300)
    show.start()
    may_lose = 1 if pico_w.runtime == "circuitpython" else 0  # it waits once it has lost a part
    assert len(show.play(protocol, 40, 9)) <= may_lose


def test_a_program_that_sleeps_between_polls_loses_nothing(micropython_w):
    show = Show(micropython_w, 1000)
    show.start()
    show.play("E131", 20, 1)
    assert show.play("E131", 20, 4, turn="node.poll(); time.sleep(0.02)") == []


def test_a_receiver_takes_a_burst_on_the_programs_own_socket(micropython_w):
    rig = micropython_w
    rig.exec("""
        import socket
        from tm18xx.stream import E131
        udp = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        udp.bind(("0.0.0.0", E131.PORT))
        strip = TM1809(0, 1200)
        r = E131(strip)
        r.poll(udp)
        """)
    show = Show(rig, 1200)
    assert show.play("E131", 20, 8, turn="r.poll(udp)") == []
    assert heap_growth(rig, show, "E131", "lambda: r.poll(udp)") == 0
    rig.exec("r.close()")
    rig.air.send(DESK, (BOARD, 5568), b"the program's again")
    rig.idle(0.002)
    assert rig.eval("udp.recv(99)") == b"the program's again"


def test_multicast_reaches_the_strip_after_a_soft_reset_left_other_groups(micropython_w):
    rig, show = micropython_w, Show(micropython_w, 850)
    show.start("e131_universe=50")
    rig.soft_reset()
    assert rig.air.groups == [50, 51, 52, 53, 54]
    assert show.start() == ""
    for universe, packet in enumerate(next(bursts("E131", 850, 1)), 1):
        rig.air.send(DESK, (f"239.255.0.{universe}", 5568), packet)
        rig.idle(0.002)
    assert rig.eval("node.poll()")


def test_ctrl_c_is_not_lost_in_a_burst(micropython_w):
    rig = micropython_w
    Show(rig, 1000).start()
    for at, burst in enumerate(bursts("ArtNet", 1000, 6)):
        rig.pico.start("print('polling')\nwhile True: node.poll()")
        rig.pico.expect(b"polling")
        for packet in burst:
            rig.air.send(DESK, (BOARD, 6454), packet)
        rig.idle(0.0004 * (at + 1))
        rig.pico.send(b"\3")
        assert b"KeyboardInterrupt" in rig.pico.expect(b"\4>", 0.1)


def test_no_ctrl_c_spoils_the_store(micropython_w):
    rig = micropython_w
    Show(rig, 4).start("e131_universe=None")
    rig.pico.start(INTERRUPTED)
    rig.pico.expect(b"polling")
    for at, [packet] in enumerate(bursts("DDP", 4, 150)):
        rig.air.send(DESK, (BOARD, 4048), packet)
        rig.idle(0.0004 + at * 0.000007)
        rig.pico.send(b"\3")
        rig.idle(0.005)
    assert rig.pico.finish().strip() == "None"
