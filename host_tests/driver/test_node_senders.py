"""Which sender a Node follows, and how it tells that one's packets from another's."""

import pytest

from driver import test_node
from helpers.nodes import DESK, LAPTOP, Board
from helpers.packets import ART_POLL, ART_SYNC, artnet, ddp, e131, e131_sync, picture
from helpers.rig import VirtualRig
from pico_w.access_point import BROADCAST
from pico_w.show import bursts

PROTOCOLS, lwip, quick = test_node.PROTOCOLS, test_node.lwip, test_node.quick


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


def test_what_is_broadcast_for_others_takes_no_hold(quick):
    quick.start()
    quick.send("DDP", ddp(kind=0x80), sender=LAPTOP)
    quick.send("ArtNet", ART_SYNC, artnet(b"ab", 9), sender=LAPTOP)
    assert quick.eval("(node.sender, node.frames)") == (None, 0)
    assert quick.eval("node.last_drop") == "Art-Net: universe 9, but this receiver takes only 0"
    assert quick.send("ArtNet", artnet(b"abc")) == [True]


def stream(board, protocol, count):
    """Starts a sender that is trusted, and returns its next packets."""
    packets = [packet for [packet] in bursts(protocol, 1, 3 + count)]
    assert all(board.send(protocol, *packets[:3]))
    assert board.eval("node._sockets.trusted is not None")
    return packets[3:]


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_a_second_sender_is_told_from_a_trusted_one(lwip, protocol):
    lwip.start()
    ours = stream(lwip, protocol, 2)
    theirs = [packet for [packet] in bursts(protocol, 1, 12, first=100)][-2:]
    assert lwip.send(protocol, theirs[0], sender=LAPTOP) == [False]
    assert "out of sequence" in lwip.eval("node.last_drop")
    assert lwip.send(protocol, ours[0]) + lwip.send(protocol, theirs[1], sender=LAPTOP) == [1, 0]
    assert "sent by 192.0.2.2, but this node follows" in lwip.eval("node.last_drop")
    assert lwip.send(protocol, ours[1]) == [True]


@pytest.mark.parametrize("protocol", ["E131", "ArtNet"])
def test_a_trusted_senders_lost_packet_costs_no_second_picture(lwip, protocol):
    lwip.start()
    assert lwip.send(protocol, *stream(lwip, protocol, 3)[1:]) == [True, True]
    assert lwip.eval("node.dropped") == 0


@pytest.mark.parametrize(("protocol", "sync"), [("ArtNet", ART_SYNC), ("DDP", ddp())])
def test_another_controllers_sync_does_not_pass_for_a_trusted_senders(lwip, protocol, sync):
    lwip.start()
    for packet in stream(lwip, protocol, 2):
        assert lwip.send(protocol, sync, sender=LAPTOP) + lwip.send(protocol, packet) == [0, 1]


def test_a_sender_that_syncs_from_its_start_is_trusted(lwip):
    lwip.start()
    for number in range(1, 6):
        shown = lwip.send("ArtNet", artnet(b"abc", 0, number), ART_SYNC)
        assert shown == [number == 1, number > 1]
    assert lwip.eval("(node._sockets.trusted is not None, node.dropped)") == (True, 0)


def test_universes_that_are_numbered_apart_go_on_after_a_still_scene(quick):
    quick.start(n=171)
    for number, pause in enumerate([0, 2.2, 2.2, 2.2, 2.2, 2.2, 0, 0, 0, 3], 1):
        quick.exec(f"time.sleep({pause}); node.poll()")
        packets = artnet(bytes(510), 0, number), artnet(b"abc", 1, 100 + number)
        assert quick.send("ArtNet", *packets) == [False, True]
    assert quick.eval("node.dropped") == 0


def test_a_poll_during_a_show_is_answered_though_its_sender_is_not_known(lwip):
    lwip.start()
    ours, poller = stream(lwip, "ArtNet", 1), (LAPTOP[0], 6454)
    lwip.send("ArtNet", ART_POLL, ART_POLL, sender=poller)
    assert [to for _, _, to in lwip.replies()] == [(BROADCAST, 6454), poller]
    assert (lwip.send("ArtNet", *ours), lwip.eval("node.dropped")) == ([True], 0)


def test_a_sender_that_numbers_nothing_is_always_asked_for(lwip):
    lwip.start("timeout=0.3")
    for protocol, packet in (("DDP", ddp(b"abc")), ("ArtNet", artnet(b"abc"))):
        assert all(lwip.send(protocol, *[packet] * 4))
        assert lwip.send(protocol, packet, sender=LAPTOP) == [False]
        lwip.wait(0.4)


def test_a_new_senders_loss_does_not_put_off_trusting_it(lwip):
    lwip.start()
    lwip.send("DDP", *(ddp(b"abc", sequence=number) for number in (1, 5, 6, 7)))
    assert lwip.eval("(node._sockets.trusted is not None, node.dropped)") == (True, 0)


