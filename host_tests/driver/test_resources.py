"""State machines, DMA channels, program space and RAM: shared fairly, and given back."""

import re
from dataclasses import replace

import pytest

from driver.test_surroundings import resets_mid_frame
from helpers.rig import ROOT, RUNTIMES, TM1804, TM1814, FirmwareRig, VirtualRig, firmware_pico
from tm18xx_host.boards import board_names, find_board
from tm18xx_host.pico.firmware import BoardError
from tm18xx_host.twin.encoder import wire_bytes

# Another library's state machine, whose program is `size` jumps to its own start.
OTHER = {
    "micropython": """
        import machine, rp2
        def other(id, size, run=True):
            program = rp2.PIOASMEmit().prog
            for _ in range(size):
                program[0].append(0x1F00)
            sm = rp2.StateMachine(id, program, freq=10_000)
            sm.active(run)
            return sm
        """,
    "circuitpython": """
        import array, microcontroller, rp2pio
        programs = []
        def other(id, size):
            programs.append(array.array("H", [0x1F00] * size))
            pin = getattr(microcontroller.pin, "GPIO%d" % (14 + id))
            return rp2pio.StateMachine(programs[-1], 10_000, first_out_pin=pin)
        """,
}


def machines(rig):
    return [machine for block in rig.silicon.blocks for machine in block.machines]


def settings(machine):
    program = machine.pio.instructions[machine.wrap_bottom]
    return machine.enabled, machine.exec_ctrl, machine.shift_ctrl, machine.div_fp, program


def works(rig, pin=0):
    rig.exec("strip.fill((1, 2, 3, 4)); strip.show(); strip.wait()")
    chip = TM1814 if rig.eval("strip.bpp") == 4 else TM1804
    return rig.sent(chip, pin)[-1] == wire_bytes(chip, [(1, 2, 3, 4)])


def how_many(rig, make):
    """Makes strips until something runs out, and returns their number and the error."""
    rig.exec("strips = []")
    error = rig.fails(f"for pin in range(22): strips.append({make})")
    return rig.eval("len(strips)"), error


def test_fifty_strips_come_and_go_and_nothing_leaks(rig):
    rig.exec("""
        for turn in range(50):
            chip = (TM1804, TM1814, TM1809, TM1812)[turn % 4]
            with chip(turn % 5, 2, strands=1 + turn % 3 // 2, inverted=turn % 7 == 0) as strip:
                strip.show()
        """)
    assert not any(machine.enabled for machine in machines(rig))
    assert not any(channel.active for channel in rig.silicon.mcu.dma.channels)
    rig.spoilt = True
    rig.exec(OTHER[rig.runtime])
    # Every DMA channel and every word of program space can still be had.
    fit = 6 if rig.runtime == "micropython" else 8
    assert how_many(rig, "TM1814(pin, 1)")[0] == fit
    rig.exec("for strip in strips: strip.deinit()\nother(0, 32), other(4, 32)")
    assert rig.real or rig.pico.sdk.used_words == [0xFFFF_FFFF] * 2


def test_other_libraries_machines_and_programs_are_left_alone(rig):
    rig.spoilt = True
    rig.exec(OTHER[rig.runtime])
    rig.exec("theirs = other(0, 25), other(4, 3), other(5, 3)")
    before = {machine: settings(machine) for machine in machines(rig) if machine.enabled}
    rig.exec("strip = TM1814(0, 1)")
    assert works(rig)
    assert sum(machine.enabled for machine in machines(rig)) == 4
    assert rig.real or len(rig.pico.sdk.machines) == 4
    rig.exec("strip.deinit()")
    assert {machine: settings(machine) for machine in before} == before


def test_a_machine_that_is_set_up_but_stopped_is_passed_over(micropython):
    rig = micropython
    rig.spoilt = True
    rig.exec(OTHER["micropython"] + "theirs = other(0, 2, run=False)")
    before = settings(machines(rig)[0])
    rig.exec("strip = TM1804(0, 1)")
    assert works(rig)
    assert settings(machines(rig)[0]) == before


def test_a_state_machine_can_be_chosen(micropython):
    micropython.exec("strip = TM1804(0, 1, state_machine=6)")
    assert works(micropython)
    assert [machine.enabled for machine in machines(micropython)].index(True) == 6
    assert "state_machine 6 is in use" in micropython.fails("TM1804(1, 1, state_machine=6)")


def test_state_machines_run_out(rig):
    count, error = how_many(rig, "TM1804(pin, 1)")
    assert count == 8
    assert re.match(r"RuntimeError: no state machine.* left: deinit\(\)", error)
    rig.exec("strips[3].deinit(); strip = TM1814(8, 1)")
    assert works(rig, 8)


def test_program_space_runs_out(rig):
    rig.spoilt = True
    rig.exec(OTHER[rig.runtime])
    rig.exec("strip = TM1804(0, 1); theirs = other(5, 22), other(1, 11)")
    assert re.match("RuntimeError: no .*program space left", rig.fails("TM1814(1, 1)"))
    assert rig.real or (len(rig.pico.sdk.machines), len(rig.pico.sdk.channels)) == (3, 1)
    assert works(rig)


