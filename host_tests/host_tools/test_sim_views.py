"""`sim` draws a strip as its views lay it out."""

import pytest
from PIL import Image

from helpers.rig import RUNTIMES

START = "from tm18xx import RGBCCT, TM1809, TM1812, Matrix, Segment\n"
START += "R, G, B = 0xFF0000, 0x00FF00, 0x0000FF\n"


@pytest.mark.parametrize("runtime", RUNTIMES)
@pytest.mark.parametrize(
    ("code", "rows"),
    [
        ("s = TM1809(0, 6, strands=(1, 3, 2)); s[:] = R, G, G, B, B, R", ["R", "GGB", "BR"]),
        (
            "s = TM1809(0, 8); s[0] = G; Segment(s, 1, 3, reverse=True, group=2)[:] = R, G, B",
            ["RGB  Segment at 1", "G.  in no view"],
        ),
        (
            "s = TM1809(0, 4, pixel_order='BRG')\n"
            "for at, order in (0, 'GRB'), (2, 'BGR'), (0, 'GRB'):\n"
            " Segment(s, at, 2, pixel_order=order)[:] = R, B",
            ["RB  Segment at 0", "RB  Segment at 2"],
        ),
        (
            "s = TM1812(0, 8); RGBCCT(s, 'WCBGR')[:3] = R, (0, 0, 0, 255, 0), (0, 0, 0, 0, 255)",
            ["RWA."],
        ),
        (
            "s = TM1809(0, 5); s[4] = B; m = Matrix(Segment(s, 0, 4), 2, 2)\n"
            "m[0, 1] = R; m[1, 0] = G",
            [".G  Matrix at 0", "R.", "B  in no view"],
        ),
    ],
)
def test_the_terminal(cli, script, runtime, code, rows):
    path = script(f"{START}{code}\ns.show()")
    status, printed = cli("sim", path, "--seconds", 0.01, "--runtime", runtime)
    drawn = printed.partition("  last picture")[0].splitlines()[-len(rows) - 1 :]
    assert (status, [line[11:] for line in drawn[1:]]) == (0, rows)
    assert drawn[1].split()[1] == "s"  # the time, so no row comes before these


def test_the_fixture_gives_the_strips_own_pixels(tm18xx_sim, script):
    code = "s = TM1809(0, 3, strands=(1, 2))\n"
    code += "Segment(s, 1, 2, reverse=True, pixel_order='GRB')[0] = R\ns.show()"
    assert tm18xx_sim(script(START + code), 0.01).strip.pixels == [(0, 0, 0)] * 2 + [(0, 255, 0)]


def test_the_gif_has_cool_and_warm_white_and_the_rest_below(cli, script, tmp_path):
    code = "s = TM1809(0, 5); RGBCCT(s)[:] = (0, 0, 0, 255, 0), (0, 0, 0, 0, 255); s[2] = G\n"
    cli("sim", script(f"{START}{code}s.show()"), "--seconds", 0.01, "--gif", tmp_path / "a.gif")
    with Image.open(tmp_path / "a.gif") as gif:
        cool, warm, rest = map(gif.convert("RGB").getpixel, [(24, 24), (48, 24), (24, 72)])
    assert 200 < cool[0] < cool[1] < cool[2]
    assert warm[0] > warm[1] > warm[2] > 100
    assert rest == (0, 255, 0)
