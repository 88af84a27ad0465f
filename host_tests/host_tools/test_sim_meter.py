"""What `sim` says of the current that a strip draws."""

import pytest

from helpers.rig import RUNTIMES
from tm18xx_host.sim.meter import Meter
from tm18xx_host.twin.chain import Chain
from tm18xx_host.twin.chips import MS, find_chip
from tm18xx_host.twin.decoder import decode
from tm18xx_host.twin.encoder import command_bytes, waveform


def test_a_command_that_takes_the_old_levels_over_the_limit_is_seen():
    chip = find_chip("TM1829")
    frames = [b"\0\xff\xff", command_bytes(chip, 1, current_ma=41), b"\0\x33\x33"]
    chain = Chain(chip, 1)
    meter = Meter([chain], 1, MS)
    meter.follow(20, 0)
    for frame in decode(waveform(chip, frames), chip):
        chain.hear(frame)
    meter.read()
    assert meter.warning() == "the LEDs drew 82 mA, though max_ma is 20"


@pytest.mark.parametrize("runtime", RUNTIMES)
@pytest.mark.parametrize("options", ["strands=2", "dither=True, gamma=1.01"])
def test_a_limit_that_changes_is_no_cause_for_a_warning(cli, script, runtime, options):
    code = f"""
        import time
        from tm18xx import TM1804
        strip = TM1804(0, 10, channel_ma=(10, 20, 60), {options})
        strip.fill((255, 130, 0))
        strip.show()
        for strip.max_ma in (50, 150, 20):
            time.sleep(0.1)
            strip.show()
        """
    status, printed = cli("sim", script(code), "--seconds", 0.35, "--runtime", runtime)
    assert (status, "warning" in printed) == (0, False)
    assert f"drawing up to {202 if 'strands' in options else 201} mA" in printed


def test_what_a_pin_sent_before_its_strip_was_made_has_no_limit():
    chip = find_chip("TM1809")
    chain = Chain(chip, 1)
    meter = Meter([chain], 1, MS)
    meter.follow(20, 1000 * MS)
    for frame in decode(waveform(chip, [b"\xff" * chip.keeps]), chip):
        chain.hear(frame)
    meter.read()
    assert (meter.peak_ma > 20, meter.warning()) == (True, None)
