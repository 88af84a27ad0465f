"""A failure leaves things as they were: with a Ctrl-C at each line, and with no RAM."""

from itertools import count

import pytest

from driver.test_resources import OTHER, machines, works
from helpers.rig import RUNTIMES, TM1804, TM1814, VirtualRig
from tm18xx_host.paths import LIB
from tm18xx_host.twin.chain import Chain
from tm18xx_host.twin.chips import find_chip
from tm18xx_host.twin.decoder import decode

every_runtime = pytest.mark.parametrize("runtime", RUNTIMES)
LIGHT = "strip.fill(0xFFFEFD); strip.show(); strip.wait()"


def cut_short(rig, code, line, error=KeyboardInterrupt):
    """Run `code`, and raise as the driver comes to its `line`th new line.

    Returns the name of the function that it was in, or None if there are fewer lines.
    """
    seen = {}

    def on_line(frame, event, arg):
        if event == "line":
            seen[frame.f_code, frame.f_lineno] = frame.f_code.co_name
            if len(seen) > line:
                raise error
        return on_line

    rig.pico._on_call = lambda frame, *_: (
        on_line if frame.f_code.co_filename.startswith(str(LIB)) else None
    )
    try:
        rig.pico.exec(code)
    except error:
        return [*seen.values()][-1]
    finally:
        del rig.pico._on_call
    assert len(seen) <= line or error is MemoryError, "the Ctrl-C was swallowed"
    return None


def nothing_is_claimed(rig):
    sdk = rig.pico.sdk
    running = any(machine.enabled for machine in machines(rig))
    return not (sdk.channels or any(sdk.used_words) or running or rig.eval("len(live)"))


def rig_with(runtime, warm_up):
    rig = VirtualRig(runtime)
    rig.exec(f"from tm18xx._transport import live\n{warm_up}.deinit()")
    rig.forget()
    return rig


def last_frame(rig, chip):
    frames = [frame.data for frame in decode(rig.trace(), chip) if not frame.cut_end]
    rig.forget()
    return frames[-1]


@every_runtime
@pytest.mark.parametrize("error", [KeyboardInterrupt, MemoryError])
def test_a_constructor_that_is_cut_short_claims_nothing(runtime, error):
    make = "TM1814(0, 1, max_ma=9)"
    rig = rig_with(runtime, make)
    for line in count():
        if not cut_short(rig, f"strip = {make}", line, error):
            break
        assert nothing_is_claimed(rig), line
    assert line > 150


@every_runtime
@pytest.mark.parametrize("chip", [TM1804, TM1814], ids=str)
def test_a_deinit_that_is_cut_short_still_ends_black(runtime, chip):
    rig, ended_alone = rig_with(runtime, f"{chip.name}(0, 1)"), 0
    for line in count():
        rig.exec(f"strip = {chip.name}(0, 1); {LIGHT}")
        if not cut_short(rig, "strip.deinit()", line):
            break
        ended_alone += nothing_is_claimed(rig)
        rig.exec("strip.deinit()")
        assert nothing_is_claimed(rig), line
        assert not any(last_frame(rig, chip)[chip.header :]), line
    assert line > 40
    assert line - ended_alone <= 3, "only at its very start does it take a second call"


