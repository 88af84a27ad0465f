"""Random lives of several strips, with the chain model as the oracle."""

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, precondition, rule

from helpers.rig import MODES, RUNTIMES, VirtualRig, clean_frames, distinct
from tm18xx_host.twin.chain import Chain
from tm18xx_host.twin.encoder import is_command, wire_bytes
from tm18xx_host.twin.light import levels

COLOURS = st.tuples(*[st.integers(0, 255)] * 4)
SETTINGS = st.one_of(
    st.tuples(st.just("brightness"), st.floats(0, 1)),
    st.tuples(st.just("gamma"), st.sampled_from([1, 2.2, 0.6])),
    st.tuples(st.just("correction"), st.sampled_from([1, 0.7])),
    st.tuples(st.just("max_ma"), st.sampled_from([None, 10, 60])),
    st.tuples(st.just("current_ma"), st.sampled_from([(0, 0, 0, 0), (0.1, 0.4, 0.7, 1)])),
)
with_a_strip = precondition(lambda self: self.strips)


class Expected:
    """What a strip's chips must have latched, in order."""

    def __init__(self, chip, n, repeats, start):
        self.chip, self.repeats, self.start = chip, repeats, start
        self.pixels = [(0,) * len(chip.order)] * n
        self.settings, self.frames = {}, []
        self.current_ma = chip.current.low if chip.current else None
        if repeats:
            self.show()

    def show(self):
        ma = self.current_ma or self.chip.channel_ma
        shaped = levels(self.pixels, channel_ma=ma, **self.settings)
        self.frames.append(wire_bytes(self.chip, shaped, current_ma=self.current_ma))


class Strips(RuleBasedStateMachine):
    strips = None

    @initialize(runtime=st.sampled_from(RUNTIMES))
    def boot(self, runtime):
        self.rig, self.strips = VirtualRig(runtime), {}

    def choose(self, data):
        pin = data.draw(st.sampled_from(sorted(self.strips)))
        return pin, self.strips[pin]

    @rule(pin=st.integers(0, 2), chip=st.sampled_from(MODES), n=st.integers(1, 5), on=st.booleans())
    def make(self, pin, chip, n, on):
        code = f"s{pin} = {chip.name}({pin}, {n}, khz={chip.khz}, keep_alive={on})"
        if pin in self.strips:
            assert f"GP{pin} is in use" in self.rig.fails(code)
        else:
            self.rig.pico.catch_up()
            self.strips[pin] = Expected(chip, n, on, self.rig.silicon.now)
            self.rig.exec(code)

    @with_a_strip
    @rule(data=st.data(), colour=COLOURS, index=st.integers(0, 4))
    def set_pixel(self, data, colour, index):
        pin, strip = self.choose(data)
        index %= len(strip.pixels)
        self.rig.exec(f"s{pin}[{index}] = {colour}")
        strip.pixels[index] = colour[: len(strip.chip.order)]

    @with_a_strip
    @rule(data=st.data(), setting=SETTINGS)
    def change_setting(self, data, setting):
        (pin, strip), (name, value) = self.choose(data), setting
        if name != "current_ma":
            strip.settings[name] = value
        elif current := strip.chip.current:  # `value` has shares of the chip's range
            codes = (round(share * current.top) for share in value[: len(strip.chip.order)])
            strip.current_ma = value = tuple(map(current.ma, codes))
        else:
            assert "pass channel_ma=" in self.rig.fails(f"s{pin}.{name} = {value}")
            return
        self.rig.exec(f"s{pin}.{name} = {value}")

    @with_a_strip
    @rule(data=st.data(), wait=st.booleans())
    def show(self, data, wait):
        pin, strip = self.choose(data)
        self.rig.exec(f"s{pin}.show()" + f"; s{pin}.wait()" * wait)
        strip.show()
        if wait:
            self.compare(pin, strip)

    @rule(microseconds=st.integers(1, 400))
    def sleep(self, microseconds):
        self.rig.idle(microseconds / 1e6)

    @with_a_strip
    @rule(data=st.data())
    def deinit(self, data):
        self.end(self.choose(data)[0])

    def end(self, pin):
        strip = self.strips.pop(pin)
        self.rig.exec(f"s{pin}.deinit()")
        strip.pixels = [(0, 0, 0, 0)] * len(strip.pixels)
        strip.show()
        self.compare(pin, strip)

    def compare(self, pin, strip):
        chip, header = strip.chip, strip.chip.header
        chain = Chain(chip, (len(strip.frames[0]) - header) // chip.keeps)
        frames = clean_frames(self.rig.trace(pin).since(strip.start), chip)
        for frame in frames:
            chain.hear(frame)
        frames = [frame for frame in frames if not is_command(frame.data, chip)]
        latched = [f.data[:header] + x.outputs for f, x in zip(frames, chain.latches, strict=True)]
        if strip.repeats:
            assert distinct(latched) == distinct(strip.frames)
        else:
            assert latched == strip.frames

    def teardown(self):
        if self.strips is not None:
            for pin in list(self.strips):
                self.end(pin)
            assert (self.rig.pico.sdk.channels, sum(self.rig.pico.sdk.used_words)) == (set(), 0)


TestStrips = Strips.TestCase
TestStrips.settings = settings(max_examples=30, stateful_step_count=30)
