"""`tm18xx sim`, and the fixture that stands on it."""

import os
import pty
import subprocess
import sys

import pytest
from PIL import Image

from helpers.rig import MODES, PRELUDE, ROOT, RUNTIMES, image

RED = "from tm18xx import *\nimport time\nstrip = TM1804(0, 3)\nstrip[0] = 0xFF0000\nstrip.show()\n"


def test_it_draws_then_measures_and_its_vcd_passes_check(cli, script, tmp_path):
    vcd = tmp_path / "pins.vcd"
    status, printed = cli("sim", script(RED + "print('hello')"), "--seconds", 0.01, "--vcd", vcd)
    assert status == 0
    assert printed.startswith("hello\n")
    assert " s R..\n" in printed
    assert "300-390 ns" in printed
    assert "\x1b" not in printed
    status, printed = cli("check", vcd, "--chip", "TM1804")
    assert (status, "ff0000 000000 000000" in printed) == (0, True)


@pytest.mark.parametrize(("no_colour", "coloured"), [("", True), ("1", False)])
def test_a_terminal_gets_colour_unless_no_color_is_set(script, no_colour, coloured):
    ours, theirs = pty.openpty()
    command = [sys.executable, "-m", "tm18xx_host", "sim", script(RED), "--seconds", "0.02"]
    environment = {**os.environ, "TERM": "xterm", "NO_COLOR": no_colour, "TERM_PROGRAM": ""}
    subprocess.run(command, stdout=theirs, env=environment, check=True)
    printed = os.read(ours, 65536)
    os.close(ours)
    os.close(theirs)
    assert (b"\x1b[48;2;255;0;0m" in printed, b"\x1b" in printed) == (coloured, coloured)


@pytest.mark.parametrize(
    ("line", "named"),
    [
        ("strip[7] = 0", "IndexError: an index must be"),
        ("def (", "SyntaxError"),
        ("import no_such", "no_such"),
    ],
)
def test_an_exception_shows_the_scripts_own_traceback(cli, script, line, named):
    status, printed = cli("sim", script(RED + line))
    assert status == 1
    assert 'main.py", line 6' in printed
    assert named in printed
    assert printed.count('File "') == 1


def test_a_violation_fails(cli, script):
    code = RED + "import machine\nstrip.wait()\nstrip.show()\nmachine.freq(100_000_000)"
    status, printed = cli("sim", script(code), "--seconds", 0.01)
    assert status == 1
    assert "violation: GP0: 0 pulse" in printed


@pytest.mark.parametrize(
    "ending",
    [
        "while True: pass",
        "while True:\n try: time.sleep(1)\n except: pass",
        "while True:\n try:\n" + "  x = 1\n" * 50 + " except: pass",
        "with strip:\n while True: strip.show()",
        "import sys; sys.exit()",
    ],
)
def test_any_script_stops_when_its_time_is_up(tm18xx_sim, script, ending):
    assert tm18xx_sim(script(RED + ending), 0.02).strip.pixels[0] == (255, 0, 0)


@pytest.mark.parametrize("runtime", RUNTIMES)
def test_a_wrapped_colour_gets_one_warning_with_its_line(tm18xx_sim, script, runtime):
    code = (
        RED
        + "for i in range(3):\n strip[0] = (0, 255 + i, 0)\n"
        + "strip.fill(1 << 24)\nstrip[:1] = [[300] * 3]"
    )
    warnings = tm18xx_sim(script(code), 0.01, runtime=runtime).warnings
    assert [text.split("main.py, ")[1].split(";")[0] for text in warnings] == [
        "line 7: level 256 in (0, 256, 0) wraps round to 0",
        "line 8: colour 0x1000000 is outside 0xRRGGBB",
        "line 9: level 300 in [300, 300, 300] wraps round to 44",
    ]