def test_dma_channels_run_out(micropython):
    rig = micropython
    rig.exec("import rp2; strip = TM1804(0, 1); theirs = [rp2.DMA() for _ in range(10)]")
    assert rig.fails("TM1814(1, 1)").startswith("RuntimeError: no DMA channel left")
    assert rig.real or len(rig.pico.sdk.machines) == 1
    assert works(rig)
    rig.exec("strip = TM1804(1, 1)\nfor dma in theirs: dma.close()")  # the last was given back
    assert works(rig, 1)


def test_dma_channels_run_out_on_circuitpython():
    rig = VirtualRig("circuitpython")
    rig.pico.sdk.channels.update(range(12))
    assert rig.fails("TM1814(1, 1)").startswith("RuntimeError: no DMA channel left")
    assert (rig.pico.sdk.machines, rig.pico.sdk.used_words) == (set(), [0, 0])


def test_ram_runs_out(firmware):
    firmware.exec("strip = TM1814(0, 1)")
    for n in (59_000, 30_000):
        assert firmware.fails(f"TM1804(1, {n})").startswith(f"MemoryError: no RAM left for n={n}")
    assert works(firmware)
    assert firmware.eval("len(TM1804(1, 5000))") == 5000


@pytest.mark.parametrize("board", ["pico_w", "pico2_w"])
def test_wifi_can_start_after_the_strips_and_strips_after_wifi(board):
    rig = VirtualRig("micropython", board=find_board(board))
    rig.exec("first = [TM1814(pin, 1) for pin in range(1, 5)]")
    rig.exec("import network; network.WLAN().active(True); strip = TM1814(0, 1)")
    assert works(rig)
    assert len(rig.pico.sdk.machines) == 6


@pytest.mark.parametrize("name", board_names())
def test_the_table_of_how_many_strips_fit(name):
    board = find_board(name)
    counts = []
    for runtime, chip in (
        (RUNTIMES[0], "TM1804"),
        (RUNTIMES[0], "TM1814"),
        (RUNTIMES[1], "TM1814"),
    ):
        rig = VirtualRig(runtime, board=board)
        if board.wifi:
            rig.pico.sdk.start_wifi(board.wifi)
        counts.append(how_many(rig, f"{chip}(pin, 1)")[0])
        rig.exec("strip = strips[-1]")
        assert works(rig, counts[-1] - 1)
    shifter = "yes" if board.level_shifter else "no"
    row = [
        board.name,
        f"`{name}`",
        board.chip,
        board.mhz,
        f"GP{board.led_pins[0]}",
        shifter,
        *counts,
    ]
    assert f"| {' | '.join(map(str, row))} |" in (ROOT / "docs/wiring.md").read_text()


def test_the_third_block_is_left_alone_before_micropython_1_26():
    rig = VirtualRig("micropython", board=find_board("pico2"), version=(1, 25, 0))
    assert how_many(rig, "TM1804(pin, 1)")[0] == 8


def test_pins_above_31_get_a_block_with_the_upper_gpio_base():
    board = replace(find_board("pico2"), gpios=48)
    rig = VirtualRig("micropython", board=board)
    rig.exec("low, high, across = TM1804(0, 1), TM1814(47, 1), TM1804(30, 4, strands=4)")
    assert rig.pico.sdk.gpio_base == [0, 16, 0]
    assert [(m.out_base, m.out_count) for m in machines(rig)[4:6]] == [(31, 1), (14, 4)]
    assert "0 to 47" in rig.fails("TM1804(48, 1)")
    old = VirtualRig("micropython", board=board, version=(1, 26, 1))
    assert (
        old.fails("TM1804(32, 1)") == "RuntimeError: a pin above 31 needs MicroPython 1.27 or later"
    )


def test_frames_in_psram_are_refused():
    rig = VirtualRig("micropython")
    rig.pico.memory.next_address = 0x1100_0000
    assert "only PSRAM" in rig.fails("TM1814(0, 1)")
    assert not rig.pico.sdk.machines | rig.pico.sdk.channels


@pytest.mark.parametrize(
    ("runtime", "version", "needed"),
    [
        (RUNTIMES[0], (1, 21, 0), "MicroPython 1.22"),
        (RUNTIMES[1], (9, 1, 4), "CircuitPython 9.2.7"),
    ],
)
def test_firmware_that_is_too_old_is_told_so(runtime, version, needed):
    with pytest.raises(BoardError, match=f"RuntimeError: tm18xx needs {needed} or later"):
        VirtualRig(runtime, version=version).exec("TM1804(0, 1)")


@pytest.mark.firmware
def test_the_oldest_micropython():
    rig = FirmwareRig(firmware_pico("micropython_oldest"))
    assert rig.eval("__import__('sys').implementation.version[:2]") == (1, 22)
    rig.exec("""
        from tm18xx import Matrix, Timing, compat, effects, stream
        strip = TM1804(4, 4, strands=2, gamma=2, brightness=0.5, max_ma=100)
        effects.gradient(strip, 0xFF0000, 0xFF0000)
        strip.show()
        strip.deinit()
        """)
    assert rig.sent(TM1804, 5) == [b"\x3f\0\0" * 2, bytes(6)]
    resets_mid_frame(rig, 4)
