"""The lights stay right while the program sleeps, is interrupted, or is reset."""

import gc
import sys
from collections import Counter

import pytest

from helpers.rig import TM1804, TM1814, VirtualRig, clean_frames, distinct, firmware_pico
from tm18xx_host.paths import LIB
from tm18xx_host.pico.firmware import BoardError
from tm18xx_host.twin.chain import Chain
from tm18xx_host.twin.chips import MS
from tm18xx_host.twin.decoder import decode
from tm18xx_host.twin.encoder import wire_bytes

COLOUR = (1, 2, 3, 4)
MASK = {
    "micropython": (
        "from machine import disable_irq, enable_irq",
        "disable_irq()",
        "enable_irq(state)",
    ),
    "circuitpython": (
        "from microcontroller import disable_interrupts, enable_interrupts",
        "disable_interrupts()",
        "enable_interrupts()",
    ),
}


@pytest.mark.parametrize("colour", [COLOUR, (0, 0, 0, 0)])
def test_a_tm1814_holds_while_the_program_sleeps_computes_or_has_ended(rig, colour):
    rig.exec(f"""
        strip = TM1814(0, 1)
        strip.fill({colour})
        strip.show()
        time.sleep(0.05)
        for i in range(4000):
            total = i * i
        """)
    rig.idle(0.5)
    chain = Chain(TM1814, 1, rig.trace().start)
    for frame in rig.frames(TM1814):  # which allows no idle stretch over 20 ms
        chain.hear(frame)
    chain.idle_until(rig.silicon.now)
    assert rig.silicon.now - chain.latches[-1].time < MS
    assert not any(latch.own_pattern for latch in chain.latches)
    assert chain.latches[-1].outputs == wire_bytes(TM1814, [colour])[8:]


def test_masked_interrupts_cut_no_frame(rig):
    imports, mask, unmask = MASK[rig.runtime]
    # A busy loop of 100 ms or more: sleeping needs interrupts.
    rig.exec(f"""
        {imports}
        repeats, single = TM1814(0, 20), TM1804(1, 300)
        for strip in (repeats, single):
            strip.fill({COLOUR})
            strip.show()
        state = {mask}
        for _ in range(22_000):
            pass
        {unmask}
        time.sleep(0.005)
        """)
    assert rig.sent(TM1804, 1) == [wire_bytes(TM1804, [COLOUR] * 300)]
    frames = list(decode(rig.trace(), TM1814))[:-1]
    assert all(frame.bits == 22 * 32 and frame.periods.within(TM1814.bit) for frame in frames)
    assert frames[-1].data == wire_bytes(TM1814, [COLOUR] * 20)
    longest = max(frame.gap for frame in frames)
    assert frames[-1].end - frames[0].start > 100 * MS
    assert longest < MS if rig.runtime == "micropython" else longest > 90 * MS


def test_a_1_khz_timer_stretches_no_frame(micropython):
    micropython.exec(f"""
        from machine import Timer
        ticks = []
        timer = Timer(freq=1000, callback=lambda timer: ticks.append(0))
        strip = TM1804(0, 300)
        strip.fill({COLOUR})
        strip.show()
        strip.show()
        strip.wait()
        timer.deinit()
        """)
    assert micropython.eval("len(ticks)") >= 18
    assert micropython.sent(TM1804) == [wire_bytes(TM1804, [COLOUR] * 300)] * 2


def test_the_output_outlives_the_last_reference(rig):
    rig.exec("""
        def light():
            strip = TM1814(0, 8, brightness=0.999)
            strip.fill((2, 3, 4, 5))
            strip.show()
            strip.wait()
        light()
        """)
    rig.forget()
    gc.collect()  # the driver tier's objects are the host's
    rig.exec("""
        gc.collect()
        junk = [bytearray(b"\\xa5" * size) for size in (4, 16, 64, 80) * 100]
        gc.collect()
        time.sleep(0.005)
        """)
    assert set(rig.sent(TM1814)) == {wire_bytes(TM1814, [COLOUR] * 8)}
    assert rig.silicon.now - rig.frames(TM1814)[-1].end < 2 * MS


def interrupt_at(count, action):
    """Raise KeyboardInterrupt at the driver's `count`th line. False if `action` ends first.

    A line in a loop counts only the first few times.
    """
    left, visits = [count], Counter()

    def tracer(frame, event, arg):
        if not frame.f_code.co_filename.startswith(str(LIB)):
            return None
        place = (frame.f_code, frame.f_lineno)
        visits[place] += event == "line"
        if event == "line" and visits[place] <= 3:
            left[0] -= 1
            if left[0] == 0:
                raise KeyboardInterrupt
        return tracer

    before = sys.gettrace()
    sys.settrace(tracer)
    try:
        next(action() for _ in range(1))  # in a generator, as VirtualPico.exec explains
    except KeyboardInterrupt:
        return True
    finally:
        sys.settrace(before)
    return False


@pytest.mark.parametrize("chip", [TM1804, TM1814], ids=str)
def test_ctrl_c_at_every_line_of_show(virtual, chip):
    virtual.exec(f"strip = {chip.name}(0, 12)")
    strip, line = virtual.pico.globals["strip"], 1
    while True:
        for level in (1, 2):
            strip.fill((level,) * 4)
            strip.show()
        strip.fill((3,) * 4)
        if not interrupt_at(line, strip.show):
            break
        strip.fill((4,) * 4)
        strip.show()
        strip.wait()
        shown = [set(data[chip.header :]) for data in virtual.sent(chip)]
        assert all(len(levels) == 1 for levels in shown)
        assert [levels for levels in distinct(shown) if levels != {3}][-3:] == [{1}, {2}, {4}]
        virtual.forget()
        line += 1
    assert line > 20


