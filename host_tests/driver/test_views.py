"""Segment, Remap, RGBCCT and uneven strands. A view never writes outside its pixels."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from driver.test_neighbours import ANIMATIONS, adafruit  # noqa: F401
from helpers.packets import ddp
from helpers.rig import ROOT, RUNTIMES, TM1804, TM1812, TM1814, VirtualRig
from tm18xx_host.cli import main
from tm18xx_host.twin.chips import find_chip
from tm18xx_host.twin.encoder import wire_bytes
from tm18xx_host.twin.light import levels

IMPORTS = "from tm18xx import RGBCCT, Matrix, Remap, Segment, effects\n"
UNTOUCHED = 0xEE


def segment(pixels, start, n, reverse=False, group=1):
    """A model: each pixel as the list of the strip's pixels that it lights."""
    groups = [sum(pixels[start + i * group :][:group], []) for i in range(n)]
    return [members[::-1] for members in groups[::-1]] if reverse else groups


def grid(pixels, width, height, serpentine, columns, origin):
    length, lines = (height, width) if columns else (width, height)
    wired = [
        pixels[k * length :][:length][:: -1 if serpentine and k % 2 else 1] for k in range(lines)
    ]
    rows = [list(row) for row in zip(*wired, strict=True)] if columns else wired
    rows = [row[:: -1 if "right" in origin else 1] for row in rows]
    return sum(rows[:: -1 if "bottom" in origin else 1], [])


def hold(rig, make, offsets, size, start=0, count=None, index=str):
    """Each way to write a view sets just `offsets`: by pixel, by member of a group, by level."""
    bpp, count = len(offsets[0][0]), len(offsets) if count is None else count
    data = bytes(range(1, 1 + count * bpp))
    rig.exec(f"{IMPORTS}view = {make}")
    assert rig.eval("(len(view), view.bpp)") == (len(offsets), bpp)

    def writes(code, colours):
        rig.exec(f"strip.fill({(UNTOUCHED,) * 4}); {code}; strip.show(); strip.wait()")
        expected = bytearray([UNTOUCHED]) * size
        for pixel, colour in colours.items():  # where two light the same, the later wins
            for member in offsets[pixel]:
                for at, level in zip(member, colour, strict=True):
                    expected[at] = level
        for pixel in colours:
            ends = min(offsets[pixel][0], offsets[pixel][-1])
            assert rig.eval(f"view[{index(pixel)}]") == tuple(expected[at] for at in ends), code
        assert rig.eval("bytes(parts_of(strip)[0].buf)") == expected, code

    rig.exec("from tm18xx._strip import parts_of")
    colour = tuple(range(201, 201 + bpp))
    pieces = {start + i: data[i * bpp :][:bpp] for i in range(count)}
    writes(f"view.blit({data}{f', {start}' * bool(start)})", pieces)
    writes(f"view.fill({colour})", dict.fromkeys(range(len(offsets)), colour))
    writes(f"view[{index(start)}] = {colour}", {start: colour})


def in_bytes(pixels, order):
    places = [order.index(letter) for letter in "RGBW"[: len(order)]]
    return [[[len(order) * at + place for place in places] for at in group] for group in pixels]