@every_runtime
@pytest.mark.parametrize("error", [KeyboardInterrupt, MemoryError])
@pytest.mark.parametrize(
    ("options", "name", "old", "new"),
    [
        ("", "max_ma", None, 5),
        ("hdr=True, max_ma=30", "current_ma", 10, 30),
        ("hdr=True, current_ma=30", "brightness", 1, 0.25),
        ("max_ma=9, auto_write=True", "gamma", 1, (1, 2, 1, 1)),
    ],
)
def test_a_setting_that_is_cut_short_acts_as_it_reads_back(runtime, error, options, name, old, new):
    rig, frames = VirtualRig(runtime), {}
    rig.exec(f"strip = TM1814(0, 1, keep_alive=False, {options}); strip.fill((200, 100, 9, 50))")
    show = "strip.show(); strip.wait()"
    for value in (new, old):
        rig.exec(f"strip.{name} = {value}; {show}")
        frames[value] = last_frame(rig, TM1814)
    assert frames[old] != frames[new]
    for line in count():
        if not (where := cut_short(rig, f"strip.{name} = {new}", line, error)):
            break
        value = rig.eval(f"strip.{name}")
        rig.exec(show)
        assert last_frame(rig, TM1814) == frames[value], line
        # The last line tells `sim`, and allocates nothing on a board.
        assert value == old or error is KeyboardInterrupt or where == "__set__"
        rig.exec(f"strip.{name} = {old}; {show}")
    assert line > 30


@every_runtime
def test_a_tm1829_keeps_its_limit_through_a_ctrl_c_in_show(runtime):
    chip, rig = find_chip("TM1829"), VirtualRig(runtime)
    rig.exec(f"strip = TM1829(0, 1, max_ma=20); {LIGHT}")
    for line in count():
        rig.exec("strip.current_ma = (41, 10, 10); strip.show(); strip.current_ma = (10, 41, 41)")
        if not cut_short(rig, "strip.show()", line):
            break
        then_ma = (10, (41, 10, 10), 41)[line % 3]
        rig.exec(f"strip.current_ma = {then_ma}; strip.show(); strip.wait()")
    chain = Chain(chip, 1)
    for frame in rig.frames(chip):
        chain.hear(frame)
    assert line > 50
    assert 19 < max(draw.ma for draw in chain.draws) <= 20


@every_runtime
@pytest.mark.parametrize("options", ["gamma=2", "hdr=True, current_ma=30"])
def test_a_frame_that_is_cut_short_leaves_no_half_made_table(runtime, options):
    rig = VirtualRig(runtime)
    rig.exec(
        f"strip = TM1814(0, 2, keep_alive=False, max_ma=9, correction=(1, 1, 0.5, 1), {options})"
    )
    first = "strip.fill((250, 240, 230, 220)); strip.brightness = 1; strip.show(); strip.wait()"
    rig.exec(first)
    expected = last_frame(rig, TM1814)
    for change in ("strip.fill((255, 255, 255, 255))", "strip.brightness = 0.7"):
        for line in count():
            if not cut_short(rig, f"{change}; strip.show()", line):
                break
            rig.exec(first)
            assert last_frame(rig, TM1814) == expected, (change, line)
        rig.exec(first)
        assert line > 40


def test_a_refreshed_strip_stops_feeding_a_machine_that_was_taken(micropython):
    rig = micropython
    rig.spoilt = True
    rig.exec(OTHER["micropython"] + "strip = TM1814(0, 8); theirs = other(0, 2)")
    assert "has stopped" in rig.fails("strip.show()")
    assert not any(channel.active for channel in rig.silicon.mcu.dma.channels)


def test_deinit_leaves_a_machine_that_other_code_has_taken(micropython):
    rig = micropython
    rig.spoilt = True
    rig.exec(OTHER["micropython"] + "strip = TM1804(0, 8); theirs = other(0, 2)")
    assert "other code has probably stopped or taken" in rig.fails("strip.show()")
    rig.exec("strip.deinit()")
    assert machines(rig)[0].enabled
    assert machines(rig)[0].tx_fifo.empty
    rig.exec("strip = TM1804(0, 1)")
    assert works(rig)


def test_a_machine_that_was_stopped_under_a_strip_is_not_given_to_another(micropython):
    rig = micropython
    rig.exec("import rp2; old = TM1804(1, 1, state_machine=0); rp2.StateMachine(0).active(0)")
    assert "state_machine 0 is in use" in rig.fails("TM1804(0, 1, state_machine=0)")
    rig.exec("strip = TM1804(0, 1); old.deinit()")
    assert works(rig)
