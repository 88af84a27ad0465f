"""The examples: on the virtual Pico, and on real firmware the way that the README says."""

import re
import socket
import subprocess
import sys

import pytest

from helpers.bridge import serial_port
from helpers.packets import adalight, ddp, ddp_query, e131, picture
from helpers.rig import (
    ROOT,
    RUNTIMES,
    TM1804,
    TM1809,
    USUAL,
    clean_frames,
    distinct,
    firmware_pico,
    image,
)
from tm18xx_host.boards import find_board
from tm18xx_host.pico.firmware import FirmwarePico
from tm18xx_host.pico.virtual import VirtualPico
from tm18xx_host.twin.decoder import decode

EXAMPLES = ROOT / "examples"
BY_MODE = {f"{chip.name.lower()}{'_400khz' * (chip.khz == 400)}.py": chip for chip in USUAL}
RECEIVERS = ("wifi_output.py", "adalight.py")
LAMPS = ("dawn.py", "home_assistant.py")  # dark at first, and played in the lamp's own tests
LIGHTS = sorted(path.name for path in EXAMPLES.glob("*.py") if path.name not in RECEIVERS + LAMPS)
# Each with its chip, and a pin that it drives.
ON_FIRMWARE = {
    **{name: (chip, 0) for name, chip in BY_MODE.items()},
    "strands.py": (TM1804, 15),
    "scrolling_text.py": (TM1804, 0),
}


@pytest.mark.parametrize("name", LIGHTS)
def test_both_runtimes_show_the_same_moving_lights(tm18xx_sim, name):
    runs = [tm18xx_sim(EXAMPLES / name, 0.12, runtime=runtime) for runtime in RUNTIMES]
    first, second = ([shown.pixels for shown in run.strip.pictures] for run in runs)
    assert len(first) >= 2
    assert first[:3] == second[:3]
    assert not any(run.warnings for run in runs)


def pasted(name, constructor):
    """The example, with the lines that `identify` prints in the place of its `strip = ...`."""
    lines = f"from tm18xx import {constructor.partition('(')[0]}\nstrip = {constructor}"
    source, count = re.subn(r"^strip = .*", lines, (EXAMPLES / name).read_text(), flags=re.M)
    assert count == 1
    return source


@pytest.mark.parametrize("name", LIGHTS)
@pytest.mark.parametrize(
    "constructor",
    ["TM1812(0, 1)", "TM1814(0, 2)", 'TM1809(0, 7, pixel_order="GRBW")', "TM1804(0, 61)"],
)
def test_any_strip_can_be_pasted_in(tm18xx_sim, tmp_path, name, constructor):
    (tmp_path / name).write_text(pasted(name, constructor))
    run = tm18xx_sim(tmp_path / name, 0.045)
    assert any(any(pixel) for shown in run.strip.pictures for pixel in shown.pixels)
    assert not run.warnings


@pytest.mark.parametrize("name", [*LIGHTS, *LAMPS])
def test_pasting_loses_no_limit_and_no_dimming(name):
    def settings(source):
        pico = VirtualPico("micropython")
        if name in LAMPS:  # as far as the lamp, and without a network
            made = source[source.index("\nstrip = ") : source.index("\nlamp = ")]
            source = "from tm18xx import TM1804, TM1814" + made
        with pico.limit(0.002):
            pico.exec(source)
        strip = pico.globals["strip"]
        return strip.max_ma, strip.brightness, strip.gamma

    assert settings(pasted(name, "TM1804(0, 9)")) == settings((EXAMPLES / name).read_text())


@pytest.mark.parametrize("name", RECEIVERS)
def test_a_receivers_example_keeps_its_limit_on_a_pasted_strip(name):
    before_it_listens = re.split(r"^(?:with|receiver) ", pasted(name, "TM1804(0, 9)"), flags=re.M)
    pico = VirtualPico("micropython", find_board("pico_w"))
    pico.exec(before_it_listens[0])
    assert (len(pico.globals["strip"]), pico.globals["strip"].max_ma) == (9, 2000)


def test_there_is_one_for_each_mode():
    assert set(BY_MODE) <= set(LIGHTS)


