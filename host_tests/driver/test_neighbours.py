"""Adafruit's libraries, unmodified, and programs written for other drivers."""

import pkgutil
import re
from importlib.util import find_spec
from pathlib import Path

import adafruit_led_animation.animation
import pytest

from helpers.rig import ROOT, RUNTIMES, TM1814, FirmwareRig, VirtualRig, firmware_pico
from tm18xx_host.sim.script import Script
from tm18xx_host.twin.chain import to_pixels
from tm18xx_host.twin.chips import find_chip
from tm18xx_host.twin.decoder import decode
from tm18xx_host.twin.encoder import wire_bytes

ANIMATIONS = {
    "blink": "Blink(strip, 0.002, 0xFF0000)",
    "chase": "Chase(strip, 0.002, (1, 2, 3))",
    "colorcycle": "ColorCycle(strip, 0.002)",
    "comet": "Comet(strip, 0.002, (90, 0, 200), bounce=True)",
    "customcolorchase": "CustomColorChase(strip, 0.002)",
    "grid_rain": "MatrixRain(PixelGrid(strip, 4, 6), 0.002, length=2)",
    "multicolor_comet": "MulticolorComet(strip, 0.002, [0xFF0000, 0x00FF00], tail_length=4)",
    "pacman": "Pacman(strip, 0.002, (255, 255, 255))",
    "pulse": "Pulse(strip, 0.002, (0, 200, 90), period=0.05)",
    "rainbow": "Rainbow(strip, 0.002, period=0.05, step=16)",
    "rainbowchase": "RainbowChase(strip, 0.002)",
    "rainbowcomet": "RainbowComet(strip, 0.002, tail_length=5)",
    "rainbowsparkle": "RainbowSparkle(strip, 0.002, period=0.05, step=16)",
    "solid": "Solid(strip, (4, 5, 6))",
    "sparkle": "Sparkle(strip, 0.002, (200, 100, 50))",
    "sparklepulse": "SparklePulse(strip, 0.002, (200, 100, 50), period=0.05)",
    "volume": "Volume(strip, 0.002, (200, 0, 0), type('Meter', (), {'rms_level': 250}))",
}
CHIPS = ["TM1804", "TM1809", "TM1812", "TM1814"]


def animate(rig, chip, name):
    """Each picture that the animation shows must be on the pin, in order."""
    rig.forget()
    rig.exec(f"""
        from adafruit_led_animation.grid import PixelGrid
        from adafruit_led_animation.animation.{name} import {ANIMATIONS[name].split("(")[0]}
        strip, shown = {chip}(0, 24, keep_alive=False), []
        strip.show = lambda show=strip.show: (shown.append(strip[:]), show())
        animation = {ANIMATIONS[name]}
        for _ in range(8):
            animation.animate()
            time.sleep(0.003)
        strip.wait()
        """)
    record = find_chip(chip)
    expected = [wire_bytes(record, pixels) for pixels in rig.eval("shown")]
    frames = rig.silicon.traces()[0]
    sent = [frame.data for frame in decode(frames, record) if frame.bits > 1]
    rig.exec("strip.deinit()")
    assert any(any(data[record.header :]) for data in expected)
    assert sent == expected


def libraries(folder):
    script = folder / "code.py"
    names = [f"adafruit_led_animation.animation.{name}" for name in ANIMATIONS]
    names += ["adafruit_led_animation.grid", "adafruit_pixelmap", "adafruit_pixel_framebuf"]
    script.write_text(f"import {', '.join(names)}")
    return Script(script).imported


@pytest.fixture
def adafruit(circuitpython, tmp_path):
    rig = circuitpython
    if rig.real and "adafruit_pixelmap.py" not in rig.eval("__import__('os').listdir('/lib')"):
        rig.pico.install(libraries(tmp_path))
        rig.soft_reset()
    return rig


def test_every_animation_that_the_library_ships_is_listed():
    shipped = pkgutil.iter_modules(adafruit_led_animation.animation.__path__)
    assert {module.name for module in shipped} == set(ANIMATIONS)


@pytest.mark.parametrize("name", ANIMATIONS)
def test_adafruit_led_animation(adafruit, name):
    for chip in CHIPS:
        animate(adafruit, chip, name)


