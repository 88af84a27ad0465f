"""What a receiver says of pictures that do not come whole, or do not fit the strip."""

from array import array

import pytest
from hypothesis import given
from hypothesis import strategies as st

from driver.test_stream import Output, levels
from helpers import show_programs as programs
from helpers.packets import ART_POLL, ART_SYNC, artnet, ddp, ddp_query, e131, e131_sync, picture

RGBW = "TM1804(0, {}, pixel_order='RGBW')"


def quiet(protocol, options="", strip="TM1804(0, 1000)"):
    """CircuitPython's copies are quick on the host, and nothing here looks at the wire."""
    output = Output(protocol, options, "circuitpython", strip)
    output.rig.exec("strip.show = lambda: None")
    return output


@pytest.mark.parametrize(
    ("protocol", "lost", "words"),
    [
        ("E131", 5, "universe 6 keeps failing to come"),
        ("ArtNet", 2, "universe 2 keeps failing to come"),
        ("DDP", 1, "channels 1441 to 2880 keep failing to come"),
        ("DDP", 2, "channels from 2881 on, or the push flag, keep failing to come"),
    ],
)
@pytest.mark.parametrize("every", [1, 5, 50])
def test_a_part_that_keeps_failing_is_named_and_a_rare_loss_is_not(protocol, lost, words, every):
    output = quiet(protocol)
    for number in range(1, 4 * every + 2):
        packets = picture(protocol, bytes(3000), number % 15 + 1 if protocol == "DDP" else number)
        if number % every == 0:
            del packets[lost]
        output.feed(*packets)
    if every == 50:
        assert output.receiver.dropped == 0
    else:
        assert output.receiver.last_drop.startswith(words)
        assert "fewer frames a second" in output.receiver.last_drop


@pytest.mark.parametrize(("protocol", "sync"), [("DDP", ddp(kind=0x80)), ("ArtNet", ART_SYNC)])
def test_a_sync_packet_does_not_hide_a_lost_end(protocol, sync):
    output = quiet(protocol)
    for number in range(1, 6):
        output.feed(*picture(protocol, bytes(3000), number)[:-1], sync)
    assert "failing to come" in output.receiver.last_drop


def test_a_universe_that_is_left_out_counts_only_once_its_keep_alive_is_overdue():
    output = quiet("ArtNet", strip="TM1804(0, 171)")
    output.feed(*picture("ArtNet", bytes(513)))
    for sequence in range(2, 18):
        assert output.receiver.dropped == 0 or sequence > 10
        output.feed(artnet(bytes(510), 0, sequence))
        output.rig.idle(0.5)
    assert output.receiver.last_drop.startswith("universe 1 keeps failing")


@pytest.mark.parametrize(
    ("send", "n", "sent", "options", "words"),
    [
        (programs.ledfx_artnet, 4, 3, "channels=3", "set channels=3"),
        (programs.ledfx_artnet, 300, 3, "channels=3", "set channels=3"),
        (programs.ledfx_e131, 300, 3, "channels=3", "set channels=3"),
        (programs.xlights_artnet, 60, 3, "channels=3", "set channels=3"),
        (programs.xlights_artnet, 60, 5, "channels=5", "set channels=5"),
        (programs.qlc_artnet, 300, 4, "channels=4", "set channels=4"),
        (programs.fpp_e131_512, 300, 3, "universe_size=512", "universe_size=512"),
    ],
)
def test_another_number_of_channels_is_said_and_its_remedy_works(send, n, sent, options, words):
    protocol = "E131" if "e131" in send.__name__ else "ArtNet"
    strip = f"TM1804(0, {n})" if "4" in options or "512" in options else RGBW.format(n)
    said = []
    for each in ("", options):
        output = quiet(protocol, each, strip)
        for count in range(5):
            output.feed(*send(levels(1, n * sent), sent, count)[:2])
            output.feed(*send(levels(1, n * sent), sent, count)[2 : 3 * bool(each)])
        said.append(output.receiver.last_drop)
    assert words in said[0]
    assert said[1] is None


def test_an_rgb_sender_whose_last_pixel_is_dark_shows_by_its_universes():
    output = quiet("ArtNet", strip=RGBW.format(300))
    for count in range(5):
        output.feed(*programs.ledfx_artnet(bytes(900), 3, count))
    assert "those that do fit 3 channels a pixel, not 4" in output.receiver.last_drop


