"""How a pixel buffer behaves. The firmware tier holds these against CircuitPython's native one."""

BLACK = (0, 0, 0)

# On an RGB strip and an RGBW strip of 3 pixels: statements, then an expression and its value.
CASES = [
    ("rgb[0] = 0x010203", "rgb[0]", (1, 2, 3)),
    ("rgb[-1] = [4, 5, 6]", "rgb[2], rgb[-1], rgb[-3]", ((4, 5, 6), (4, 5, 6), BLACK)),
    ("rgb[0] = 0xFF010203", "rgb[0]", (1, 2, 3)),
    ("rgb[0] = -1", "rgb[0]", (255, 255, 255)),
    ("rgb[0] = 258.9", "rgb[0]", (0, 1, 2)),
    ("rgb[0] = (256, 257, -1)", "rgb[0]", (0, 1, 255)),
    ("rgb[0] = (1.9, 2, 3.2)", "rgb[0]", (1, 2, 3)),
    ("rgbw[0] = [1, 258.5, 3.9, 4]", "rgbw[0]", (1, 2, 3, 4)),
    ("rgb[0] = (1, 2, 3, 4)", "rgb[0]", (1, 2, 3)),
    ("rgbw[0] = 0x070707", "rgbw[0]", (0, 0, 0, 7)),
    ("rgbw[0] = (7, 263, 7)", "rgbw[0]", (0, 0, 0, 7)),
    ("rgbw[0] = (7.0, 7, 7)", "rgbw[0]", (0, 0, 0, 7)),
    ("rgbw[0] = (7, 7, 7, 0)", "rgbw[0]", (7, 7, 7, 0)),
    ("rgbw[0] = (9, 9, 9, 9); rgbw[0] = (1, 2, 3)", "rgbw[0]", (1, 2, 3, 0)),
    ("rgbw[0] = (1, 2, 3, 0.5)", "rgbw[0]", (1, 2, 3, 127)),
    ("rgbw.fill(0x101010)", "list(rgbw)", [(0, 0, 0, 16)] * 3),
    ("rgb.fill((1.5, 2, 3))", "rgb[:]", ((1, 2, 3),) * 3),
    ("rgb[::2] = [1, (0, 2, 0)]", "rgb[:]", ((0, 0, 1), BLACK, (0, 2, 0))),
    ("rgb[::-1] = (1, 2, 3)", "rgb[1::-1]", ((0, 0, 2), (0, 0, 3))),
    ("rgb[1:] = range(6)", "rgb[1:99]", ((0, 1, 2), (3, 4, 5))),
    ("rgbw[:1] = bytes((1, 2, 3, 4))", "rgbw[0], rgbw[2:1]", ((1, 2, 3, 4), ())),
    ("rgb.brightness = 0.5; rgb[0] = (255, 9, 1)", "rgb[0], rgb.brightness", ((255, 9, 1), 0.5)),
    ("rgb.brightness = 7; rgbw.brightness = -1", "rgb.brightness, rgbw.brightness", (1.0, 0.0)),
    ("rgb.blit(b'\\1\\2\\3\\4\\5\\6', 1)", "rgb[:]", (BLACK, (1, 2, 3), (4, 5, 6))),
    ("rgbw.blit(memoryview(bytes(range(9)))[5:], start=2)", "rgbw[2]", (5, 6, 7, 8)),
    ("rgb.blit(__import__('array').array('B', range(9)))", "rgb[2]", (6, 7, 8)),
    ("rgb.blit(b'', 3)", "len(rgb), rgb.n, rgb.bpp, rgbw.bpp", (3, 3, 3, 4)),
    ("pass", "rgb.byteorder, rgbw.byteorder, rgb.auto_write", ("GRB", "WRGB", False)),
]

ERRORS = [
    ("rgb[3]", "IndexError"),
    ("rgb[-4]", "IndexError"),
    ("rgb[3] = 0", "IndexError"),
    ("rgb[-4] = (1, 2, 3)", "IndexError"),
    ("rgb[1.0] = 0", "TypeError"),
    ("rgb[0] = (1, 2)", "ValueError"),
    ("rgb[0] = (1, 2, 3, 4, 5)", "ValueError"),
    ("rgb[0] = 'red'", "TypeError"),
    ("rgb[0] = (1, None, 3)", "TypeError"),
    ("rgb.fill(None)", "TypeError"),
    ("rgb[:] = [1, 2]", "ValueError"),
    ("rgb.blit(bytes(4))", "ValueError"),
    ("rgb.blit(bytes(12))", "ValueError"),
    ("rgb.blit(bytes(6), 2)", "ValueError"),
    ("rgb.blit(bytes(3), -1)", "ValueError"),
    ("rgb.blit([1, 2, 3])", "TypeError"),
]


def script():
    """Prints one line for each case, then one for each error."""
    lines = ["rgb, rgbw = TM1804(0, 3, pixel_order='grb'), TM1814(1, 3, keep_alive=False)"]
    clear = "rgb.fill(0); rgbw.fill(0)"
    for statements, expression, _ in CASES:
        lines.append(f"{clear}; {statements}; print(repr(({expression})))")
    for statement, _ in ERRORS:
        lines += [clear, "try:", f"    {statement}", "except Exception as error:"]
        lines.append("    print(type(error).__name__, sum(map(sum, rgb)))")
    return "\n".join(lines)


EXPECTED = [repr(value) for _, _, value in CASES] + [f"{name} 0" for _, name in ERRORS]
