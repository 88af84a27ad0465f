"""Real firmware with a full heap, in which each allocation fails in turn."""

import pytest

from driver.test_failures import LIGHT, last_frame
from driver.test_resources import how_many, works
from helpers.rig import TM1804
from tm18xx_host.twin.chips import find_chip

# With the collector off, garbage stays. So as `sweep` leaves one more block free each time, the
# failure moves from each allocation to the next.
STARVE = """
    from tm18xx._transport import live
    def hog(size):
        kept = None
        while size:
            try:
                kept = (kept, bytes(size))
            except MemoryError:
                size //= 4
        try:
            while True:
                kept = (kept,)
        except MemoryError:
            return kept
    def starved(work, blocks):
        gc.disable()
        try:
            room = [None] * (4 * blocks + 4)
            rest = hog(65536)
            room.clear()  # which gives back all but a block at once
            work()
            return True
        except MemoryError:
            return False
        finally:
            rest = None
            gc.enable()
            gc.collect()
    def sweep(work, check, stride=1):
        blocks = 0
        while not starved(work, blocks):
            assert check() and blocks < 1000, blocks
            blocks += stride
        return blocks
"""


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("TM1804", ""),
        ("TM1814", "dither=True, strands=2, gamma=2, max_ma=50, auto_white=True"),
        ("TM1829", "current_ma=20, max_ma=50, pixel_order='RGBW'"),
    ],
)
def test_deinit_sends_black_with_no_ram_at_all(firmware, name, options):
    rig, chip = firmware, find_chip(name)
    rig.exec(STARVE)
    rig.exec(f"strip = {name}(0, 4, {options}); {LIGHT}; strip.brightness = 0.5")
    assert rig.eval("(starved(lambda: strip.__exit__(None, None, None), 0), len(live))") == (
        True,
        0,
    )
    assert not any(last_frame(rig, chip)[chip.header :])


def test_deinit_frees_everything_with_no_ram_to_follow_a_new_clock(firmware):
    firmware.exec(STARVE)
    firmware.exec(f"strip = TM1804(0, 4); {LIGHT}; end = strip.deinit")
    firmware.set_clock(133_000_000)
    assert firmware.eval("(starved(end, 0), len(live))") == (True, 0)


def test_a_constructor_without_ram_leaves_nothing_claimed(firmware):
    rig = firmware
    rig.soft_reset()  # the room must be in one piece
    rig.exec(STARVE + "\n    TM1814(0, 1).deinit(); gc.collect()")
    blocks = rig.exec("print(sweep(lambda: TM1814(0, 1), lambda: not live))", seconds=120)
    assert int(blocks) > 100
    rig.exec("live[0].close()")
    rig.forget()
    assert how_many(rig, "TM1814(pin, 1)")[0] == (6 if rig.runtime == "micropython" else 8)
    rig.exec("strip = strips[0]")
    assert works(rig)


@pytest.mark.parametrize("options", ["", "hdr=True"])
def test_a_setter_without_ram_keeps_the_old_value(firmware, options):
    rig, chip = firmware, TM1804
    rig.soft_reset()
    rig.exec(STARVE)
    rig.exec("with TM1804(0, 1) as strip: strip.gamma = 2\ngc.collect()")  # loads the code for it
    rig.forget()
    rig.exec(f"strip = TM1804(0, 1, max_ma=9, {options}); {LIGHT}")
    before = last_frame(rig, chip)
    rig.exec("""
        def change():
            strip.correction = 0.1
        def is_as_it_was():
            strip.show()
            return strip.correction == 1
        """)
    blocks = rig.exec("print(sweep(change, is_as_it_was, 3)); strip.wait()", seconds=120)
    assert int(blocks) > 30
    assert set(rig.sent(chip)) == {before}
    rig.exec("strip.show(); strip.wait()")
    assert last_frame(rig, chip) != before


@pytest.mark.parametrize(
    "options", ["gamma=2, max_ma=50", "hdr=True, max_ma=50, correction=(1, 0.9, 0.8, 0.7)"]
)
def test_a_step_of_a_fade_allocates_nothing(micropython, options):
    if not micropython.real:
        pytest.skip("only real firmware has a heap to lock")
    micropython.exec(f"""
        import micropython
        strip = TM1814(0, 4, current_ma=30, strands=2, {options})
        strip.fill(0xFFFEFD)
        strip.brightness = 0.9
        def fade(steps, view):
            micropython.heap_lock()
            try:
                for step in steps:
                    strip.brightness = step
                    strip.blit(view)
                    strip.show()
            finally:
                micropython.heap_unlock()
        strip.blit(memoryview(bytearray(4)))
        fade([0.8, 1, 0, 0.013], memoryview(bytearray(4)))
        """)
    assert micropython.eval("strip.brightness") == pytest.approx(0.013)
