"""`max_ma` at every instant, by what the twin's chips draw for what the pins carried."""

import os
from bisect import bisect_right
from dataclasses import dataclass, replace
from itertools import pairwise
from math import inf
from random import Random

import pytest

from helpers.dma_guard import DmaGuard
from helpers.lives import BACKGROUND, NEOPIXEL, VIEWS, Lives
from helpers.rig import MODES, RUNTIMES, TM1804, TM1812, TM1814, clean_frames, every_mode
from tm18xx_host.pico.platform import LINE_SECONDS
from tm18xx_host.twin.chain import Chain, Supply
from tm18xx_host.twin.chips import US, Window, find_chip

TM1829, TM1908 = find_chip("TM1829"), find_chip("TM1908")
SEEDS = int(os.environ.get("TM18XX_SEEDS", 1))  # more make a longer search
ROUNDING_MA = 1e-6
# A spare pin changes between any two steps, which puts them on the same clock as the frames.
MARK_PIN = 20
MARKER = {
    "micropython": f"""
        from machine import Pin
        marker = Pin({MARK_PIN}, Pin.OUT, value=0)
        def mark():
            marker.value(1 - marker.value())
        """,
    "circuitpython": f"""
        import board, digitalio
        marker = digitalio.DigitalInOut(board.GP{MARK_PIN})
        marker.switch_to_output()
        def mark():
            marker.value = not marker.value
        """,
}


@dataclass
class Show:
    """A step that may have sent a picture under `max_ma`. Times are in ns."""

    max_ma: float
    start: float
    latched_by: float  # inf if it may just as well have sent none


def shows_of(life, marks, snapshot_time):
    max_ma, auto_write = life.steps[0].max_ma, life.steps[0].auto_write
    shows = [Show(max_ma, -inf, -inf)]  # a new strip is dark
    for index, step in enumerate(life.steps[1:], 1):
        changes = step.draws or step.max_ma not in (None, max_ma)
        max_ma = max_ma if step.max_ma is None else step.max_ma
        if step.shows or (auto_write and changes):
            # When `show()` returns, at most one snapshot is ahead of its own.
            shows.append(Show(max_ma, marks[index], marks[index + 1] + 2 * snapshot_time))
        elif auto_write and not step.waits:
            shows.append(Show(max_ma, marks[index], inf))
        auto_write = auto_write if step.auto_write is None else step.auto_write
    return shows


def limit_at(time, shows):
    """The highest of the last picture that must have been latched, and those that may have."""
    last = max(index for index, show in enumerate(shows) if show.latched_by <= time)
    return max(show.max_ma for show in shows[last:] if show.start <= time)


def play(rig, chip, chips, pin=0, **options):
    chip = replace(chip, reset=Window(chip.reset.low))  # without keep_alive, a reset has no end
    chain = Chain(chip, chips, rig.trace(pin).start, **options)
    for frame in clean_frames(rig.trace(pin), chip):
        chain.hear(frame)
    return chain


def look_seldom(pico):
    """Have a look at the hardware take a random time, which is quicker and opens more races."""
    random = Random(0)

    def poll():
        pico.spend(random.choice((0, 0, 20, 100, 400)) / 1e6 + LINE_SECONDS)
        pico.catch_up()

    pico.poll = poll


class Bench:
    """Lives one life after another on a rig. Only a virtual one can tell what DMA may read."""

    def __init__(self, rig):
        self._rig, self._writes = rig, []
        if not rig.real:
            rig.silicon.take_strides(rig.pico.memory.read_bytes)
            look_seldom(rig.pico)
            self._writes = DmaGuard(rig.pico).writes
        rig.exec(MARKER[rig.runtime])
        views = {name.split("-")[0] for name in VIEWS} - {"strip"}
        rig.exec(f"from tm18xx import {', '.join(sorted(views))}")
        rig.exec(f"from tm18xx.compat import {BACKGROUND}, {NEOPIXEL}")

    def close(self):
        if self._rig.runtime == "circuitpython":
            self._rig.exec("marker.deinit()")

    def hold(self, life):
        """Fail with as few of its steps as still go wrong."""
        if not (fault := self._fault(life)):
            return
        for index in () if self._rig.real else range(len(life.steps) - 6, 0, -1):
            if shorter := self._fault(life.without(index)):
                life, fault = life.without(index), shorter
        pytest.fail(f"{fault}:\n{life}", pytrace=False)

    def _fault(self, life):
        rig, (made, *others) = self._rig, life.steps
        rig.forget()
        self._writes.clear()
        lines = [f"{made.code}; us = strip.frame_us * strip.dither_frames"]
        lines += [step.code for step in others]
        rig.exec("".join(f"mark()\n{line}\n" for line in lines) + "mark()")
        rig.idle(0.001)
        if self._writes:
            return "a snapshot was written that DMA may read"
        chains = [
            play(rig, life.chip, life.chips, pin, channel_ma=life.channel_ma)
            for pin in range(life.strands)
        ]
        if any(chain.test_bit_set for chain in chains):
            return "a test bit was set"
        marks = rig.trace(MARK_PIN).edges
        assert len(marks) == len(life.steps) + 1
        draws = Supply(chains).take()
        if max(draw.ma for draw in draws) < 20 or draws[-1].ma:
            return "the strip did not light up, and then go dark"
        shows = shows_of(life, marks, rig.eval("us") * US)
        changes = [draw.time for draw in draws]
        for time in sorted([*changes, *(show.latched_by for show in shows[1:])]):
            ma = draws[bisect_right(changes, time) - 1].ma if time >= changes[0] else 0
            if ma > limit_at(time, shows) + ROUNDING_MA:
                line = bisect_right(marks, time)
                return f"{ma:.2f} mA under max_ma={limit_at(time, shows)}, by line {line}"
        return None