@st.composite
def segments(draw, pixels):
    start = draw(st.integers(0, len(pixels) // 3))
    group = draw(st.integers(1, min(4, len(pixels) - start)))
    options = {"reverse": draw(st.booleans()), "group": group}
    n = draw(st.integers(1, (len(pixels) - start) // group))
    return f"{start}, {n}, **{options}", segment(pixels, start, n, **options)


@given(st.sampled_from(RUNTIMES), st.sampled_from(["GRB", "BWRG"]), st.data())
def test_segments_remaps_and_matrices_of_any_shape_write_just_their_pixels(runtime, order, data):
    rig, n = VirtualRig(runtime), 30
    rig.exec(f"strip = TM1804(0, {n}, pixel_order={order!r})")
    make, pixels, wired = "strip", [[at] for at in range(n)], order
    for _ in range(data.draw(st.integers(1, 3))):
        if data.draw(st.integers(0, 2)) == 0:
            indices = data.draw(st.lists(st.integers(0, len(pixels) - 1), min_size=1, max_size=n))
            make, pixels = f"Remap({make}, {indices})", [pixels[at] for at in indices]
            continue
        arguments, pixels = data.draw(segments(pixels))
        own = data.draw(st.none() | st.permutations(order).map("".join))
        make, wired = f"Segment({make}, {arguments}, pixel_order={own!r})", own or wired
    start = data.draw(st.integers(0, len(pixels) - 1))
    count = data.draw(st.integers(0, len(pixels) - start))
    hold(rig, make, in_bytes(pixels, wired), n * len(order), start, count)

    if data.draw(st.booleans()):
        make, pixels, wired = "strip", [[at] for at in range(n)], order
    width = data.draw(st.integers(1, min(len(pixels), 7)))
    height = data.draw(st.integers(1, len(pixels) // width))
    corners = st.sampled_from(["top-left", "top-right", "bottom-left", "bottom-right"])
    options = data.draw(
        st.fixed_dictionaries(
            {"serpentine": st.booleans(), "columns": st.booleans(), "origin": corners}
        )
    )
    offsets = in_bytes(grid(pixels, width, height, **options), wired)
    make = f"Matrix({make}, {width}, {height}, **{options})"
    hold(rig, make, offsets, n * len(order), index=lambda at: (at % width, at // width))


def five_outputs(lengths, firsts, unit, order):
    """Each strand of `lengths` bytes has units, and each of those has pixels at `firsts`."""
    pixels, base = [], 0
    for length in lengths:
        starts = [at + first for at in range(0, length, unit) for first in firsts]
        pixels += [base + start for start in starts if start + 5 <= length]
        base += length
    return [[[start + order.index(letter) for letter in "RGBCW"]] for start in pixels]


UNITS = {"TM1812": ((0, 5), 12), "TM1804": ((0,), 6), "TM1809": ((0,), 9)}


@given(
    st.sampled_from(RUNTIMES),
    st.sampled_from(sorted(UNITS)),
    st.lists(st.integers(1, 11), max_size=3),
    st.permutations("RGBCW").map("".join),
    st.data(),
)
def test_rgbcct_writes_just_its_outputs(runtime, chip, lengths, order, data):
    rig, lengths = VirtualRig(runtime), (4, *lengths)
    rig.exec(f"strip = {chip}(0, {sum(lengths)}, strands={lengths}, pixel_order='BGR')")
    offsets = five_outputs([3 * n for n in lengths], *UNITS[chip], order)
    start = data.draw(st.integers(0, len(offsets) - 1))
    count = data.draw(st.integers(0, len(offsets) - start))
    hold(rig, f"RGBCCT(strip, {order!r})", offsets, 3 * sum(lengths), start, count)


@pytest.mark.parametrize(
    ("arguments", "model"),
    [
        ("1, 11", (1, 11)),
        ("0, 4, reverse=True, group=3", (0, 4, True, 3)),
        ("2, 2, group=5", (2, 2, False, 5)),
    ],
)
def test_segments_on_both_tiers(rig, arguments, model):
    rig.exec("strip = TM1804(0, 12, pixel_order='GRB')")
    offsets = in_bytes(segment([[at] for at in range(12)], *model), "BRG")
    hold(rig, f"Segment(strip, {arguments}, pixel_order='brg')", offsets, 36)
    hold(rig, f"Segment(strip, {arguments}, pixel_order='brg')", offsets, 36, 1, 1)


@pytest.mark.parametrize("order", ["GRB", "BWRG"])
def test_remaps_on_both_tiers(rig, order):
    rig.exec(f"strip = TM1804(0, 7, pixel_order={order!r})")
    indices, size = [2, 1, 0, 5, 4, 2], 7 * len(order)
    remap, pixels = f"Remap(strip, {indices})", [[at] for at in indices]
    hold(rig, remap, in_bytes(pixels, order), size)
    hold(rig, f"Remap({remap}, range(4, 1, -1))", in_bytes(pixels[4:1:-1], order), size, 1, 2)
    pairs = in_bytes(segment(pixels, 0, 3, True, 2), order)
    hold(rig, f"Segment({remap}, 0, 3, reverse=True, group=2)", pairs, size, 1, 2)
    wall = in_bytes(grid(pixels, 3, 2, True, True, "top-right"), order)
    make = f"Matrix({remap}, 3, 2, columns=True, origin='top-right')"
    hold(rig, make, wall, size, index=lambda at: (at % 3, at // 3))


def test_a_remap_keeps_its_own_indices_and_serves_a_receiver(rig):
    rig.exec(f"""{IMPORTS}
from tm18xx.stream import DDP
strip, indices = TM1804(0, 3), [2, 0]
view = Remap(strip, indices)
indices[0] = 999
DDP(view).feed({ddp(b"abcdef")})
strip.wait()
""")
    assert rig.sent(TM1804) == [b"def\0\0\0abc"]
    assert rig.eval("(view.indices, Remap(strip, (i for i in (1, 2))).n)") == ((2, 0), 2)


@pytest.mark.parametrize(
    "make",
    ["Segment(strip, 0, 2, group=2)", "Segment(Remap(strip, b'\\0\\1\\2\\3'), 0, 2, group=2)"],
)
def test_a_group_reads_colours_and_follows_its_strip_as_a_plain_pixel_does(rig, make):
    rig.exec(f"{IMPORTS}strip = TM1804(0, 4, pixel_order='GRBW'); view = {make}")
    colours = {"0x070707": (0, 0, 0, 7), "b'abc'": (97, 98, 99, 0)}
    colours |= {"[1.5, 258, 3, 0.5]": (1, 2, 3, 127)}
    for colour, levels_read in colours.items():
        rig.exec(f"view[-1] = {colour}")
        assert rig.eval("strip[1:]") == ((0, 0, 0, 0), levels_read, levels_read)
    assert rig.fails("view[0] = 'red'").startswith("TypeError: a colour must be")
    rig.exec("strip.auto_write = True; view[0] = 1; strip.wait()")
    assert [data[:8] for data in rig.sent(TM1804)] == [b"\0\0\1\0" * 2]
    if rig.runtime == "micropython":
        rig.exec("strip.buf = bytearray(16); view[1] = 2")
        assert rig.eval("bytes(strip.buf)") == bytes(8) + b"\0\0\2\0" * 2
        assert "len(buf) must be 16" in rig.fails("strip.buf[:] = bytes(4); view[1] = 3")
    for use in ("view[0] = 1", "view[0]"):
        assert "deinitialised" in rig.fails(f"strip.deinit(); {use}")


@pytest.mark.parametrize("runtime", RUNTIMES)
def test_the_manuals_snippets_run_and_sim_draws_its_wall_as_one_picture(runtime, tmp_path, capsys):
    snippets = re.findall(r"```python\n(.*?)```", (ROOT / "docs/views.md").read_text(), re.S)
    for snippet in snippets:
        VirtualRig(runtime).exec(snippet)
    (wall,) = [snippet for snippet in snippets if "wall" in snippet]
    (tmp_path / "wall.py").write_text(wall)
    main(["sim", str(tmp_path / "wall.py"), "--seconds", "0.1", "--runtime", runtime])
    lines = capsys.readouterr().out.partition("  last picture")[0].splitlines()[-16:]
    assert lines[0].split()[1] == "s"  # the time, so no row comes before these
    ring = [[20 < (x - 7.5) ** 2 + (y - 7.5) ** 2 < 56 for x in range(16)] for y in range(16)]
    assert [[mark != "." for mark in line[11:27]] for line in lines] == ring


def test_rgbcct_on_a_tm1812_has_two_pixels_to_a_chip(rig):
    rig.exec(f"""{IMPORTS}
strip = TM1812(0, 8)
view = RGBCCT(strip)
view.blit(bytes(range(1, 21)))
view[1], view[-1:] = 0x0A0A0A, [(7, 8, 9.5, 1, 2)]
view.show()
strip.wait()
""")
    first, second = (
        (1, 2, 3, 4, 5, 10, 10, 10, 0, 0, 0, 0),
        (11, 12, 13, 14, 15, 7, 8, 9, 1, 2, 0, 0),
    )
    assert rig.sent(TM1812) == [bytes(first + second)]


def test_slices_negative_indices_iteration_and_auto_write(rig):
    rig.exec(f"""{IMPORTS}
strip = TM1804(0, 5, auto_write=True)
view = Segment(strip, 1, 2, group=2, reverse=True)
view[:] = [1, (0, 2, 0)]
view[-1] = 3
view.fill(4)
view[::-1] = range(6)
view.auto_write, view.brightness = False, 0.5
strip.wait()
""")
    assert rig.eval("(list(view), view[:1])") == ([(3, 4, 5), (0, 1, 2)], ((3, 4, 5),))
    assert [data[3::6] for data in rig.sent(TM1804)] == [bytes(2)] * 3 + [b"\0\3"]
    assert rig.eval("(strip.auto_write, strip.brightness)") == (False, 0.5)


@pytest.mark.parametrize(
    "make",
    [
        "Segment(strip, 1, 4, reverse=True, group=2, pixel_order='BWGR')",
        "Remap(strip, b'\\7\\1\\4\\2')",
    ],
)
def test_a_slice_sets_what_a_loop_does_in_one_change(rig, make):
    rig.exec(f"""{IMPORTS}
strip = TM1804(0, 10, pixel_order="GRBW")
view, colours = {make}, [0x070707, b"abc", (1.5, 258, 1, 0.5)]
strip.fill((9, 9, 9, 9))
for at in range(3):
    view[1 + at] = tuple(colours[at]) if at else colours[at]
looped = strip[:]
strip.fill((9, 9, 9, 9))
strip.auto_write = True
view[1:] = colours
strip.wait()
""")
    assert rig.eval("view[:]") == ((9,) * 4, (0, 0, 0, 7), (97, 98, 99, 0), (1, 2, 1, 127))
    assert rig.eval("strip[:] == looped") and len(rig.sent(TM1804)) == 1
    assert rig.fails("view[:1] = ['red']").startswith("TypeError: a colour must be")


def test_bools_signed_bytes_and_a_wrong_channel_do_the_same_everywhere(rig):
    rig.exec(f"""{IMPORTS}
from array import array
strip = TM1804(0, 4)
Remap(strip, [3, 2]).blit(array("b", [-1, 2, 3]))
Segment(strip, 0, 1).fill((True, False, 9))
Segment(strip, 0, 2)[True] = 5
""")
    assert rig.eval("strip[:]") == ((1, 0, 9), (0, 0, 5), (0, 0, 0), (255, 2, 3))
    assert "channel must be a number" in rig.fails("RGBCCT(strip)[0] = (1, 2, 3, 4, None)")


@pytest.mark.parametrize(
    "effect",
    ["rainbow(it, 9)", "gradient(it, 0xFF0000, 0x0000FF)", "scroll(it, 2)", "fade(it, 0.5)"],
)
@pytest.mark.parametrize("under", ["strip", "Remap(strip, [0, 9, 10, 3, 4, 8, 7, 1, 2, 5, 6])"])
def test_an_effect_does_to_a_segment_what_it_does_to_a_strip(rig, effect, under):
    rig.exec(f"""{IMPORTS}
strip, plain = TM1814(0, 12, keep_alive=False), TM1814(1, 5, keep_alive=False)
strip.fill((9, 9, 9, 9))
view = Segment({under}, 1, 5, reverse=True, group=2, pixel_order="GBRW")
for it in (view, plain):
    it.blit(bytes(range(20)))
    effects.{effect}
""")
    assert rig.eval("view[:]") == rig.eval("plain[:]")
    assert rig.eval("(strip[::11], strip[1:11:2] == strip[2:11:2])") == (((9,) * 4,) * 2, True)


@pytest.mark.parametrize(
    ("code", "error"),
    [
        ("Segment(strip, 6, 1)", "ValueError: start must be a whole number from 0 to 5 on a strip"),
        (
            "Segment(strip, 1, 3, group=2)",
            "ValueError: n must be a whole number from 1 to 2 on a strip of 6 pixels, with start=1 "
            "and group=2, not 3",
        ),
        ("Segment(strip, 0, 1, group=0)", "ValueError: group must"),
        (
            "Segment(strip, 0, 1, pixel_order='RGBW')",
            "ValueError: pixel_order must be the letters RGB in",
        ),
        ("Segment([0], 0, 1)", "TypeError: strip must be a strip, such as a TM1804, or a Segment"),
        ("Remap(strip, [0, 6])", "ValueError: indices[1] must be a whole number from 0 to 5 on a"),
        ("Remap(strip, [0, 1, -1])", "ValueError: indices[2] must be"),
        (
            "Remap(Segment(strip, 0, 2), [2])",
            "ValueError: indices[0] must be a whole number from 0",
        ),
        ("Remap(strip, [1.0])", "TypeError: indices[0] must be a whole number"),
        ("Remap(strip, [])", "ValueError: len(indices) must be 1 or more"),
        ("Remap(strip, 3)", "TypeError: indices must be whole numbers"),
        ("Remap(strip, [1])[-2]", "IndexError: an index must be from -1 to 0"),
        ("Segment(strip, 0, 2)[1.0] = 0", "TypeError: an index must be an integer or a slice"),
        ("Segment(strip, 1, 2)[2] = 0", "IndexError: an index must be from -2 to 1"),
        ("Segment(strip, 1, 2).blit(bytes(9))", "ValueError: len(buffer) must be a multiple of 3"),
        ("Segment(strip, 1, 2).blit(bytes(6), 1)", "ValueError: start must"),
        ("RGBCCT(strip, 'RGBW')", "ValueError: pixel_order must be the letters RGBCW"),
        ("RGBCCT(strip)[0] = (1, 2, 3, 4)", "ValueError: a colour must be 0xRRGGBB, (r, g, b) or"),
        ("RGBCCT(TM1804(1, 1))", "ValueError: the outputs of a strand must be 5 or more, not 3"),
        ("effects.fade(RGBCCT(strip), 1)", "TypeError: strip must"),
        ("view = Segment(strip, 0, 1); strip.deinit(); view.fill(0)", "ValueError: this strip is"),
        ("TM1804(1, 12, strands=(3, 6, 4))", "ValueError: n must be 13, the sum of the strands'"),
        ("TM1804(1, 3, strands=(3, 0))", "ValueError: the length of a strand must be"),
        ("TM1804(1, 9, strands=[1] * 9)", "ValueError: strands must be a number from 1 to 8, or"),
    ],
)
def test_mistakes_are_named(code, error):
    rig = VirtualRig("micropython")
    rig.exec(f"{IMPORTS}strip = TM1804(0, 6)")
    assert rig.fails(code).startswith(error)


@pytest.mark.parametrize("chip", [TM1812, TM1814, find_chip("TM1829")], ids=str)
@pytest.mark.parametrize("options", [{}, {"gamma": 2, "max_ma": 30}, {"dither": True}], ids=str)
def test_short_strands_are_padded_with_black(rig, chip, options):
    pixels = [tuple(range(15 * at + 9, 255, 13))[: len(chip.order)] for at in range(13)]
    rig.exec(f"strip = {chip.name}(4, 13, strands=(3, 6, 4), **{options}); strip[:] = {pixels}")
    rig.forget()
    rig.exec("strip.show(); strip.wait()")
    shape = {name: value for name, value in options.items() if name != "dither"}
    shaped = levels(pixels, channel_ma=chip.current.low if chip.current else 20, **shape)
    for pin, part in enumerate((shaped[:3], shaped[3:9], shaped[9:]), 4):
        assert rig.sent(chip, pin)[-1] == wire_bytes(chip, (part + [(0,) * 4] * 3)[:6])
    assert rig.eval("(len(strip), strip[3])") == (13, pixels[3])


def test_adafruit_led_animation_runs_on_a_segment(adafruit):  # noqa: F811
    rig = adafruit
    rig.exec(f"{IMPORTS}strip = TM1804(0, 51); view = Segment(strip, 1, 24, reverse=True, group=2)")
    for name, make in ANIMATIONS.items():
        rig.forget()
        rig.exec(f"""
            from adafruit_led_animation.grid import PixelGrid
            from adafruit_led_animation.animation.{name} import {make.split("(")[0]}
            strip.fill(0x010203)
            view.fill(0)
            animation = {make.replace("strip", "view")}
            for _ in range(8):
                animation.animate()
                time.sleep(0.003)
            strip.wait()
            """)
        sent = rig.sent(TM1804)
        assert any(any(data[3:147]) for data in sent), name
        for data in sent:
            assert data[:3] + data[147:] == b"\1\2\3" * 3
            assert all(data[at : at + 3] == data[at + 3 : at + 6] for at in range(3, 147, 6))
