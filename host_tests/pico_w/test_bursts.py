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


@pytest.mark.parametrize("protocol", PORTS)
def test_every_picture_comes_whole_and_none_allocates(micropython_w, protocol):
    rig, show = micropython_w, Show(micropython_w, 1000)
    show.start()
    rig.pico.hurry("time.sleep(0.6)")  # lwIP reports its groups again, which may fall in a burst
    assert show.play(protocol, 30, 6) >= 4 / 6  # to name a new sender may cost pictures
    rig.exec(LOCKED)
    # Long enough for a look at the connection.
    assert show.play(protocol, 30, 18, turn="locked()") == 1
    assert rig.eval("node.dropped") == 0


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
def test_the_examples_300_pixels_come_whole_once_their_sender_is_followed(pico_w, protocol):
    show = Show(pico_w, 300)
    show.start()
    show.play(protocol, 40, 3)
    may_lose = pico_w.runtime == "circuitpython"  # it loses a burst that starts while it is busy
    assert show.play(protocol, 40, 6) >= (5 / 6 if may_lose else 1)


def test_a_program_that_sleeps_between_polls_loses_nothing(micropython_w):
    show = Show(micropython_w, 1000)
    show.start()
    show.play("E131", 20, 1)
    assert show.play("E131", 20, 4, turn="node.poll(); time.sleep(0.02)") == 1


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
    # lwIP's queue alone would give none. One that starts between two polls may be lost.
    assert Show(rig, 1200).play("E131", 20, 8, turn="r.poll(udp)") >= 0.75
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