@pytest.mark.parametrize("chip", CHIPS)
def test_pixelmap_and_pixel_framebuf(adafruit, chip):
    adafruit.exec(f"""
        from adafruit_pixel_framebuf import PixelFramebuffer
        from adafruit_pixelmap import PixelMap
        strip = {chip}(0, 4, keep_alive=False)
        groups = PixelMap(strip, [(0, 1), (1, 4)])
        groups[1] = (1, 2, 3)
        groups.show()
        screen = PixelFramebuffer(strip, 2, 2)
        screen.fill(0x040506)
        screen.pixel(0, 1, 0x070809)
        screen.display()
        strip.wait()
        """)
    record = find_chip(chip)
    pictures = [[(0, 0, 0, 0)] + [(1, 2, 3, 0)] * 3, [(4, 5, 6, 0)] * 3 + [(7, 8, 9, 0)]]
    sent = [frame.data for frame in decode(adafruit.trace(), record) if frame.bits > 1]
    assert sent == [wire_bytes(record, pixels) for pixels in pictures]


def test_tm1814pixelbackground_shows_every_change_without_waiting(rig):
    rig.exec("""
        from tm18xx.compat import TM1814PixelBackground
        pixels = TM1814PixelBackground(0, 40, pixel_order="GRBW", current_control=(7, 8, 9, 10))
        pixels.auto_write = False
        def draw():
            for i in range(40):
                pixels[i] = (i, 2, 3, 4)
        gc.collect()
        """)
    start = rig.silicon.now
    rig.exec("draw()")
    assert rig.silicon.now - start < 30 * 1e3 * rig.eval("pixels.frame_us"), "to wait takes 40"
    rig.idle(0.005)
    drawn = [(i, 2, 3, 4) for i in range(40)]
    assert (
        rig.sent(TM1814)[-1]
        == b"\1\3\5\7\xfe\xfc\xfa\xf8" + wire_bytes(TM1814, drawn, order="GRBW")[8:]
    )
    rig.exec("pixels.current_control = 38; pixels.brightness = 0.5; pixels.show()")
    rig.idle(0.005)
    assert rig.sent(TM1814)[-1][:12].hex(" ", 4) == "3f3f3f3f c0c0c0c0 01000102"
    assert rig.eval("(pixels.auto_write, pixels.current_control)") == (True, 38)
    assert "current_ma must be" in rig.fails("pixels.current_control = 40")


@pytest.mark.firmware
def test_tm1814pixelbackground_sends_what_adafruit_tm1814_sends():
    rig = FirmwareRig(firmware_pico("circuitpython"))
    names = ("adafruit_tm1814", "adafruit_pioasm")
    rig.pico.install({f"/lib/{n}.py": Path(find_spec(n).origin).read_bytes() for n in names})
    for pin, module in enumerate(("adafruit_tm1814", "tm18xx.compat")):
        rig.exec(f"""
            import board
            from {module} import TM1814PixelBackground
            pixels = TM1814PixelBackground(board.GP{pin}, 3, brightness=0.5, pixel_order="BGRW",
                                           current_control=(7, 12.5, 20, 38), inverted=True)
            pixels.fill((10, 20, 30, 40))
            pixels[1] = 0x808080
            """)
    rig.idle(0.02)
    theirs, ours = (list(decode(rig.trace(pin), TM1814.inverted()))[-2].data for pin in (0, 1))
    assert ours == theirs
    assert len(ours) == 20


MOVES = re.findall(r"```diff\n(.*?)```", (ROOT / "docs/migrating.md").read_text(), re.S)


@pytest.mark.parametrize(
    ("index", "runtime", "chip", "pixel"),
    [
        (0, RUNTIMES[0], "TM1809", (255, 0, 0)),
        (1, RUNTIMES[1], "TM1809", (127, 0, 0)),
        (2, RUNTIMES[1], "TM1814", (255, 0, 0, 0)),
        (3, RUNTIMES[0], "TM1809", (51, 0, 0)),
    ],
)
def test_the_moves_in_the_docs(index, runtime, chip, pixel):
    rig = VirtualRig(runtime)
    rig.exec("\n".join(line[1:] for line in MOVES[index].split("\n") if line[:1] != "-"))
    rig.idle(0.01)
    record = find_chip(chip)
    assert to_pixels(rig.sent(record)[-1][record.header :], record.order)[0] == pixel