def test_a_sender_that_numbers_nothing_and_pushes_each_packet_loses_none(lwip):
    lwip.start(n=3)
    assert all(lwip.send("DDP", *[ddp(b"abc", offset) for offset in (0, 3, 6)] * 3))


def test_each_e131_universe_has_its_own_priority(quick):
    quick.start("blank=True", 171)
    ours = [picture("E131", b"a" * 513, sequence) for sequence in range(3)]
    quick.send("E131", *ours[0])
    quick.send("E131", e131(b"top", 2, priority=150), sender=LAPTOP)
    quick.send("E131", *ours[1])
    assert "priority 100, but a sender of priority 150" in quick.eval("node.last_drop")
    quick.send("E131", e131(b"TOP", 2, 1, priority=150), sender=LAPTOP)
    quick.send("E131", e131(b"", 2, 2, priority=150, options=0x40), sender=LAPTOP)
    quick.send("E131", *ours[2])
    assert quick.shown() == [b"a" * 510 + end for end in (b"aaa", b"TOP", b"aaa")]
    assert quick.eval("node.sender") == ("E1.31", DESK[0])


def test_a_priority_that_fell_silent_holds_nothing_when_the_ticks_come_round():
    board = Board(VirtualRig("micropython"))
    board.start("timeout=1", n=171)
    board.send("E131", e131(bytes(510), 1, 1), e131(b"old", 2, 1, priority=200))
    receiver = board.rig.pico.globals["node"]._follower.receiver
    universe = receiver._all[1]
    universe.heard = (universe.heard - 7 * 86_400_000) % (1 << 30)  # a week ago
    assert board.send("E131", e131(bytes(510), 1, 2), e131(b"new", 2, 9)) == [False, True]


def test_a_sender_may_lower_its_own_priority_and_end_at_another(quick):
    quick.start("blank=True")
    packets = e131(b"top", 1, 1, priority=150), e131(b"low", 1, 2, priority=100)
    assert quick.send("E131", *packets) == [True, True]
    assert quick.send("E131", e131(b"mid", priority=120), sender=LAPTOP) == [True]
    quick.send("E131", e131(b"", 1, 1, priority=10, options=0x40), sender=LAPTOP)
    assert (quick.shown()[-1], quick.eval("(node.sender, node.dropped)")) == (bytes(3), (None, 0))


def test_two_programs_on_one_machine_keep_their_priorities(quick):
    quick.start()
    high, low = e131(b"top", 1, 1, priority=150), e131(b"low", 1, 2, cid=b"another")
    assert quick.send("E131", high, low) == [True, False]
    assert "a sender of priority 150 is live" in quick.eval("node.last_drop")


def test_what_comes_unnamed_after_a_trusted_senders_end_is_passed_over(lwip):
    lwip.start()
    stream(lwip, "E131", 0)
    ends = [e131(b"", sequence=number, options=0x40) for number in (4, 5, 6)]
    lwip.burst("E131", *ends, e131(b"whose?"))
    assert lwip.eval("(node.poll(), node.sender, node.dropped)") == (False, None, 0)


def test_a_sender_that_pushes_both_with_its_levels_and_apart_loses_nothing(lwip):
    lwip.start()
    for number in range(1, 6):
        assert lwip.send("DDP", ddp(b"abc", sequence=number), ddp()) == [True, True]


@pytest.mark.parametrize("pictures", [2, 5])
def test_another_hosts_e131_sync_holds_no_picture_back(lwip, pictures):
    lwip.start()
    lwip.send("E131", *(e131(b"abc", 1, number, sync=7) for number in range(pictures)))
    lwip.send("E131", e131_sync(7), sender=LAPTOP)
    assert lwip.send("E131", e131(b"abc", 1, pictures, sync=7)) == [True]
    assert lwip.eval("node.dropped") == 1


def test_either_of_two_senders_may_sync_and_the_live_one_is_named(quick):
    quick.start(n=171)
    quick.send("E131", e131(bytes(510), 1, 1, sync=7))
    quick.send("E131", e131(b"two", 2, 1, sync=7), sender=LAPTOP)
    assert quick.send("E131", e131_sync(7)) == [True]
    quick.send("E131", e131(bytes(510), 1, 2, sync=7))
    assert quick.eval("node.sender") == ("E1.31", DESK[0])


def test_a_trusted_sender_may_number_afresh_after_a_pause(lwip):
    lwip.start()
    stream(lwip, "ArtNet", 0)
    lwip.wait(0.6)
    assert lwip.send("ArtNet", artnet(b"new", 0, 100)) == [True]


def test_a_ddp_sender_whose_push_takes_a_number_is_trusted(lwip):
    lwip.start()
    for number in range(1, 14, 2):
        packets = ddp(b"abc", push=False, sequence=number), ddp(sequence=number + 1)
        assert lwip.send("DDP", *packets) == [False, True]
    assert lwip.eval("node._sockets.trusted is not None")