@pytest.mark.parametrize("runtime", RUNTIMES)
def test_views_and_neopixel_warn_of_wrapped_levels(tm18xx_sim, script, runtime):
    lines = {
        "Segment(strip, 1, 2).fill((256, 0, 0))": 256,
        "Segment(strip, 1, 2)[:] = [0, (0, 257, 0)]": 257,
        "Matrix(strip, 1, 3)[0, 2] = (258, 0, 0)": 258,
        "RGBCCT(strip)[0] = (0, 0, 0, 2.0, 260)": 260,
        "old.fill((259, 89, 6))": 259,
        "old.set_pixel(0, rgb_w=(0, 0, -2))": -2,
        "old[:] = (0, 261, 0)": 261,
        "old[:] = [(0, 0, 0), (262, 0, 0)]": 262,
        "old.set_pixel_line(0, 1, (200, 0, 0), 510)": 400,
        "old.set_pixel_line_gradient(0, 1, (0, 0, 0), (263, 0, 0))": 263,
        "old.fill((300, 0, 0), 100)": None,
        "old.brightness(100); old.fill((300, 0, 0))": None,
    }
    code = RED + "from tm18xx import Matrix, RGBCCT, Segment, compat\n"
    code += "old = compat.Neopixel(2, None, 1)\n" + "\n".join(lines)
    warnings = tm18xx_sim(script(code), 0.01, runtime=runtime).warnings
    assert [text.split("main.py, ")[1].split(" in ")[0] for text in warnings] == [
        f"line {line}: level {level}" for line, level in enumerate(lines.values(), 8) if level
    ]


def test_a_tm1814_that_is_left_alone_shows_its_own_pattern(tm18xx_sim, script):
    run = tm18xx_sim(script("import board, tm18xx\ntm18xx.TM1814(board.GP2, 1).show()"), 0.6)
    assert (run.strip.at(0.4), run.strip.at(0.6)) == ([(0, 0, 0, 0)], [(255, 0, 0, 0)])
    assert "own pattern at 0.50 s" in run.warnings[0]


def test_strips_that_follow_each_other_on_one_pin_and_a_module_of_the_users(tm18xx_sim, script):
    script("BLUE = (0, 0, 9, 0)", "colours.py")
    code = """
        from colours import BLUE
        from tm18xx import TM1809, TM1814
        for chip, options in ((TM1809, {"khz": 400}), (TM1814, {"current_ma": (7, 8, 9, 10)})):
            with chip(5, 2, pixel_order="BGRW", strands=2, **options) as strip:
                strip[1] = BLUE
                strip.show()
        """
    first, second = tm18xx_sim(script(code), 0.02).strips
    assert first.pictures[0].pixels == second.pictures[1].pixels == [(0, 0, 0, 0), (0, 0, 9, 0)]
    assert second.pictures[1].current_ma == (7, 8, 9, 10)


def test_the_board_sets_the_clock_and_the_names_of_pins(cli, script):
    code = "import board, microcontroller, tm18xx\nprint(microcontroller.cpu.frequency)\n"
    assert "150000000" in cli("sim", script(code), "--board", "Pico 2")[1]
    path = script(code + "tm18xx.TM1804(board.NEOPIXEL0, 8, strands=8).show()")
    assert "on GP16-GP23" in cli("sim", path, "--board", "scorpio")[1]


def test_a_matrix_is_drawn_as_a_grid_and_as_a_gif(cli, script, tmp_path):
    code = """
        import time
        from tm18xx import TM1804, Matrix
        matrix = Matrix(TM1804(0, 6), 3, 2, columns=True, origin="bottom-right")
        for colour in (0x00FF00, 0x0000FF):
            matrix[0, 0] = colour
            matrix.show()
            time.sleep(0.1)
        """
    status, printed = cli("sim", script(code), "--seconds", 0.2, "--gif", tmp_path / "a.gif")
    assert (status, " s G..\n           ...\n" in printed) == (0, True)
    with Image.open(tmp_path / "a.gif") as gif:
        corners = []
        for frame in range(gif.n_frames):
            gif.seek(frame)
            corners.append(gif.convert("RGB").getpixel((24, 24)))
    assert corners == [(0, 255, 0), (0, 0, 255)]


