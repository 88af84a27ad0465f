"""What differs from chip to chip: defaults, headers, currents, and the TM1829's commands."""

import pytest

from helpers.rig import MODES, distinct, every_mode
from tm18xx_host.twin.chain import Chain
from tm18xx_host.twin.chips import find_chip
from tm18xx_host.twin.encoder import command_bytes, is_command, wire_bytes

TM1829 = find_chip("TM1829")
WHITE = (255, 255, 255, 255)


@pytest.mark.parametrize("name", sorted({chip.name for chip in MODES}))
def test_the_defaults_are_the_chips_own(rig, name):
    chip = find_chip(name)
    rig.exec(f"strip = {name}(0, 1); strip.fill({WHITE}); strip.show(); strip.wait()")
    rig.idle(0.002)
    sent = rig.sent(chip)
    assert sent[-1] == wire_bytes(chip, [WHITE])
    assert (len(sent) > 1) == chip.needs_refresh
    channel_ma = chip.current.low if chip.current else chip.channel_ma
    assert rig.eval("strip.estimated_ma") == pytest.approx(len(chip.order) * channel_ma)
    assert rig.eval("hasattr(strip, 'current_ma')") == bool(chip.current)


@pytest.mark.parametrize("chip", [chip for chip in MODES if chip.current], ids=str)
@pytest.mark.parametrize("strands", [1, 2])
def test_currents_reach_the_chips_and_count_for_the_limit(rig, chip, strands):
    order, current = "BRGW"[: len(chip.order)], chip.current
    asked = (current.high, current.low + 3.2, current.low, current.high)[: len(order)]
    rig.exec(f"""
        strip = {chip.name}(0, 4, strands={strands}, pixel_order={order!r}, max_ma=60)
        strip.current_ma = {asked}
        strip.fill({WHITE})
        strip.show()
        strip.wait()
        """)
    rounded = [current.ma(current.code(ma)) for ma in asked]
    assert rig.eval("strip.current_ma") == pytest.approx(rounded)
    draw = 0
    for pin in range(strands):
        chain = Chain(chip, 4 // strands)
        for frame in rig.frames(chip, pin):
            chain.hear(frame)
        assert set(chain.currents_ma) == {tuple(rounded["RGBW".index(c)] for c in order)}
        latch = chain.latches[-1]
        draw += sum(v * ma for v, ma in zip(latch.outputs, latch.currents_ma * 4, strict=False))
    assert 55 < draw / 255 <= 60


@every_mode
def test_dither_inverted_and_strands_together(rig, chip):
    options = f"khz={chip.khz}, strands=2, inverted=True, dither=True"
    rig.exec(f"strip = {chip.name}(0, 2, {options}); strip[1] = (1, 2, 3, 4)")
    rig.forget()
    rig.exec("strip.show(); strip.wait()")
    assert rig.sent(chip.inverted(), 1)[-1] == wire_bytes(chip, [(1, 2, 3, 4)])


@pytest.mark.parametrize("order", ["RGB", "BRG", "GWBR"])
@pytest.mark.parametrize("options", ["", "strands=2", "gamma=0.5", "dither=True, strands=2"])
def test_no_tm1829_pixel_looks_like_a_command(rig, order, options):
    pixels = [WHITE[: len(order)], (255, 0, 255, 0)[: len(order)]] * 4
    rig.exec(f"strip = TM1829(0, 8, pixel_order={order!r}, current_ma=41, {options})")
    rig.exec(f"strip[:] = {pixels}")
    rig.exec("for _ in range(3): strip.show()\nstrip.wait()")
    strands = 2 if "strands" in options else 1
    for pin in range(strands):
        expected = wire_bytes(TM1829, pixels[: 8 // strands], order=order)
        assert rig.sent(TM1829, pin)[-3:] == [expected] * 3
        assert 254 in expected
    assert rig.eval("strip[0]") == pixels[0]


def kinds(rig):
    return "".join("pc"[is_command(frame.data, TM1829)] for frame in rig.frames(TM1829))


def test_tm1829_commands_come_first_after_a_change_and_again_in_time(rig):
    rig.exec("strip = TM1829(0, 2, current_ma=(10, 25, 41)); strip.show(); strip.show()")
    rig.exec("strip.brightness = 0.5; strip.show(); strip.current_ma = 20; strip.show()")
    rig.exec("strip.show(); time.sleep(1); strip.show(); strip.show(); strip.wait()")
    assert kinds(rig) == "cpppcppcpp"
    commands = distinct([f.data for f in rig.frames(TM1829) if is_command(f.data, TM1829)])
    assert commands == [command_bytes(TM1829, 2, current_ma=ma) for ma in ((10, 25, 41), 20)]


def test_under_keep_alive_a_tm1829_repeats_the_picture_and_not_the_commands(rig):
    rig.exec("strip = TM1829(0, 2, keep_alive=True); strip.wait(); strip.current_ma = 41")
    rig.exec("strip.show(); strip.wait(); time.sleep(0.002)")
    assert "".join(distinct(kinds(rig))) == "cpcp"


@pytest.mark.parametrize(
    ("name", "khz", "reset_us"), [("TM1803", 400, 200), ("TM1803", 800, 200), ("TM1829", 800, 500)]
)
def test_a_reset_that_its_sheet_leaves_in_doubt_is_sent_long(rig, name, khz, reset_us):
    rig.exec(f"strip = {name}(0, 1, khz={khz}); strip.show(); strip.show(); strip.wait()")
    first, second = rig.frames(find_chip(name, khz))[-2:]
    assert second.start - first.end > 1000 * reset_us


def test_a_pixel_order_of_none_is_the_chips_own(rig):
    orders = "TM1814(0, 1, pixel_order=None).byteorder, TM1804(1, 1, pixel_order=None).byteorder"
    assert rig.eval(f"({orders})") == ("WRGB", "RGB")