def test_the_wifi_output_listens_on_loopback_alone(monkeypatch):
    asked, ports = [], {}  # free ports stand in for the protocols' own
    stream = [*picture("E131", b"ACN" + bytes(897)), e131(b"", sequence=2, options=0x40)]

    class Watched(socket.socket):
        def bind(self, address):
            asked.append(address[0])
            assert address[0] == "127.0.0.1"
            super().bind((address[0], 0))
            ports[address[1]] = self.getsockname()[1]

        def setsockopt(self, *option):
            asked.append(option)

    monkeypatch.setattr(socket, "socket", Watched)
    for runtime in RUNTIMES:
        pico = VirtualPico(runtime, find_board("pico_w"))
        with socket.socket(type=socket.SOCK_DGRAM) as udp:
            udp.bind(("127.0.0.1", 0))
            udp.settimeout(1)

            def send(port, *datagrams, udp=udp):
                for datagram in datagrams:
                    udp.sendto(datagram, ("127.0.0.1", ports[port]))

            pico.timers[lambda: send(5568, *stream)] = 0.005
            pico.timers[lambda: send(4048, ddp_query(251), ddp(b"DDP"))] = 0.03
            with pico.limit(0.05):
                pico.exec((EXAMPLES / "wifi_output.py").read_text())
            assert b'"mod":"Porch"' in udp.recv(300)
        frames = clean_frames(pico.silicon.traces()[0], TM1809)
        assert [frame.data[:3] for frame in frames] == [b"ACN", bytes(3), b"DDP"]
    assert asked == ["127.0.0.1"] * 8


@pytest.mark.parametrize("runtime", RUNTIMES)
def test_adalight_over_usb(runtime):
    pico = VirtualPico(runtime)
    pico.usb.waiting += adalight(b"\3" * 180)
    with pico.limit(1.05):
        pico.exec((EXAMPLES / "adalight.py").read_text())
    assert [frame.data for frame in clean_frames(pico.silicon.traces()[0], TM1809)] == [b"\3" * 180]


def first_pictures(trace, chip):
    # Skip what an earlier program left on the line.
    frames = [
        frame for frame in decode(trace, chip) if frame.bits >= 8 * 90 and not frame.cut_start
    ]
    whole = clean_frames(trace.since(frames[0].start - chip.reset.low), chip) if frames else []
    return distinct([frame.data for frame in whole])[:3]


def shows_what_the_virtual_pico_shows(pico, name, chip, pin):
    virtual = VirtualPico(pico.runtime)
    with virtual.limit(0.25):
        virtual.exec((EXAMPLES / name).read_text())
    expected = first_pictures(virtual.silicon.traces()[pin], chip)
    assert len(expected) == 3
    for _ in range(60):
        pico.run(0.05)
        trace = pico.silicon.traces().get(pin)
        if trace and len(first_pictures(trace, chip)) == 3:
            break
    assert first_pictures(trace, chip) == expected, name


@pytest.mark.firmware
def test_mpremote_installs_the_package_and_runs_the_examples():
    pico = FirmwarePico(image("micropython"))

    def mpremote(*args):
        with serial_port(pico) as port:
            command = [sys.executable, "-m", "mpremote", "connect", port, *args]
            subprocess.run(command, cwd=ROOT, check=True, timeout=1800)

    mpremote("mip", "install", "./package.json")
    for name, (chip, pin) in {**ON_FIRMWARE, "async_rainbow.py": (TM1804, 0)}.items():
        mpremote("run", "--no-follow", f"examples/{name}")
        pico.silicon.take()  # the import takes longer than mpremote stays
        shows_what_the_virtual_pico_shows(pico, name, chip, pin)


@pytest.mark.firmware
def test_circuitpython_runs_the_examples_as_code_py():
    pico = firmware_pico("circuitpython")
    for name, (chip, pin) in ON_FIRMWARE.items():
        pico.install({"/code.py": (EXAMPLES / name).read_bytes()})
        pico.silicon.take()
        pico.send(b"\x02\x04")
        pico.expect(b"code.py output:")
        shows_what_the_virtual_pico_shows(pico, name, chip, pin)
        pico.enter_raw_repl()
