"""The show protocols, against packets built from their specifications."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from helpers.packets import (
    ART_POLL,
    ART_SYNC,
    adalight,
    artnet,
    ddp,
    ddp_query,
    e131,
    e131_sync,
    picture,
)
from helpers.rig import RUNTIMES, TM1804, VirtualRig

PROTOCOLS = ["DDP", "E131", "ArtNet", "Adalight"]
N = 400  # three universes


def levels(seed, size=3 * N):
    return bytes((seed + at) % 251 for at in range(size))


class Output:
    """A receiver on a virtual Pico, fed from here."""

    def __init__(self, protocol, options="", runtime="micropython", strip=f"TM1804(0, {N})"):
        self.rig = VirtualRig(runtime)
        self.rig.exec(
            f"from tm18xx.stream import *\nstrip = {strip}\nr = {protocol}(strip, {options})"
        )
        self.receiver = self.rig.pico.globals["r"]

    def feed(self, *datagrams):
        return [self.receiver.feed(datagram) for datagram in datagrams]

    @property
    def pixels(self):
        return b"".join(map(bytes, self.rig.pico.globals["strip"]))

    def wait(self, seconds):
        self.rig.idle(seconds)
        self.rig.exec("r.poll()")


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_a_picture_is_shown_once_it_is_complete(rig, protocol):
    data = levels(0, 1500)
    datagrams = (
        picture(protocol, data) if protocol != "Adalight" else [adalight(data)[:-1], data[-1:]]
    )
    rig.exec(f"from tm18xx import stream; strip = TM1804(0, 500); r = stream.{protocol}(strip)")
    shown = [rig.eval(f"r.feed({datagram})") for datagram in datagrams]
    assert shown == [False] * (len(shown) - 1) + [True]
    assert rig.eval("(strip.wait(), r.frames, r.dropped)") == (None, 1, 0)
    assert rig.sent(TM1804) == [data]


@pytest.mark.parametrize("runtime", RUNTIMES)
@pytest.mark.parametrize("protocol", ["E131", "ArtNet"])
@pytest.mark.parametrize(
    ("options", "order", "channels", "size"),
    [
        ("universe_size=512", "RGB", 3, 512),
        ("", "WRGB", 4, 512),
        ("universe_size=510", "WRGB", 4, 510),
        ("universe_size=480", "RGB", 3, 480),
        ("channels=3", "WRGB", 3, 510),
        ("channels=4", "RGB", 4, 512),
        ("channels=5", "WRGB", 5, 510),
    ],
)
def test_universe_sizes_and_white(runtime, protocol, options, order, channels, size):
    output = Output(protocol, options, runtime, f"TM1804(0, {N}, pixel_order={order!r})")
    data = levels(1, channels * N)
    assert output.feed(*picture(protocol, data, size=size))[-1]
    pixels = (data[at : at + channels] + b"\0" for at in range(0, len(data), channels))
    assert output.pixels == b"".join(pixel[: len(order)] for pixel in pixels)


def test_ddp_waits_for_the_push_and_heeds_the_data_type():
    output = Output("DDP", strip="TM1814(0, 2, keep_alive=False)")
    assert output.feed(ddp(b"\1\2\3\4\5\6", push=False), ddp(kind=0x80)) == [False, True]
    assert output.pixels == b"\1\2\3\0\4\5\6\0"
    assert output.feed(ddp(b"abcdefgh", kind=0x1B, timecode=True, device=255)) == [True]
    assert output.feed(ddp(b"XY", offset=5, kind=1)) == [True]
    assert output.pixels == b"abcdeXYh"
    assert output.feed(ddp(b"rgbRGB")) == [True]
    assert output.pixels == b"rgb\0RGB\0"


def test_ddp_drops_a_late_packet_but_not_numbers_that_come_round():
    output = Output("DDP")
    assert output.feed(ddp(b"new", sequence=2), ddp(b"old", sequence=15)) == [True, False]
    long_picture = [ddp(b"abc", 3 * at, at == 19, (at + 3) % 16) for at in range(20)]
    assert output.feed(*long_picture)[-1]
    assert (output.pixels[:60], output.receiver.dropped) == (b"abc" * 20, 1)


BAD = [
    ("DDP", ddp(b"abc")[:-1], "2 bytes of levels, but the header says 3"),
    ("DDP", ddp(b"abc") + b"d", "4 bytes of levels, but the header says 3"),
    ("DDP", ddp(bytes(1463)), "over 1472 bytes"),
    ("DDP", ddp(b"abc", offset=3 * N), "channels from 1201 on, but this receiver takes 1 to 1200"),
    ("DDP", ddp(b"abc", offset=1 << 24), "channels from 16777217 on"),
    ("DDP", ddp(b"abc", offset=(1 << 32) - 1), "from the start of this controller"),
    ("DDP", ddp(b"abc", device=250), "destination id 250, but this receiver takes 1 and 255"),
    ("DDP", ddp(b"abc", kind=0x13), "data type 0x13: send RGB or RGBW"),
    ("DDP", ddp_query(251), "only a Node answers"),
    ("DDP", e131(b"abcd"), "130 bytes that are not DDP"),
    ("E131", ddp(bytes(99)), "109 bytes that are not E1.31"),
    ("E131", e131(b"abc")[:-1], "2 bytes of levels, but the header says 3"),
    ("E131", e131(b"abc")[:99], "neither levels nor a sync packet"),
    ("E131", e131(bytes(513)), "513 channels, but a universe has at most 512"),
    ("E131", e131(b"abc", universe=4), "universe 4, but this receiver takes 1 to 3"),
    ("E131", e131(b"abc", start_code=0xDD), "start code 0xDD"),
    ("E131", e131(b"abc", options=0x80), "preview"),
    ("E131", e131_sync(7), "sync on universe 7, but the levels ask for none"),
    ("ArtNet", artnet(b"abcd")[:-2], "2 bytes of levels, but the header says 4"),
    ("ArtNet", artnet(b"abc")[:-1], "2 bytes of levels, but the header says 3"),
    ("ArtNet", artnet(bytes(514)), "514 channels"),
    ("ArtNet", artnet(b"abcd", universe=256), "universe 256, but this receiver takes 0 to 2"),
    ("ArtNet", artnet(b"abcd").replace(b"\x0e", b"\x0d"), "protocol version 13"),
    ("ArtNet", ART_POLL, "op-code 0x2000"),
    ("ArtNet", b"", "0 bytes that are not Art-Net"),
    ("Adalight", adalight(bytes(3 * N + 6))[:12], "402 pixels, but the strip has 400"),
    ("Adalight", b"Awa\0\0\x55abc", "choose the standard Adalight"),
    ("Adalight", b"Ada\0\0\0abc", "check the protocol and the baud rate"),
]


def test_a_bad_packet_is_dropped_and_the_reason_given(rig):
    rig.exec(f"from tm18xx import stream; strip = TM1804(0, {N})")
    for protocol, datagram, words in BAD:
        rig.exec(f"r = stream.{protocol}(strip)")
        assert rig.eval(f"(r.last_drop, r.feed({datagram}), r.dropped)") == (None, False, 1), words
        assert words in rig.eval("r.last_drop")
    assert rig.sent(TM1804) == []


@given(st.sampled_from(RUNTIMES), st.sampled_from(PROTOCOLS), st.data())
def test_no_bytes_raise_or_keep_the_next_picture_away(runtime, protocol, data):
    output = Output(protocol, runtime=runtime, strip="TM1804(0, 4)")
    seeds = [*picture(protocol, levels(0, 12)), e131_sync(1), ART_SYNC, e131(b"a", sync=1), ddp()]
    for _ in range(12):
        datagram = bytearray(data.draw(st.sampled_from(seeds)))
        for at, byte in data.draw(st.lists(st.tuples(st.integers(0, 140), st.integers(0, 255)))):
            datagram[at % len(datagram)] = byte
        end = data.draw(st.none() | st.integers(0, len(datagram)))
        output.feed(bytes(datagram[:end]) + data.draw(st.binary(max_size=3)))
    output.rig.idle(4.1)
    assert output.feed(*picture(protocol, levels(9, 12))) == [True]
    assert output.pixels == levels(9, 12)


@pytest.mark.parametrize("protocol", ["E131", "ArtNet"])
@pytest.mark.parametrize("lost", [0, 1, 2])
def test_a_lost_universe_costs_one_picture_and_tears_none(protocol, lost):
    output = Output(protocol)
    first, second = (picture(protocol, levels(seed), seed) for seed in (1, 2))
    assert not any(output.feed(*first[:lost], *first[lost + 1 :]))
    assert output.feed(*second) == [False, False, True]
    assert output.pixels == levels(2)


@pytest.mark.parametrize("protocol", ["E131", "ArtNet"])
def test_sequence_numbers(protocol):
    output = Output(protocol)
    assert output.feed(*reversed(picture(protocol, levels(1), 250)))[-1]
    for sequence, shown in (
        (250, False),
        (240, False),
        (3, True),
        (255, False),
        (100, True),
        (1, True),
    ):
        assert output.feed(*picture(protocol, levels(sequence), sequence))[-1] == shown
    assert output.receiver.dropped == 9
    assert output.receiver.last_drop.startswith("sequence number 255 after 3")


def test_art_net_follows_sync_from_the_first_one_until_they_stop():
    output = Output("ArtNet", "timeout=10", strip="TM1804(0, 1)")
    frame = artnet(b"abcd")
    assert output.feed(frame, ART_SYNC, frame, ART_SYNC, frame) == [True, False, False, True, False]
    output.wait(4.1)
    assert output.feed(frame) == [True]


def test_e131_latches_at_its_own_sync_address():
    output = Output("E131", "timeout=10", strip="TM1804(0, 1)")
    frames = [e131(b"abc", sequence=at, sync=7) for at in range(4)]
    assert output.feed(frames[0], e131_sync(8), e131_sync(7)) == [False, False, True]
    assert output.feed(frames[1], frames[2], e131_sync(7)) == [False, False, True]
    output.wait(3)
    run_on = e131(b"abc", sequence=9, sync=7, options=0x20)
    assert output.feed(frames[3], run_on) == [False, True]


def test_e131_does_not_wait_for_ever_for_a_sync_that_never_comes():
    output = Output("E131", strip="TM1804(0, 1)")
    assert output.feed(*(e131(b"abc", sequence=at, sync=7) for at in range(3))) == [
        False,
        True,
        True,
    ]


def test_e131_priority_and_stream_end():
    output = Output("E131", "blank=True", strip="TM1804(0, 1)")
    high, low = e131(b"top", priority=150), e131(b"low", sequence=5)
    assert (output.feed(low, high, low), output.pixels) == ([True, True, False], b"top")
    assert output.receiver.last_drop == "priority 100, but a sender of priority 150 is live"
    end = e131(b"end", sequence=1, options=0x40, priority=150)
    output.feed(end)
    assert output.pixels == bytes(3)
    assert (output.feed(low, end), output.pixels) == ([True, False], b"low")


@pytest.mark.parametrize("protocol", PROTOCOLS)
@pytest.mark.parametrize("blank", [False, True])
def test_silence_holds_or_blanks(protocol, blank):
    output = Output(protocol, f"blank={blank}, timeout=1", strip="TM1804(0, 1)")
    output.feed(*picture(protocol, b"abc"))
    output.wait(0.9)
    assert output.rig.sent(TM1804) == [b"abc"]
    for _ in range(3):
        output.wait(0.2)
    assert output.rig.sent(TM1804) == [b"abc"] + [bytes(3)] * blank


@given(st.integers(0, 17), st.integers(1, 9), st.integers(1, 30))
def test_adalight_finds_its_place_after_lost_bytes(start, lost, chunk):
    output = Output("Adalight", strip="TM1804(0, 4)")
    first = adalight(levels(0, 12))
    stream = first[:start] + first[start + lost :] + first + adalight(b"AdaAda\0\3\x56\3\3\3")
    output.feed(*(stream[at : at + chunk] for at in range(0, len(stream), chunk)))
    assert output.pixels == b"AdaAda\0\3\x56\3\3\3"


def test_adalight_gives_up_on_a_picture_that_stalls():
    output = Output("Adalight", strip="TM1804(0, 2)")
    output.feed(adalight(b"abcdef")[:-2])
    output.rig.idle(0.3)
    assert (output.feed(adalight(b"ghijkl")), output.pixels) == ([True], b"ghijkl")
    assert "stopped after 4 of 6 bytes" in output.receiver.last_drop


def test_byte_3_over_usb_is_a_colour_and_ctrl_c_comes_back(micropython):
    rig, data = micropython, b"\3\4\1" * 60
    loop = "r.poll()\nprint('ready')\nwhile r.frames < 2: r.poll()\nr.close()\nstrip.wait()"
    rig.exec("from tm18xx.stream import Adalight; strip = TM1804(0, 60); r = Adalight(strip)")
    if rig.real:
        rig.pico.start(f"{loop}\nprint('closed')\nwhile True: pass")
        rig.pico.expect(b"ready")
        rig.pico.send(adalight(data) * 2)
        rig.pico.expect(b"closed")
        rig.pico.send(b"\3")
        assert b"KeyboardInterrupt" in rig.pico.expect(b"\4>", seconds=0.1)
    else:
        rig.pico.usb.waiting += adalight(data) * 2
        rig.exec(loop.replace("r.poll()\n", "", 1))
    assert rig.sent(TM1804) == [data] * 2


def test_circuitpython_says_how_to_get_its_second_port(circuitpython):
    rig = circuitpython
    rig.exec("from tm18xx.stream import Adalight; r = Adalight(TM1804(0, 1))")
    if rig.real:
        assert "usb_cdc.enable(data=True) in boot.py" in rig.fails("r.poll()")
    else:
        rig.pico.usb.waiting += adalight(b"\3\3\3")
        assert rig.eval("(r.poll(), r.poll())") == (True, False)


@pytest.mark.parametrize(
    ("make", "named"),
    [
        ("E131(strip, 0)", "universe must be a whole number from 1 to 63997"),
        ("ArtNet(strip, 32767)", "universe must"),
        ("ArtNet(strip, universe_size=513)", "universe_size must be a whole number from 1 to 512"),
        ("DDP(None)", "strip must"),
        ("DDP(strip, channels=6)", "channels must"),
        ("Adalight(strip, timeout=0)", "timeout must"),
    ],
)
def test_mistakes_are_named(make, named):
    assert named in Output("DDP").rig.fails(make)


def test_levels_of_any_length_land_at_any_offset_and_nowhere_else(rig):
    rig.exec(f"""
        from tm18xx.stream import DDP
        strip = TM1804(0, 14)
        r, wrong = DDP(strip), []
        for offset in range(4):
            for size in range(1, 39):
                sent = bytes(range(1, size + 1))
                r.feed({ddp(bytes(42), push=False)})
                r.feed({ddp()[:7]} + bytes((offset, 0, size)) + sent)
                got = b"".join(bytes(pixel) for pixel in strip)
                if got != bytes(offset) + sent + bytes(42 - offset - size):
                    wrong.append((offset, size))
        """)
    assert rig.eval("(r.frames, wrong)") == (4 * 38, [])