@pytest.mark.parametrize(
    ("send", "n", "first_lap"),
    [
        (programs.xlights_artnet, 20, 0),  # its universe is cut to fit
        (programs.qlc_artnet, 140, 0),  # RGB would need one universe less
        (programs.qlc_artnet, 20, 1),  # only light in the last quarter tells
    ],
)
def test_a_white_senders_running_dot_is_not_taken_for_rgb(send, n, first_lap):
    output, said = quiet("ArtNet", strip=RGBW.format(n)), []
    for count in range(2 * n):
        dot = (bytes(4 * (count % n)) + b"\xff" * 4).ljust(4 * n, b"\0")
        output.feed(*send(dot, 4, count))
        said.append(output.receiver.dropped)
    assert (said[n], said[-1]) == (first_lap, first_lap)


@pytest.mark.parametrize("part", [0, 1])
@pytest.mark.parametrize("was_sent", [False, True])
def test_ddps_numbers_tell_a_lost_packet_from_one_that_was_left_out(part, was_sent):
    output, count = quiet("DDP"), 0
    for _ in range(8):
        for index, packet in enumerate(picture("DDP", bytes(3000))):
            count += was_sent or index != part
            if index != part:
                output.feed(packet[:1] + bytes([count % 15 + 1]) + packet[2:])
    words = f"channels {1440 * part + 1} to {1440 * (part + 1)} keep failing to come"
    assert output.receiver.last_drop.startswith(words) if was_sent else not output.receiver.dropped


@pytest.mark.parametrize("order", [(2, 1, 0), (0, 0, 1, 1, 2)])
@pytest.mark.parametrize("each_packet", [False, True])
def test_ddp_in_another_order_or_sent_twice_is_no_loss(order, each_packet):
    output, count = quiet("DDP"), 0
    for number in range(8):
        data = levels(number, 3000)
        for at, part in enumerate(order):
            count += at == 0 or (each_packet and part != order[at - 1])
            is_last = at == len(order) - 1
            output.feed(ddp(data[1440 * part :][:1440], 1440 * part, is_last, count % 15 + 1))
        assert output.pixels == data
    assert output.receiver.last_drop is None


def test_the_short_universes_of_a_panel_are_said():
    output = quiet("ArtNet", strip="TM1804(0, 256)")
    output.feed(*picture("ArtNet", levels(0, 768), size=480))
    assert output.receiver.last_drop.endswith("set universe_size=480")


DATAGRAMS = {
    "DDP": [ddp(b"A" * 9), ddp(), ddp(b"abc", timecode=True), ddp_query(251)],
    "E131": [e131(b"abc"), e131(e131(b"inside")), e131_sync(1), e131(b"cut")[:-2]],
    "ArtNet": [artnet(ART_POLL), ART_POLL, ART_SYNC, *programs.hyperion_artnet(b"odd", 3, 0)],
}


@pytest.mark.parametrize("protocol", DATAGRAMS)
def test_datagrams_that_were_run_together_come_apart(protocol):
    first_size = Output(protocol).receiver.first_size

    @given(st.lists(st.sampled_from(DATAGRAMS[protocol]), min_size=1, max_size=4))
    def come_apart(datagrams):
        store, start = bytearray(b"." + b"".join(datagrams)), 1
        for datagram in datagrams:
            assert first_size(store, start, len(store)) == len(datagram)
            start += len(datagram)

    come_apart()


def test_a_short_ddp_packet_is_not_filled_up_from_the_one_behind_it():
    store = bytearray(ddp(b"A" * 30)[:-15] + ddp(b"A" * 30))
    assert Output("DDP").receiver.first_size(store, 0, len(store)) == len(store)


def test_feed_takes_only_buffers_and_gives_wide_items_the_same_pixels(rig):
    rig.exec("from array import array; from tm18xx.stream import DDP; strip = TM1804(0, 1)")
    rig.exec("r = DDP(strip)")
    for wrong in ("'text of some length'", "None", "[64] * 13"):
        assert "TypeError" in rig.fails(f"r.feed({wrong})")
    rig.exec(f"r.feed({array('H', list(ddp(b'abc')))}); strip.wait()")
    assert rig.eval("(r.frames, strip[0])") == (1, tuple(b"abc"))


def test_ddp_goes_on_after_there_was_no_ram_for_a_senders_white(monkeypatch):
    output = Output("DDP", strip="TM1804(0, 1)")
    output.feed(ddp(b"abc"))

    def no_ram(channels):
        raise MemoryError

    with monkeypatch.context() as patch, pytest.raises(MemoryError):
        patch.setattr(output.receiver._picture, "levels", no_ram)
        output.feed(ddp(b"rgbw", kind=0x1B))
    assert (output.feed(ddp(b"rgbw", kind=0x1B)), output.pixels) == ([True], b"rgb")
