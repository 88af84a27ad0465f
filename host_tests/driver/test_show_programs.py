"""Each program that the docs name, with its defaults and its usual options."""

import pytest

from driver.test_stream import Output, levels
from helpers import show_programs as programs
from helpers.packets import adalight, artnet, ddp, e131, picture
from helpers.rig import TM1804, VirtualRig

# The receiver, the options that the docs give for it, and the pixel sizes that the program has.
ROWS = {
    programs.xlights_ddp: ("DDP", "", (3, 4, 5)),
    programs.xlights_ddp_sync: ("DDP", "", (3, 4)),
    programs.xlights_ddp_spare_channels: ("DDP", "", (3, 4)),
    programs.xlights_e131: ("E131", "", (3, 4, 5)),
    programs.xlights_artnet: ("ArtNet", "", (3, 4, 5)),
    programs.fpp_ddp: ("DDP", "", (3, 4)),
    programs.fpp_e131: ("E131", "", (3, 4)),
    programs.fpp_e131_512: ("E131", "universe_size=512", (3, 4)),
    programs.fpp_artnet: ("ArtNet", "", (3, 4)),
    programs.ledfx_ddp: ("DDP", "", (3,)),
    programs.ledfx_e131: ("E131", "", (3,)),
    programs.ledfx_artnet: ("ArtNet", "", (3, 4)),
    programs.ledfx_adalight: ("Adalight", "", (3,)),
    programs.hyperion_ddp: ("DDP", "", (3, 4)),
    programs.hyperion_e131: ("E131", "", (3, 4)),
    programs.hyperion_e131_510: ("E131", "", (3, 4)),
    programs.hyperion_artnet: ("ArtNet", "universe=1", (3, 4)),
    programs.hyperion_adalight: ("Adalight", "", (3,)),
    programs.qlc_e131: ("E131", "", (3, 4)),
    programs.qlc_e131_partial: ("E131", "", (3, 4)),
    programs.qlc_artnet: ("ArtNet", "", (3, 4)),
    programs.qlc_artnet_partial: ("ArtNet", "", (3, 4)),
}

RAMP = levels(0, 3400)

# A target that keeps the pictures, which is much quicker than sending them.
RECORDER = """
import tm18xx.stream._picture
from tm18xx import stream
tm18xx.stream._picture.surface_of = lambda target: target
class Recorder:
    def __init__(self, n, bpp):
        self.n, self.bpp, self.shown = n, bpp, []
    def blit(self, source, start, count):
        self.levels = bytes(source)
    def show(self):
        self.shown.append(self.levels)
"""


@pytest.fixture(scope="module")
def recording():
    rig = VirtualRig("circuitpython")  # whose copies are quick on the host
    rig.exec(RECORDER)
    return rig


@pytest.mark.parametrize("send", ROWS, ids=lambda send: send.__name__)
def test_every_picture_is_shown_and_no_packet_dropped(recording, send):
    protocol, options, sizes = ROWS[send]
    # 128 RGBW and 341 RGB pixels take one more universe of 510 than of 512.
    for n, bpp in ((n, bpp) for n in (1, 61, 128, 170, 341, 601) for bpp in sizes):
        recording.exec(f"target = Recorder({n}, {bpp}); r = stream.{protocol}(target, {options})")
        receiver, target = recording.pico.globals["r"], recording.pico.globals["target"]
        counts = range(270 if n == 341 else 3)  # until every sequence has come round
        pictures = [RAMP[count : count + n * bpp] for count in counts]
        for count, data in enumerate(pictures):
            for packet in send(data, bpp, count):
                receiver.feed(packet)
        waits_for_sync = send is programs.ledfx_e131
        a_packet_of_spares = send is programs.xlights_ddp_spare_channels and n * bpp == 1364
        assert a_packet_of_spares or receiver.last_drop is None, (n, bpp)
        assert target.shown == pictures[waits_for_sync:], (n, bpp)


