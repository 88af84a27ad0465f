"""`sim`'s two short cuts give what the long ways give: stepping PIO, and the twin's decoder."""

from array import array
from dataclasses import replace
from itertools import accumulate

import pytest
from adafruit_pioasm import assemble
from hypothesis import given
from hypothesis import strategies as st

from helpers.rig import MODES, PRELUDE, RUNTIMES, TM1809, TM1814, start_program
from tm18xx_host.capture.vcd import write_vcd
from tm18xx_host.pico.strides import Strider
from tm18xx_host.pico.virtual import VirtualPico
from tm18xx_host.sim.frames import read_frames
from tm18xx_host.sim.run import Simulation
from tm18xx_host.twin.decoder import decode
from tm18xx_host.twin.trace import Trace

DRAW = """
import random
def draw(strip):
    strip.blit(bytes([random.getrandbits(8) for _ in range(len(strip) * strip.bpp)]))
    strip.show()
    print(strip.busy)
"""
SCRIPTS = {
    "repeats and dither": """
strips = TM1814(0, 9), TM1814(1, 3, dither=True, brightness=0.3, inverted=True)
while True:
    for strip in strips:
        draw(strip)
        time.sleep(random.random() / 200)
""",
    "strands, and two blocks": """
strips = [TM1809(pin, 5) for pin in range(4)] + [TM1804(8, 13, strands=(3, 6, 4), khz=400)]
while True:
    for strip in strips:
        draw(strip)
    time.sleep(0.001)
""",
    "every chip": f"""
for chip, khz in ({", ".join(f"({chip.name}, {chip.khz})" for chip in MODES)}):
    strip = chip(0, 2, khz=khz, replace=True)
    draw(strip)
    time.sleep(0.0005)
""",
    "DMA that ends in mid-frame": """
strip = TM1809(0, 20)
link = strip._pixel_output.transport()
if hasattr(link, "_data"):
    link._data.config(count=11)
else:
    link._words = [words[:11] for words in link._words]
draw(strip)
time.sleep(1)
""",
    "a clock that changes in mid-frame": """
strip = TM1814(0, 20)
draw(strip)
time.sleep(0.0013)
try:
    __import__("machine").freq(133_000_000)
except ImportError:
    __import__("microcontroller").cpu.frequency = 133_000_000
time.sleep(0.002)
draw(strip)
time.sleep(1)
""",
}


@pytest.fixture
def strode(monkeypatch):
    """The bits of each stride."""
    counts, record = [], Strider._record
    monkeypatch.setattr(
        Strider, "_record", lambda *args: (counts.append(len(args[-1])), record(*args))
    )
    return counts


@pytest.mark.parametrize("runtime", RUNTIMES)
@pytest.mark.parametrize("name", SCRIPTS)
def test_strides_change_nothing(script, tmp_path, strode, name, runtime):
    path, results = script(PRELUDE + DRAW + SCRIPTS[name]), []
    for strides in (False, True):
        assert not strode
        simulation = Simulation(path, 0.03 if name == "every chip" else 0.012, runtime=runtime)
        simulation.strides, simulation.keep_traces = strides, True
        run = simulation.run()
        assert run.error is None
        write_vcd(tmp_path / "a.vcd", {f"GP{pin}": t for pin, t in run._traces.items()}, {})
        seen = [(strip.frames, strip.pictures, strip._times) for strip in run.strips]
        results.append((run._traces, (tmp_path / "a.vcd").read_bytes(), run.output, seen))
    assert results[0] == results[1]
    assert sum(strode) > len(run._traces[0].edges) / 10  # a fifth of that pin's bits, or more


def test_no_stride_is_taken_while_a_program_listens_to_the_pins(strode):
    pico = VirtualPico()
    pico.silicon.take_strides(pico.memory.read_bytes)
    start_program(pico, assemble("in pins, 1 [31]"), 256 * 100)
    pico.exec("from tm18xx import TM1814\nstrip = TM1814(1, 3, state_machine=4)")
    pico.spend(0.002)
    assert pico.silicon.traces()[1].edges and not strode
    pico.sdk.enable(0, False)
    pico.spend(0.002)
    assert pico.silicon.traces()[1].edges and strode


_BIT = st.tuples(st.sampled_from([360, 368, 720]), st.sampled_from([530, 890] * 9 + [3000, 10**6]))


@given(st.lists(_BIT, max_size=80), st.integers(0, 1), st.booleans(), st.sampled_from([9, 10**6]))
def test_frames_are_read_as_the_twin_reads_them(bits, initial, cut, lead):
    *edges, end = accumulate(
        [lead, *[time for bit in bits * 2 for time in bit]][: -cut or None], initial=0
    )
    trace = Trace(initial, array("d", edges[1:]), 0, end)
    for chip in (TM1809, TM1814, replace(TM1809, pause=replace(TM1809.pause, high=5000))):
        frames = list(decode(trace, chip))
        assert list(read_frames(trace, chip, to_end=True)) == frames
        assert list(read_frames(trace, chip, to_end=False)) == frames[:-1]