@pytest.mark.parametrize("chip", [TM1804, TM1814], ids=str)
def test_ctrl_c_anywhere_in_the_constructor_leaves_nothing_claimed(virtual, chip):
    virtual.exec(f"{chip.name}(0, 1).deinit()")
    make, sdk = virtual.pico.globals[chip.name], virtual.pico.sdk
    made, line = [], 1
    while interrupt_at(line, lambda: made.append(make(0, 1))):
        assert (sdk.channels, sum(sdk.used_words)) == (set(), 0), line
        assert len(sdk.machines) <= 1
        line += 1
    virtual.forget()
    made[0].fill(COLOUR)
    made[0].show()
    made[0].wait()
    assert line > 100
    assert virtual.sent(chip)[-1] == wire_bytes(chip, [COLOUR])


@pytest.mark.parametrize("chip", [TM1804, TM1814], ids=str)
def test_after_ctrl_c_anywhere_in_deinit_a_second_one_frees_everything(virtual, chip):
    sdk, line, interrupted = virtual.pico.sdk, 0, True
    while interrupted:
        line += 1
        virtual.exec(f"strip = {chip.name}(0, 1)")
        interrupted = interrupt_at(line, virtual.pico.globals["strip"].deinit)
        virtual.exec("strip.deinit()", seconds=0.01)
        assert (sdk.channels, sum(sdk.used_words)) == (set(), 0), line
    assert line > 50


FOR_EVER = f"""
for pin, chip in enumerate((TM1814, TM1804)):
    strips.append(chip(pin, 20))
while True:
    for strip in strips:
        strip.fill({COLOUR})
        strip.show()
"""


def test_real_ctrl_c_at_any_moment(firmware):
    pico = firmware.pico
    firmware.exec("from tm18xx._transport import live")
    for turn in range(20):
        firmware.exec("strips = []")
        pico.start(FOR_EVER)
        pico.run(0.0031 * turn)
        pico.send(b"\x03")
        with pytest.raises(BoardError, match="KeyboardInterrupt"):
            pico.finish()
        assert firmware.eval("len(live) - len(strips)") == 0
        firmware.exec("for strip in strips: strip.deinit()")
        firmware.forget()
    firmware.exec(f"with TM1814(0, 1) as strip: strip.fill({COLOUR}); strip.show()")
    assert wire_bytes(TM1814, [COLOUR]) in firmware.sent(TM1814)


def test_a_real_ctrl_c_in_a_constructor_leaves_the_pin_free(firmware):
    pico = firmware.pico
    firmware.exec("from tm18xx._transport import live")
    for turn in range(150):
        pico.start("while True: TM1804(0, 1, replace=True)")
        pico.run(0.004 + 0.000071 * turn)
        pico.send(b"\x03")
        with pytest.raises(BoardError, match="KeyboardInterrupt"):
            pico.finish()
        firmware.exec("while live: live[0].close()")
    assert firmware.eval("len(TM1804(0, 1))") == 1


@pytest.mark.firmware
def test_no_ctrl_c_is_lost_during_the_import():
    pico = firmware_pico("micropython")
    for turn in range(35):
        pico.soft_reset()
        pico.start("import time, tm18xx; time.sleep(1)")
        pico.run(0.0053 * turn)
        pico.send(b"\x03")
        with pytest.raises(BoardError, match="KeyboardInterrupt"):
            pico.finish()


def resets_mid_frame(rig, turns):
    for turn in range(turns):
        # Chips and pins swap, so that what was left behind meets another program.
        chips = (TM1814, TM1804) if turn % 2 else (TM1804, TM1814)
        colour = (turn, 2, 3, 4)
        start = rig.silicon.now
        rig.exec(f"strips = [{chips[0].name}(0, 40), {chips[1].name}(1, 40, keep_alive=True)]")
        rig.exec(f"""
            for strip in strips:
                strip.fill({colour})
                strip.show()
                strip.wait()
                strip.show()
            """)
        for pin, chip in enumerate(chips):
            # A cut frame may be left on the line: the first whole reset ends it.
            frames = [f for f in decode(rig.trace(pin).since(start), chip) if f.bits > 1]
            sent = [f.data for f in clean_frames(rig.trace(pin).since(frames[0].start - 3e4), chip)]
            assert set(sent) - {wire_bytes(chip, [(0,) * 4] * 40)} == {
                wire_bytes(chip, [colour] * 40)
            }
        rig.idle(0.00013 * turn)
        rig.soft_reset()
        rig.forget()


def test_a_soft_reset_mid_frame_twenty_times(rig):
    resets_mid_frame(rig, 20)


def test_dma_left_running_by_older_firmware_is_stopped():
    resets_mid_frame(VirtualRig("micropython", version=(1, 25, 0)), 4)


def test_the_end_of_code_py_does_not_cut_the_last_frame(circuitpython):
    circuitpython.exec(f"""
        strips = [TM1814(0, 300), TM1804(1, 900)]
        for strip in strips:
            strip.fill({COLOUR})
            strip.show()
        """)
    circuitpython.soft_reset()
    assert circuitpython.sent(TM1814)[-1] == wire_bytes(TM1814, [COLOUR] * 300)
    assert circuitpython.sent(TM1804, 1) == [wire_bytes(TM1804, [COLOUR] * 900)]
