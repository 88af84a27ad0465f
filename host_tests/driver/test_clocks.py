"""Any system clock, and timings of one's own."""

from dataclasses import replace

import pytest

from helpers.rig import MODES, TM1804, TM1809, TM1814, USUAL, every_mode
from tm18xx_host.twin.chips import US, Window, find_chip
from tm18xx_host.twin.encoder import wire_bytes

PIXEL = (0x55, 0x0F, 0xC3, 0x01)
SHOW = f"strip.fill({PIXEL}); strip.show(); strip.show(); strip.wait()"


def last_frames_are_right(rig, chip):
    assert rig.sent(chip)[-2:] == [wire_bytes(chip, [PIXEL])] * 2


@every_mode
def test_every_whole_megahertz_from_48_to_250(virtual, chip):
    virtual.exec(f"strip = {chip.name}(0, 1, khz={chip.khz}, keep_alive=False)")
    virtual.exec("""
        from tm18xx._runtime import transport
        from tm18xx._strip import parts_of
        for mhz in range(48, 251):  # or it raises
            transport.divider_q8(parts_of(strip)[1].transport().waveform.rate, mhz * 10**6)
        """)
    for mhz in range(48, 251, 1 if chip in USUAL else 13):
        virtual.set_clock(mhz * 10**6)
        virtual.forget()
        virtual.exec(SHOW)
        last_frames_are_right(virtual, chip)


@pytest.mark.parametrize("chip", [MODES[2], MODES[1], TM1814], ids=str)
def test_a_clock_that_changes_after_construction(rig, chip):
    rig.set_clock(133_000_000)
    rig.exec(f"strip = {chip.name}(0, 1, khz={chip.khz})")
    for hz in (48_000_000, 250_000_000, 51_000_000):
        rig.set_clock(hz)
        assert rig.silicon.hz == hz
        rig.exec("strip.show(); strip.wait()")
        rig.forget()
        rig.exec(SHOW)
        last_frames_are_right(rig, chip)


def test_a_clock_that_cannot_meet_the_windows_is_refused(rig):
    rig.exec("strip = TM1804(0, 1)")
    rig.set_clock(20_000_000)
    for code in ("strip.show()", "TM1804(1, 1)"):
        assert "clock of 20000000 Hz: use 48 to 250 MHz" in rig.fails(code)
    rig.exec("strip.deinit()")
    assert rig.sent(TM1804) == []
    rig.set_clock(125_000_000)
    rig.exec(f"strip = TM1804(0, 1); {SHOW}")
    last_frames_are_right(rig, TM1804)


@pytest.mark.parametrize("khz", [800, 400])
@pytest.mark.parametrize("mhz", [48, 125, 150])
def test_the_presets_for_tm1809_rev01_meet_its_high_and_its_low_times(rig, khz, mhz):
    chip = find_chip("TM1809-REV01", khz)
    rig.set_clock(mhz * 10**6)
    rig.exec(f"""
        from tm18xx import Timing
        strip = TM1809(0, 1, timing=Timing.TM1809_REV01_{khz})
        {SHOW}
        """)
    last_frames_are_right(rig, chip)
    edges = rig.trace().since(rig.frames(chip)[-1].start - 1).edges
    for rise, fall, next_rise in zip(edges[::2], edges[1::2], edges[2::2], strict=False):
        assert next_rise - fall in (chip.one if fall - rise in chip.zero else chip.zero)


@pytest.mark.parametrize("strands", [1, 2])
def test_a_timing_of_ones_own(rig, strands):
    rig.exec(f"""
        from tm18xx import Timing
        timing = Timing(300, (880, 920), bit_ns=1400, reset_us=500)
        strip = TM1809(0, {strands}, timing=timing, strands={strands})
        {SHOW}
        """)
    own = {"zero": Window(275, 325), "one": Window(880, 920), "bit": Window.around(1400)}
    last_frames_are_right(rig, replace(TM1809, reset=Window(500 * US), **own))


def test_a_timing_that_is_senseless_or_that_pio_cannot_make_is_refused(rig):
    rig.exec("from tm18xx import Timing")
    for timing, named in (
        ("Timing(800, 400)", "one_ns must"),
        ("Timing(400, 1300)", "one_ns must"),
        ("Timing((400, 300), 800)", "zero_ns must"),
        ("Timing(400, 800, reset_us=0)", "reset_us must"),
        ("Timing((401, 403), 800)", "PIO cannot make this timing"),
        ("Timing(400, (1240, 1250))", "PIO cannot make this timing"),
    ):
        assert named in rig.fails(f"TM1804(0, 1, timing={timing})")