@pytest.mark.parametrize(
    ("args", "named"),
    [
        (["--seconds", "0"], "seconds must be"),
        (["--seconds", "nan"], "seconds must be"),
        (["--board", "uno"], "choose from pico, pico2"),
        (["--firmware", ROOT / "LICENSE"], "not a UF2 image"),
        (["--firmware", "none.uf2"], "cannot read"),
        (["--press", "2"], "PIN@SECONDS or PIN@SECONDS+LENGTH"),
        (["--press", "2@nan"], "PIN@SECONDS or PIN@SECONDS+LENGTH"),
        (["--press", "SW_A@1"], "choose from 0 to 29, SMPS_MODE"),
        (["--press", "2@1+0"], "must be above 0"),
    ],
)
def test_wrong_arguments(cli, script, args, named):
    status, printed = cli("sim", script(RED), *args)
    assert (status, named in printed) == (2, True)


def test_the_fixture_fails_a_test_whose_script_fails(tm18xx_sim, script):
    with pytest.raises(pytest.fail.Exception, match="ZeroDivisionError"):
        tm18xx_sim(script(RED + "1 / 0"))
    assert "ZeroDivisionError" in tm18xx_sim(script("1 / 0"), check=False).error


@pytest.mark.firmware
@pytest.mark.parametrize("runtime", RUNTIMES)
def test_on_real_firmware(cli, script, runtime):
    script("BLUE = 0x0000FF", "colours.py")
    code = RED + "import colours\nstrip.deinit()\nstrip = TM1814(0, 1)\nstrip[0] = colours.BLUE\n"
    code += "print('done')\nstrip.show()\nstrip[1]"
    status, printed = cli("sim", script(code), "--seconds", 0.5, "--firmware", image(runtime))
    assert status == 1
    for expected in ("done\n", " s R..\n", " s B\n", '"main.py", line 12', "IndexError"):
        assert expected in printed
    assert "violation" not in printed


@pytest.mark.parametrize("runtime", RUNTIMES)
def test_a_loop_is_one_picture_with_its_mean_light_and_the_current(tm18xx_sim, script, runtime):
    code = """
        import time
        from tm18xx import TM1814
        strip = TM1814(0, 2, dither=True, gamma=2.2, brightness=0.1, current_ma=18)
        for strip.current_ma in (18, 9):
            strip.fill((255, 140, 0, 30))
            strip.show()
            time.sleep(0.03)
        time.sleep(1)
        """
    run = tm18xx_sim(script(code), 0.08, runtime=runtime)
    black, *lit = run.strip.pictures
    assert (black.pixels, len(lit), run.warnings) == ([(0, 0, 0, 0)] * 2, 2, [])
    for picture in lit:
        assert picture.current_ma == (6.5,) * 4
        assert picture.pixels == [pytest.approx((25.5, 6.82, 0, 0.23), abs=0.05)] * 2


@pytest.mark.parametrize(
    ("options", "then", "warned"),
    [
        ("gamma=2.2, brightness=0.1", "", "leaves 2 of the 256 steps of light. Try hdr=True"),
        ("gamma=2.2", "strip.brightness = 0.05", "leaves 1 of the 256"),
        (
            "gamma=2.2, brightness=0.02, hdr=True",
            "",
            "6 of the 256 steps of light. Try dither",
        ),
        ("gamma=2.2, brightness=0.1, hdr=True", "", None),
        ("brightness=0.01", "strip.brightness = 1", None),
        ("brightness=0", "", None),
    ],
)
def test_settings_that_leave_few_steps_get_a_warning(tm18xx_sim, script, options, then, warned):
    code = f"from tm18xx import TM1809\nstrip = TM1809(0, 1, {options})\n{then}\nstrip.show()"
    warnings = tm18xx_sim(script(code), 0.01).warnings
    assert [warned in text for text in warnings] == [True] * bool(warned)


def test_every_chip_is_seen_and_a_replaced_strip_ends(tm18xx_sim, script):
    makes = ", ".join(f"({chip.name}, {chip.khz})" for chip in MODES)
    code = f"""{PRELUDE}
for chip, khz in ({makes}):
    strip = chip(0, 2, khz=khz, replace=True)
    strip[1] = (1, 2, 3)
    strip.show()
"""
    strips = tm18xx_sim(script(code), 0.05).strips
    assert [str(strip).split(" on ")[0] for strip in strips] == [str(chip) for chip in MODES]
    assert all(any(p.pixels[1][:3] == (1, 2, 3) for p in strip.pictures) for strip in strips)
