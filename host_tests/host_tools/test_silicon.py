"""The corrections to rp2040py, one by one."""

import pytest
from adafruit_pioasm import assemble

from helpers.rig import image, start_program
from tm18xx_host.pico.firmware import FirmwarePico
from tm18xx_host.pico.sdk import SHIFTCTRL
from tm18xx_host.pico.virtual import VirtualPico


def start(source, divider=256):
    pico = VirtualPico()
    start_program(pico, assemble(source), divider)
    return pico, pico.silicon.blocks[0].machines[0]


def intervals(pico):
    edges = pico.silicon.take()[0].edges
    return {round(later - earlier, 6) for earlier, later in zip(edges, edges[1:], strict=False)}


def test_edges_are_exact_while_the_cpu_sleeps_and_follow_the_clock():
    pico, _ = start("mov pins, ~null\nmov pins, null", divider=256 * 10 + 128)
    pico.spend(1e-5)
    assert intervals(pico) == {80, 88}
    pico.silicon.hz = 50_000_000
    pico.spend(1e-5)
    assert intervals(pico) == {200, 220}


def test_a_join_makes_the_fifo_eight_deep_and_empties_it():
    pico, machine = start("nop")
    pico.sdk.write(pico.sdk.tx_fifo(0), 1)
    pico.sdk.set_register(0, SHIFTCTRL, 1 << 30)
    assert (machine.tx_fifo.size, machine.tx_fifo.item_count) == (8, 0)


def test_pull_ifempty_heeds_the_threshold_without_autopull():
    pico, machine = start("pull ifempty\nout x, 1 [31]", divider=256 * 100)
    for word in range(3):
        pico.sdk.write(pico.sdk.tx_fifo(0), word)
    pico.spend(2e-4)  # some eight turns
    pico.catch_up()
    assert machine.tx_fifo.item_count == 2


@pytest.mark.parametrize("level", [0, 1])
def test_a_pin_reads_its_own_output(level):
    pico = VirtualPico()
    pico.silicon.mcu.gpio[3].pad_value |= 0x40  # input enable
    pico.sdk.drive_pin(3, 1 - level)
    pico.sdk.drive_pin(3, level)
    assert pico.silicon.mcu.gpio_values >> 3 & 1 == level


@pytest.mark.firmware
def test_an_interrupt_that_came_just_before_a_wfi_ends_it():
    pico, usb_irq = FirmwarePico(image("circuitpython")), 5
    core = pico.rp2040.core
    pico.start("import time; time.sleep(1)")
    assert pico.run_until(lambda: core.waiting, 0.1)
    core.pending_interrupts |= 1 << usb_irq
    cycles = core.cycles
    pico.run(0.0001)
    assert core.cycles > cycles
