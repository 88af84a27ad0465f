"""Programs tier: the .pio sources by themselves, on two unrelated PIO models."""

from collections import deque
from functools import cache

import pioemu
import pytest
from adafruit_pioasm import assemble
from generate import GENERATED

from helpers.rig import MODES, ROOT, TM1812, VirtualRig, clean_frames, start_program
from tm18xx_host.pico.virtual import VirtualPico
from tm18xx_host.twin.decoder import decode
from tm18xx_host.twin.encoder import wire_bytes
from tm18xx_host.twin.faults import timing_faults
from tm18xx_host.twin.trace import Trace

cases = pytest.mark.parametrize(
    ("name", "chip"), [(name, chip) for name in ("serial", "parallel") for chip in MODES], ids=str
)
PIXELS = [(0xFF, 0x00, 0xA5, 0x5A), (0x01, 0x80, 0x7E, 0x81)]


def source(name):
    return (ROOT / "pio" / f"{name}.pio").read_text()


@cache
def as_loaded(name, chip):
    """The words that the driver makes of a source for this chip, and the PIO clock for them."""
    rig, strands = VirtualRig("micropython"), 2 if name == "parallel" else 1
    rig.exec(f"{chip.name}(0, 2, khz={chip.khz}, strands={strands}, keep_alive=False)")
    machine, words = rig.silicon.blocks[0].machines[0], assemble(source(name))
    loaded = machine.pio.instructions[machine.wrap_bottom :]
    for at in range(6, 9):  # the three `mov pins`
        words[at] = loaded[at]
    cycles = sum((word >> 8 & 31) + 1 for word in words[5:10])
    return words, cycles * 1e9 / chip.aim[2]


def stream(name, data, frames=2):
    """The words that the sources' own comment asks for."""
    gap, bits = 240, 8 * len(data)
    if name == "parallel":
        data = bytes(byte >> shift & 1 for byte in data for shift in range(7, -1, -1))
    data += bytes(4 - len(data) % 4)
    words = [int.from_bytes(data[at : at + 4], "big") for at in range(0, len(data), 4)]
    return [gap] + [bits - 1, *words, gap, 0, 0] * frames


def on_pioemu(words, fifo, idle, hz):
    state = pioemu.State(transmit_fifo=deque(fifo), pin_values=idle)
    trace = Trace(idle)
    for before, state in pioemu.emulate(  # noqa: B020
        list(words),
        stop_when=lambda _, state: not state.transmit_fifo,
        initial_state=state,
        auto_pull=True,
        shift_osr_right=False,
        wrap_top=len(words) - 1,
    ):
        if state.pin_values & 1 != trace.final:
            trace.edges.append(before.clock * 1e9 / hz)
    trace.end = state.clock * 1e9 / hz
    return trace


def on_rp2040py(words, fifo, idle, hz, system_hz):
    pico = VirtualPico()
    pico.silicon.hz = system_hz
    sdk = pico.sdk
    start_program(pico, words, round(256 * system_hz / hz), 1 << 17, idle)  # with autopull
    for word in fifo:
        while pico.silicon.blocks[0].machines[0].tx_fifo.full:
            pico.poll()
        sdk.write(sdk.tx_fifo(0), word)
    pico.spend(0.003)
    return pico.silicon.traces()[0]


@pytest.mark.parametrize("path", GENERATED, ids=lambda path: path.name)
def test_generated_files_are_fresh(path):
    assert path.read_text() == GENERATED[path](), "run `make generate`"


def test_every_source_is_covered_here():
    assert {path.stem for path in (ROOT / "pio").glob("*.pio")} == {"serial", "parallel"}


@cases
def test_on_the_second_model(name, chip):
    data = wire_bytes(chip, PIXELS)
    words, hz = as_loaded(name, chip)
    trace = on_pioemu(words, stream(name, data), chip.idle, hz)
    assert [frame.data for frame in clean_frames(trace, chip)] == [data] * 2


@cases
def test_on_rp2040py_at_each_clock(name, chip):
    data = wire_bytes(chip, PIXELS)
    words, hz = as_loaded(name, chip)
    for mhz in (48, 125, 133, 150, 250):
        trace = on_rp2040py(words, stream(name, data), chip.idle, hz, mhz * 10**6)
        assert [frame.data for frame in clean_frames(trace, chip)] == [data] * 2, mhz


@pytest.mark.parametrize(
    ("right", "wrong", "named"),
    [
        ("~null [2]", "~null [3]", "0 pulse"),
        ("x     [3]", "x     [0]", "0 pulse"),  # a 1 as short as that reads as a long 0
        ("gap    [15]", "gap", "reset"),
        ("mov pins, null ", "mov pins, ~null", "pulse"),
    ],
)
def test_a_wrong_delay_or_polarity_is_caught(right, wrong, named):
    words = assemble(source("serial").replace(right, wrong))
    trace = on_pioemu(words, stream("", wire_bytes(TM1812, PIXELS)), 0, 8_000_000)
    faults = [f for frame in decode(trace, TM1812) for f in timing_faults(frame.times, TM1812)]
    assert any(named in fault for fault in faults)
