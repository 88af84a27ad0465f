"""CircuitPython's `poll()`, which waits for the bursts that it would otherwise lose."""

from helpers.nodes import DESK, LAPTOP
from helpers.packets import ART_POLL, artnet, picture
from helpers.rig import TM1809
from pico_w.access_point import BOARD, BROADCAST
from pico_w.show import Show

TO = BOARD, 6454
LOOP = """
waits = []  # how many pictures had been shown at each long poll()
print("polling")
try:
    while True:
        began = time.monotonic()
        node.poll()
        if time.monotonic() - began > 0.02:
            waits.append(node.frames)
except KeyboardInterrupt:
    pass
"""


def play(rig, pictures, gap=0.0):
    """Lists of (sender, packet), each with 40 ms after it."""
    rig.pico.start(LOOP)
    rig.pico.expect(b"polling")
    rig.idle(0.01)
    for packets in pictures:
        for sender, packet in packets:
            rig.air.send(sender, TO, packet)
            rig.idle(gap)
        rig.idle(0.04)
    rig.pico.send(b"\3")
    rig.pico.finish()


def sent(number, universes):
    return [(DESK, each) for each in picture("ArtNet", bytes([number]) * 510 * universes, number)]


def test_it_starts_to_wait_though_the_first_picture_came_whole(circuitpython_w):
    rig = circuitpython_w
    Show(rig, 340).start("e131_universe=None")
    play(rig, [sent(1, 2)], gap=0.003)
    assert len(Show(rig, 340, numbered=False, next_number=2).play("ArtNet", 30, 8)) <= 1


def test_a_rivals_short_burst_does_not_count_as_the_silent_senders(circuitpython_w):
    rig = circuitpython_w
    Show(rig, 340).start("e131_universe=None, timeout=0.3")
    pictures = [sent(number, 2) for number in range(1, 4)]
    for number in range(50, 64):
        pictures.append([(LAPTOP, packet) for _, packet in sent(number, 2 - number % 2)])
    play(rig, pictures)
    assert rig.eval("node.sender") == ("Art-Net", LAPTOP[0])
    assert 51 not in [frame[0] for frame in rig.sent(TM1809)]


def test_waiting_that_gains_nothing_is_left_off(circuitpython_w):
    rig = circuitpython_w
    Show(rig, 340).start("e131_universe=None")
    play(rig, [sent(number, 1) for number in range(1, 11)])
    assert rig.eval("(node.frames > 5, 0 < len(waits) <= 3)") == (True, True)


def test_a_stranger_between_short_bursts_does_not_lock_their_sender_out(circuitpython_w):
    rig = circuitpython_w
    Show(rig, 510).start("e131_universe=None")
    stray, poll = (LAPTOP, artnet(b"ab", 9, 1)), ((LAPTOP[0], 6454), ART_POLL)
    pictures = [sent(number, 2) for number in range(1, 13)]
    play(rig, [*pictures[:4], [*pictures[4], stray], [poll], *pictures[5:]])
    assert rig.eval("strip[0] == strip[339] >= (11, 11, 11)")  # the last waits for its third part
    assert rig.air.heard[-1].destination in ((BROADCAST, 6454), poll[0])


def test_two_senders_of_short_bursts_are_told_apart(circuitpython_w):
    rig = circuitpython_w
    Show(rig, 340).start("e131_universe=None")
    pictures = [sent(number, 2 if number < 4 else 1) for number in range(1, 7)]
    for number in range(7, 11):
        pictures += [[(LAPTOP, sent(100 + number, 1)[0][1])], sent(number, 1)]
    play(rig, pictures)
    shown = [frame[0] for frame in rig.sent(TM1809)]
    assert 9 <= max(shown) <= 10


def test_a_sender_of_bursts_of_changing_length_is_named_again_after_a_stranger(circuitpython_w):
    rig = circuitpython_w
    Show(rig, 510).start("e131_universe=None")
    pictures = [sent(number, 3 if number < 5 else 1 + number % 2) for number in range(1, 15)]
    pictures.insert(4, [(LAPTOP, packet) for _, packet in sent(100, 3)])
    play(rig, pictures)
    assert 13 <= rig.eval("strip[0][0]") <= 14
