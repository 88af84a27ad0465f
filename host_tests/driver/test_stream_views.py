"""Receivers and Node draw on views, and on nothing outside them."""

import pytest

from driver.test_stream import PROTOCOLS, Output
from helpers.nodes import Board
from helpers.packets import ddp, picture
from helpers.rig import TM1804

IMPORT = "from tm18xx import RGBCCT, Matrix, Segment, stream"
# Each view of four pixels that hold dots: what is sent, and what is then on the wire.
VIEWS = {
    "Segment(strip, 1, 2, reverse=True)": (b"abcdef", b"...defabc..."),
    "Segment(strip, 2, 1, group=2, pixel_order='GRB')": (b"abc", b"......bacbac"),
    "Matrix(strip, 2, 2, serpentine=True)": (b"abcdefghijkl", b"abcdefjklghi"),
    "RGBCCT(strip, 'WCRGB')": (b"abcdefghij", b"edabc.jifgh."),
}


@pytest.mark.parametrize("view", VIEWS)
def test_every_receiver_takes_it(rig, view):
    data, wire = VIEWS[view]
    rig.exec(f"{IMPORT}; strip = TM1804(0, 4); view = {view}")
    protocols = PROTOCOLS[:3] if "RGBCCT" in view else PROTOCOLS  # Adalight has no whites
    for protocol in protocols:
        packet = ddp(data, kind=0) if protocol == "DDP" else picture(protocol, data)[0]
        rig.exec(f"strip.fill(0x2E2E2E); stream.{protocol}(view).feed({packet})")
    rig.exec("strip.wait()")
    assert rig.sent(TM1804) == [wire] * len(protocols)


def test_a_node_takes_each_and_blanks_only_its_pixels(virtual):
    board, expected = Board(virtual), []
    board.exec(f"{IMPORT}; strip = TM1804(0, 4)")
    for view, (data, wire) in VIEWS.items():
        board.exec(f"strip.fill(0x2E2E2E); node = stream.Node({view}, blank=True, timeout=0.05)")
        board.send("DDP", ddp(data, kind=0))
        board.wait(0.1)
        board.exec("node.close()")
        expected += [wire, bytes(byte * (byte == ord(".")) for byte in wire)]
    assert board.shown() == expected


def test_the_whites_of_an_rgbcct(rig):
    rig.exec(f"{IMPORT}; view = RGBCCT(TM1812(0, 4)); r = stream.DDP(view)")
    for packet, pixels in (
        (ddp(b"abcdefghij", kind=0), b"abcdefghij"),
        (ddp(b"abcwdefW", kind=0x1B), b"abcwwdefWW"),
        (ddp(b"abcdef"), b"abc\0\0def\0\0"),
    ):
        assert rig.eval(f"r.feed({packet}) and b''.join(map(bytes, view[:]))") == pixels


def test_blanking_shows_once_with_auto_write():
    output = Output("DDP", "blank=True, timeout=0.1", strip="TM1804(0, 1, auto_write=True)")
    output.feed(ddp(b"abc"))
    output.wait(0.2)
    output.wait(0.2)
    assert output.rig.sent(TM1804) == [b"abc", bytes(3)]