@pytest.fixture
def firmware_bench(firmware):
    bench = Bench(firmware)
    yield bench
    bench.close()


@every_mode
def test_no_life_of_a_strip_passes_the_limit(virtual, chip):
    fronts = (*VIEWS, NEOPIXEL, *[BACKGROUND] * (chip == TM1814))
    if not chip.current:  # these differ little, so the two runtimes share the fronts
        fronts = fronts[(MODES.index(chip) + RUNTIMES.index(virtual.runtime)) % 2 :: 2]
    bench = Bench(virtual)
    for front in fronts:
        for seed in range(SEEDS * (2 if chip.command or front == BACKGROUND else 1)):
            bench.hold(Lives(chip, front, seed).life(turns=8))


@pytest.mark.parametrize(
    ("chip", "front"),
    [
        (TM1829, "strip"),
        (TM1829, "Matrix"),
        (TM1814, BACKGROUND),
        (TM1814, "Segment"),
        (TM1908, NEOPIXEL),
        (TM1812, "RGBCCT"),
    ],
    ids=str,
)
def test_nor_on_real_firmware(firmware_bench, chip, front):
    firmware_bench.hold(Lives(chip, front, seed=0).life(turns=8))


@pytest.mark.parametrize("keep_alive", [False, True])
def test_the_guard_sees_a_write_to_a_frame_in_flight(virtual, keep_alive):
    guard, memory = DmaGuard(virtual.pico), virtual.pico.memory
    virtual.exec(f"strip = TM1804(0, 50, keep_alive={keep_alive}); strip.fill(0x123456)")
    virtual.exec("strip.show()")
    virtual.pico.poll()
    assert guard.writes == []
    for buffer in memory._buffers:
        data = memoryview(buffer).cast("B")
        if (at := bytes(data).rfind(b"\x12\x34\x56")) >= 0:
            data[at] = 0
    virtual.pico.poll()
    assert guard.writes


def test_a_background_strip_never_flashes(rig):
    writes = [] if rig.real else DmaGuard(rig.pico).writes
    rig.exec(f"""
        from tm18xx.compat import TM1814PixelBackground
        pixels = TM1814PixelBackground(0, 150, brightness=0.1)
        for _ in range({60 if rig.real else 4}):
            pixels.fill((200, 200, 200, 200))
            pixels.fill((100, 100, 100, 100))
        pixels.deinit()
        """)
    rig.idle(0.001)
    shown = {latch.outputs for latch in play(rig, TM1814, 150).latches}
    assert {bytes([9]) * 600} <= shown <= {bytes([level]) * 600 for level in (0, 9, 19)}
    assert writes == []


def test_a_tm1829_gets_no_more_current_while_its_old_levels_are_latched(rig):
    rig.exec("""
        strip = TM1829(0, 30, max_ma=200)
        strip.fill(0xFFFFFF)
        strip.show()
        strip.wait()
        strip.current_ma = 41
        strip.show()
        strip.wait()
        """)
    chain = play(rig, TM1829, 30)
    assert 170 < chain.draws[-1].ma <= chain.peak_ma <= 200
    assert set(chain.currents_ma) == {(41, 41, 41)}


def test_a_limit_that_is_set_on_a_view_is_the_strips(rig):
    rig.exec("""
        from tm18xx import Matrix
        strip = TM1804(0, 64)
        matrix = Matrix(strip, 8, 8)
        matrix.brightness, matrix.max_ma, matrix.gamma = 0.9, 500, 2.2
        matrix.fill(0xFFFFFF)
        matrix.show()
        strip.wait()
        """)
    assert rig.eval("(matrix.max_ma, strip.max_ma, strip.gamma)") == (500, 500, pytest.approx(2.2))
    assert 470 < play(rig, TM1804, 64).peak_ma <= 500


@pytest.mark.parametrize("n", [12, 16, 20, 28])
def test_a_background_strip_never_goes_back_to_an_older_picture(micropython, n):
    """The older one may have been made under a higher limit."""
    micropython.exec(f"""
        from tm18xx.compat import TM1814PixelBackground
        pixels = TM1814PixelBackground(0, {n})
        pixels.max_ma = 5000  # so that to render takes about as long as a frame
        for red in range(256):
            pixels[0] = (red, 0, 0, 0)
            time.sleep_us(red * 37 % 200)
        pixels.wait()
        """)
    reds = [latch.outputs[1] for latch in play(micropython, TM1814, n).latches]
    assert reds[-1] == 255
    assert [(red, then) for red, then in pairwise(reds) if then < red] == []