def test_the_awkward_ones_reach_the_wire(rig):
    rig.exec("from tm18xx import stream; strip = TM1804(0, 171)")
    sends = [programs.hyperion_ddp, programs.hyperion_e131, programs.hyperion_artnet]
    sends += [programs.ledfx_adalight, programs.xlights_ddp_spare_channels]
    for seed, send in enumerate(sends):
        protocol, options, _ = ROWS[send]
        rig.exec(f"r = stream.{protocol}(strip, {options})")
        rig.exec(f"for packet in {send(levels(seed, 513), 3, 0)}: r.feed(packet)\nstrip.wait()")
    assert rig.sent(TM1804) == [levels(seed, 513) for seed in range(len(sends))]


def test_ledfx_over_adalight_with_fewer_pixels_than_the_strip():
    output = Output("Adalight", strip="TM1804(0, 4)")
    for data in (b"abcdef", b"ghijkl", b"mnopqr"):
        output.feed(*programs.ledfx_adalight(data, 3, 0))
    assert (output.pixels, output.receiver.frames) == (b"mnopqr" + bytes(6), 3)
    assert output.receiver.dropped == 0
    output.feed(adalight(b"ABCDEFGHI"), adalight(b"JKLMNOPQR"))  # then one that counts less one
    assert output.pixels == b"JKLMNOPQR" + bytes(3)


def test_a_ddp_picture_that_ends_beyond_the_strip_is_still_pushed():
    output = Output("DDP", strip="TM1804(0, 2)")
    assert output.feed(*programs.fpp_ddp(levels(0, 1500), 3, 0)) == [False, True]
    assert (output.pixels, output.receiver.dropped) == (levels(0, 6), 1)


def test_a_push_that_is_meant_for_others_shows_nothing():
    output = Output("DDP")
    assert (output.feed(ddp(kind=0x80)), output.receiver.dropped) == ([False], 0)


def test_a_size_that_is_given_is_kept():
    output = Output("E131", "universe_size=510", strip="TM1804(0, 171)")
    assert output.feed(*programs.hyperion_e131(levels(0, 512) + b"abc", 3, 0))[-1]
    assert output.pixels == levels(0, 510) + b"abc"


@pytest.mark.parametrize(
    ("protocol", "build", "second"), [("ArtNet", artnet, 1), ("E131", e131, 2)]
)
def test_a_sender_that_leaves_out_unchanged_universes(protocol, build, second):
    """QLC+ does over Art-Net, and xLights and FPP when they suppress duplicates."""
    output = Output(protocol, strip="TM1804(0, 171)")
    output.feed(*picture(protocol, levels(0, 513)))

    def send_second(sequence, seconds):
        assert output.feed(build(levels(sequence, 3), second, sequence)) == [False]
        output.rig.idle(seconds)
        return output.rig.eval("r.poll()")

    assert not send_second(2, 0.06)  # the others may only be lost
    assert send_second(3, 0.06)
    assert send_second(4, 0.007)
    assert output.pixels == levels(0, 510) + levels(4, 3)

    for sequence in (5, 6, 7):  # whole pictures again, however slowly they come
        for packet in picture(protocol, levels(sequence, 513), sequence):
            output.feed(packet)
            output.wait(0.007)
    assert not send_second(8, 0.06)


def test_a_part_is_shown_also_to_a_program_that_only_feeds():
    output = Output("ArtNet")
    output.feed(artnet(b"abcdef", 0, 1))
    output.rig.idle(0.11)
    assert output.feed(artnet(b"ghijkl", 0, 2), artnet(b"mnopqr", 0, 3)) == [True, True]
    assert output.pixels[:6] == b"ghijkl"


def test_a_picture_that_waits_for_its_sync_is_not_shown_in_part():
    output = Output("E131")
    output.feed(e131(b"abc", sync=7))
    output.wait(0.2)
    assert output.receiver.frames == 0
