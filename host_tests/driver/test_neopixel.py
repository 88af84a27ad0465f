"""Programs for both `neopixel`s: their habits, and their surface beside ours."""

import ast
import re
from importlib.util import find_spec
from pathlib import Path

import pytest

from helpers.rig import ROOT, TM1804, TM1809, VirtualRig

MIGRATING = (ROOT / "docs/migrating.md").read_text()
# Of micropython-lib's neopixel. The firmware tier holds this against the real one.
MICROPYTHONS = {"ORDER", "bpp", "buf", "fill", "n", "pin", "timing", "write"}
MICROPYTHONS_ARGUMENTS = {"bpp", "timing"}


def test_any_buffer_serves_as_a_colour(micropython):
    micropython.exec("from array import array; strip = TM1809(0, 3)")
    for colour in ("b'abc'", "bytearray(b'abc')", "memoryview(b'zabc')[1:]", "array('B', b'abc')"):
        micropython.exec(f"strip.fill(0); strip[0] = {colour}; strip[1:2] = [{colour}]")
        assert micropython.eval("strip[:]") == ((97, 98, 99),) * 2 + ((0, 0, 0),)
        micropython.exec(f"strip.fill({colour})")
        assert micropython.eval("strip[2]") == (97, 98, 99)
    assert "3 or 4 numbers long" in micropython.fails("strip[0] = b'ab'")


@pytest.mark.parametrize(
    ("new", "shared"),
    [("mine", True), ("memoryview(wide)[1:16]", True), ("bytes(mine)", False)],
)
def test_a_new_buf_is_the_pixels_from_then_on(micropython, new, shared):
    micropython.exec(f"""
        mine, wide = bytearray([9] * 15), bytearray([9] * 17)
        strip = TM1804(0, 5)
        strip.buf = given = {new}
        strip[1] = (255, 0, 0)
        strip.write()
        strip.fill((1, 2, 3))
        strip.blit(b"abc", 4)
        strip.write()
        strip.wait()
        """)
    assert micropython.sent(TM1804) == [b"\t\t\t\xff\0\0" + b"\t" * 9, b"\1\2\3" * 4 + b"abc"]
    assert micropython.eval("bytes(given[:3])") == (b"\1\2\3" if shared else b"\t\t\t")
    assert micropython.eval("(wide[0], wide[16])") == (9, 9)


def test_a_buf_that_does_not_fit_is_refused(micropython):
    micropython.exec("from array import array; strip = TM1804(0, 2)")
    for wrong in ("bytearray(5)", "array('H', range(6))"):
        assert re.match(
            r"ValueError: buf must be 6 bytes.*blit", micropython.fails(f"strip.buf = {wrong}")
        )
    assert micropython.fails("strip.buf = [0] * 6").startswith("TypeError: buf must")


def test_order_reads_as_there_and_a_change_names_the_remedy(micropython):
    micropython.exec("strip = TM1804(0, 1, pixel_order='GRB'); strip.ORDER = (1, 0, 2, 3)")
    assert micropython.eval("strip.ORDER") == (1, 0, 2, 3)
    assert "pass pixel_order='BRG'" in micropython.fails("strip.ORDER = (1, 2, 0, 3)")
    micropython.exec("class Swapped(TM1804):\n ORDER = (1, 0, 2, 3)")
    assert "pass pixel_order='GRB'" in micropython.fails("Swapped(1, 1)")
    assert micropython.eval("len(Swapped(1, 1, pixel_order='GRB'))") == 1


def test_a_subclass_may_keep_its_own_n_and_pin(rig):
    rig.exec("""
        class Ring(TM1809):
            def __init__(self, gpio, n):
                self.pin = gpio
                super().__init__(gpio, n + 1)
                self.n, self._buf, self._output = n, None, None
        ring = Ring(0, 2)
        ring.fill((1, 2, 3))
        ring.write()
        ring.wait()
        """)
    assert rig.eval("(ring.n, len(ring))") == (2, 3)
    assert rig.sent(TM1809) == [b"\1\2\3" * 3]


def differences(title):
    """The names in the first column of a section's table."""
    section = MIGRATING.split(f"## {title}\n")[1].split("\n## ")[0]
    return set(re.findall(r"\w+", " ".join(re.findall(r"^\| (`.*?) \|", section, re.M))))


def missing(rig, names, arguments):
    rig.exec("strip = TM1809(0, 1)")
    lacking = {name for name in names if not rig.eval(f"hasattr(strip, {name!r})")}
    known = re.findall(r"\w+", rig.fails("TM1809(1, 1, nonsense=1)"))
    return lacking | set(arguments) - set(known)


def test_all_that_micropythons_neopixel_has_is_here_or_in_the_manual():
    lacking = missing(VirtualRig("micropython"), MICROPYTHONS, MICROPYTHONS_ARGUMENTS)
    assert lacking == {"bpp"}
    assert lacking <= differences("From MicroPython's `neopixel`")


def test_the_same_steps_give_the_same_buf_as_the_real_neopixel(micropython):
    if not micropython.real:
        pytest.skip("neopixel is part of the firmware")
    micropython.exec("""
        import machine, neopixel
        theirs = neopixel.NeoPixel(machine.Pin(20), 4, bpp=4)
        ours = TM1809(machine.Pin(0), 4, pixel_order="GRBW")
        def use(np):
            np.fill([1, 2, 3, 4])
            np[-1] = b"abcd"
            np[1] = np[3]
            np.buf[0] = 77
            np.buf = np.buf[4:] + np.buf[:4]
            np[0] = (300, 5, 6, 7)
            return bytes(np.buf), np[2], len(np), np.n, np.bpp, np.ORDER
        """)
    assert micropython.eval("use(ours)") == micropython.eval("use(theirs)")
    assert {name for name in micropython.eval("dir(theirs)") if name[0] != "_"} == MICROPYTHONS


def test_all_that_adafruits_neopixel_has_is_here_or_in_the_manual():
    module = ast.parse(Path(find_spec("neopixel").origin).read_text())
    (theirs,) = (node for node in module.body if isinstance(node, ast.ClassDef))
    methods = {node.name: node for node in theirs.body if isinstance(node, ast.FunctionDef)}
    names = {*methods, *re.findall(r"self\.([a-z]\w*) =", ast.unparse(theirs))}
    arguments = [argument.arg for argument in methods["__init__"].args.kwonlyargs]
    constants = {node.targets[0].id for node in module.body if isinstance(node, ast.Assign)}
    lacking = missing(VirtualRig("circuitpython"), names, arguments)
    assert lacking == {"bpp"}
    listed = differences("From Adafruit's `neopixel`")
    assert lacking | {name for name in constants if name.isupper()} | {"repr"} <= listed
