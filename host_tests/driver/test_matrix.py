"""A strip as a grid."""

import pytest

from helpers.rig import VirtualRig

# The strip's index at each place of a 3 x 2 matrix, row by row from the top.
LAYOUTS = {
    "": [0, 1, 2, 5, 4, 3],
    "serpentine=False": [0, 1, 2, 3, 4, 5],
    "origin='top-right'": [2, 1, 0, 3, 4, 5],
    "origin='bottom-left'": [5, 4, 3, 0, 1, 2],
    "origin='bottom-right', serpentine=False": [5, 4, 3, 2, 1, 0],
    "columns=True": [0, 3, 4, 1, 2, 5],
    "columns=True, serpentine=False": [0, 2, 4, 1, 3, 5],
    "columns=True, origin='bottom-right'": [5, 2, 1, 4, 3, 0],
    "columns=True, origin='top-right', serpentine=False": [4, 2, 0, 5, 3, 1],
}


@pytest.mark.parametrize("bpp", [3, 4])
def test_indexing_and_blit_follow_the_wiring(rig, bpp):
    rig.exec(f"from tm18xx import Matrix; strip = TM1804(0, 7, pixel_order={'GRBW'[:bpp]!r})")
    colours = [tuple(range(at, at + bpp)) for at in range(1, 6 * bpp, bpp)]
    for options, indices in LAYOUTS.items():
        expected = (*(colours[indices.index(index)] for index in range(6)), (0,) * bpp)
        rig.exec(f"""
            matrix = Matrix(strip, 3, 2, {options})
            for at, colour in enumerate({colours}):
                matrix[at % 3, at // 3] = colour
            """)
        assert rig.eval("(strip[:], matrix[2, 1])") == (expected, colours[5]), options
        rig.exec(f"matrix.fill(0); matrix.blit(bytes(range(1, {6 * bpp + 1})))")
        assert rig.eval("strip[:]") == expected, options


@pytest.mark.parametrize("size", ["1, 4", "4, 1"])
@pytest.mark.parametrize("columns", [False, True])
def test_a_single_line(virtual, size, columns):
    virtual.exec(f"""
        from tm18xx import Matrix
        matrix = Matrix(TM1804(0, 4), {size}, columns={columns}, origin="bottom-right")
        matrix.blit(bytes(range(12)))
        """)
    assert [pixel[0] for pixel in virtual.eval("matrix.strip[:]")] == [9, 6, 3, 0]


def test_a_framebuf_is_copied(micropython):
    micropython.exec("""
        import framebuf
        from tm18xx import Matrix
        matrix = Matrix(TM1814(0, 4), 2, 2)
        colour = framebuf.FrameBuffer(bytearray(8), 2, 2, framebuf.RGB565)
        grey = framebuf.FrameBuffer(bytearray(2), 2, 2, framebuf.GS4_HMSB)
        colour.pixel(0, 1, 0xF81F)
        grey.pixel(1, 0, 5)
        """)
    black = (0, 0, 0, 0)
    assert micropython.eval("matrix.blit(grey) or matrix.strip[:2]") == (black, (0, 0, 0, 85))
    assert micropython.eval("matrix.blit(colour) or matrix.strip[1::2]") == (
        black,
        (255, 0, 255, 0),
    )


@pytest.mark.parametrize(
    ("code", "error"),
    [
        ("Matrix(strip, 4, 2)", "ValueError: height must be a whole number from 1 to 1 on a strip"),
        ("Matrix(strip, 0, 2)", "ValueError: width must"),
        ("Matrix(strip, 3, 2, origin='middle')", "ValueError: origin must be one of top-left,"),
        ("Matrix(strip, 3, 2)[3, 0]", "IndexError: [x, y] must be from [0, 0] to [2, 1]"),
        ("Matrix(strip, 3, 2)[0, -1] = 0", "IndexError"),
        ("Matrix(strip, 3, 2)[1]", "TypeError: an index must be [x, y]"),
        ("Matrix(strip, 3, 2).blit(bytes(17))", "ValueError: len(source) must be 3 x 2 x 3"),
        ("Matrix(strip, 3, 2).blit([0] * 18)", "TypeError: source must"),
    ],
)
def test_mistakes_are_named(code, error):
    rig = VirtualRig("micropython")
    rig.exec("from tm18xx import Matrix; strip = TM1804(0, 6)")
    assert rig.fails(code).startswith(error)
