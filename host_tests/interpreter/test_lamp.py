"""Interpreter tier: a lamp under a real MicroPython on the host."""

import ast

import numpy as np
import pytest

from helpers.rig import TM1814
from interpreter import test_interpreter
from tm18xx_host.twin.chain import currents_ma

micropython = test_interpreter.micropython
START = """
import micropython
from tm18xx import RGBCCT, Remap, Segment
from tm18xx.lamp import Lamp
clock = [0]
transport.ticks_ms = lambda: clock[0]
transport.Transport.busy = lambda self: False
"""


def test_a_dawn_has_over_2000_steps_and_never_falls_back(micropython):
    printed = micropython(f"""{START}
strip = TM1814(0, 24, current_ma=18, dither=True)
lamp = Lamp(strip)
lamp.set(on=True, kelvin=2700, seconds=1800)
snapshot = strip._pixel_output.transport().snapshots[0]
for clock[0] in range(0, 1_800_001, 250):
    if lamp.poll():
        loop = b"".join([bytes(body[:4]) for body in snapshot.bodies])
        print((bytes(snapshot.headers[0]), loop), end=",")
""")
    lights = []
    for header, loop in ast.literal_eval(printed):
        currents = currents_ma(TM1814, TM1814.opening.codes(header))
        lights.append(np.frombuffer(loop, np.uint8).reshape(8, 4).mean(axis=0) * currents)
    red = np.array(lights)[:, TM1814.order.index("R")]
    assert len(set(red)) > 2000
    assert red[-1] == 255 * 18
    assert np.diff(lights, axis=0).min() >= -18 / 8
    assert np.diff(lights, axis=0).max() <= 2 * 18 / 8


@pytest.mark.parametrize(
    ("strip", "target", "effect"),
    [
        ("TM1814(0, 24, dither=True, max_ma=200, auto_white=True)", "strip", None),
        ("TM1829(0, 24, gamma=2.2, max_ma=200)", "strip", "flat"),
        ("TM1804(0, 24, auto_write=True)", "Segment(strip, 1, 9, group=2)", None),
        ("TM1804(0, 24, hdr=True)", "RGBCCT(strip)", None),
        ("TM1804(0, 24)", "Remap(strip, [7, 2, 9])", None),
    ],
)
def test_poll_allocates_nothing(micropython, strip, target, effect):
    printed = micropython(f"""{START}
def work(lamp):
    shows = 0
    micropython.heap_lock()
    while lamp.fading and clock[0] < 90_000_000:
        clock[0] += 100_000
        shows += lamp.poll()
    micropython.heap_unlock()
    print(shows)
strip = {strip}
lamp = Lamp({target}, effects={{"flat": lambda strip, ms: strip.fill(ms & 0xFFFF)}})
lamp.set(on=True, brightness=0.1)
lamp.set(brightness=1, kelvin=2000, effect={effect!r}, seconds=86400)
work(lamp)
""")
    assert int(printed) > 200
