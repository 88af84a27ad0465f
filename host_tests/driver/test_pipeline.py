"""What shapes the levels: both runtimes and the twin give the same bytes."""

import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from helpers.rig import MODES, RUNTIMES, TM1804, TM1809, TM1814, VirtualRig
from tm18xx_host.pico.virtual import VirtualPico
from tm18xx_host.twin.encoder import wire_bytes
from tm18xx_host.twin.light import levels, whiten

SETTINGS = [
    (TM1804, 1, {"brightness": 0.3}),
    (TM1809, 1, {"gamma": 2.2, "brightness": 0.8}),
    (TM1804, 1, {"gamma": (1, 2.8, 0.5), "max_ma": 700, "channel_ma": (10, 12.3, 40)}),
    (TM1814, 1, {"gamma": (2, 2, 1.8, 1), "max_ma": 900, "current_ma": (7, 20, 30, 38)}),
    (TM1809, 5, {"gamma": 2.5, "brightness": 0.9, "max_ma": 800}),
    (TM1814, 2, {"max_ma": 100_000}),
    (TM1804, 1, {"correction": (1, 0.69, 0.94), "brightness": 0.7}),
    (TM1814, 1, {"auto_white": True}),
    (TM1814, 4, {"auto_white": True, "correction": (0, 1, 0.5, 0.8), "gamma": 2, "max_ma": 200}),
]


def check(rig, chip, strands, options, pixels):
    order = "GWBR" if "W" in chip.order else "GBR"
    rig.exec(f"""
        strip = {chip.name}(0, {len(pixels)}, pixel_order={order!r}, strands={strands},
                            khz={chip.khz}, keep_alive=False, **{options})
        strip.blit({b"".join(map(bytes, pixels))})
        strip.show()
        strip.wait()
        """)
    current = options.get("current_ma", chip.current and chip.current.low)
    settings = {"channel_ma": current or chip.channel_ma, **options}
    settings.pop("current_ma", None)
    white = whiten(pixels) if settings.pop("auto_white", False) else pixels
    shaped, length = levels(white, **settings), len(pixels) // strands
    for strand in range(strands):
        part = shaped[strand * length :][:length]
        assert rig.sent(chip, strand)[-1] == wire_bytes(chip, part, order=order, current_ma=current)
    assert rig.eval("strip[:]") == tuple(pixels)

    ma = settings["channel_ma"]
    weights = ma if isinstance(ma, tuple) else (ma,) * 4
    drawn = sum(v * w for pixel in shaped for v, w in zip(pixel, weights, strict=False)) / 255
    assert drawn <= options.get("max_ma", drawn)
    slack = len(pixels) * sum(weights) / 255  # the estimate does not round each level down
    assert rig.eval("strip.estimated_ma") == pytest.approx(drawn, rel=0.02, abs=slack)


@pytest.mark.parametrize(("chip", "strands", "options"), SETTINGS, ids=str)
def test_settings(rig, chip, strands, options):
    generator = random.Random(2)
    pixels = [tuple(generator.randbytes(len(chip.order))) for _ in range(280)]
    check(rig, chip, strands, options, pixels)


@given(
    st.sampled_from(RUNTIMES),
    st.sampled_from(MODES),
    st.integers(1, 8),
    st.fixed_dictionaries(
        {},
        optional={
            "brightness": st.floats(0, 1),
            "gamma": st.integers(10, 500).map(lambda hundredths: hundredths / 100),
            "correction": st.integers(0, 100).map(lambda percent: percent / 100),
            "max_ma": st.integers(0, 300),
        },
    ),
    st.data(),
)
def test_any_settings(runtime, chip, strands, options, data):
    colours = st.tuples(*[st.integers(0, 255)] * len(chip.order))
    pixels = data.draw(st.lists(colours, min_size=2 * strands, max_size=2 * strands))
    check(VirtualRig(runtime), chip, strands, options, pixels)


def test_gamma_curves_are_exact_even_with_a_boards_short_floats(rig):
    # These put a level within 0.0001 of a tie.
    close = [
        hundredths / 100
        for hundredths in range(10, 501)
        if any(abs(255 * (v / 255) ** (hundredths / 100) % 1 - 0.5) < 1e-4 for v in range(256))
    ]
    rig.exec("from tm18xx._light.levels import curve")
    for gamma in [2.2, *close[:: 3 if rig.real else 1]]:
        expected = [level for (level,) in levels([(v,) for v in range(256)], gamma=gamma)]
        assert rig.eval(f"list(curve({round(100 * gamma)}))") == expected


def test_settings_can_be_turned_off_again(rig):
    rig.exec("""
        strip = TM1804(0, 1, brightness=0.5, gamma=2, max_ma=5)
        strip[0] = (255, 128, 7)
        strip.show()
        strip.brightness, strip.gamma, strip.max_ma = 1, 1, None
        strip.show()
        strip.wait()
        """)
    assert [data.hex() for data in rig.sent(TM1804)] == ["320c00", "ff8007"]


def test_what_is_not_switched_on_is_not_loaded(virtual):
    virtual.exec("import sys; strip = TM1814(0, 3); strip.fill(1); strip[0] = 2; strip.show()")
    loaded = " ".join(virtual.eval("list(sys.modules)"))
    parts = "render _light hdr white commands _timing _views effects stream compat"
    for part in [*parts.split(), "lent", "_assignments", "latest", "bus_errors"]:
        assert part not in loaded


def test_the_first_black_frame_does_not_wait_for_the_shaping_of_light(virtual):
    importer, loaded_at = virtual.pico.importer, {}
    load = importer.load

    def note(name):
        loaded_at.setdefault(name, any(c.active for c in virtual.silicon.mcu.dma.channels))
        return load(name)

    importer.load = note
    virtual.exec("TM1814(0, 6, dither=True, gamma=2.2, max_ma=50, auto_white=True, strands=(2, 4))")
    late = [is_sending for name, is_sending in loaded_at.items() if "._light" in name]
    assert len(late) > 3
    assert all(late)


def test_the_rest_of_the_family_loads_when_it_is_named():
    pico = VirtualPico()
    pico.exec("import tm18xx; tm18xx.TM1814(0, 1).show()")
    assert "tm18xx._family" not in pico.importer.modules
    pico.exec("from tm18xx import TM1914")
    assert "tm18xx._family" in pico.importer.modules
    with pytest.raises(ImportError, match="TM1999"):
        pico.exec("from tm18xx import TM1999")
