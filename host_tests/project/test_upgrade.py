"""A copy of the board package over that of an earlier release, as `mip` or a person makes it.

Nothing is removed then. Here every file that stays behind raises, should it be imported.
"""

import pytest

from helpers.package import package_for
from helpers.rig import RUNTIMES, TM1814, FirmwareRig, VirtualRig, firmware_pico, image
from tm18xx_host.boards import find_board
from tm18xx_host.paths import library_files

# The modules of 1.0 and 1.1. Add those of each release.
RELEASED = """
    __init__ _checks _chips _circuitpython/__init__ _circuitpython/buffers _circuitpython/bus_errors
    _circuitpython/canvas _circuitpython/commands _circuitpython/effects _circuitpython/hdr
    _circuitpython/lines _circuitpython/pixels _circuitpython/ports _circuitpython/render
    _circuitpython/transport _circuitpython/udp _circuitpython/white _colour _commands _family
    _frame _hdr _indexing _levels _map _matrix _micropython/__init__ _micropython/buffers
    _micropython/canvas _micropython/claims _micropython/commands _micropython/effects
    _micropython/habits _micropython/hdr _micropython/indexing _micropython/leftovers
    _micropython/lines _micropython/pixels _micropython/ports _micropython/render
    _micropython/transport _micropython/udp _micropython/white _neopixel _options _output _pixels
    _programs _record _rgbcct _runtime _segment _settings _shaping _strip _surface _timing
    _transport _uneven _view _waveform compat effects stream/__init__ stream/_adalight
    stream/_artnet stream/_ddp stream/_discovery stream/_dmx stream/_e131 stream/_multicast
    stream/_node stream/_picture stream/_receiver stream/_universes
""".split()  # noqa: SIM905
POISON = b"raise SystemError('a file of an earlier release')"  # and no valid .mpy either


def left_behind(new, *suffixes):
    old = (f"/lib/tm18xx/{module}{suffix}" for module in RELEASED for suffix in suffixes)
    return {path: POISON for path in old if path not in new}


def folders(files):
    return {path[:end] for path in files for end, letter in enumerate(path) if letter == "/"}


def test_no_folder_of_a_release_hides_a_module():
    """The firmwares take a folder before a .py file, and that before a .mpy file."""
    modules = {path.removesuffix(".py") for path in library_files()}
    assert not modules & folders(left_behind({}, ".py"))


def works(rig):
    """Each module loads, by its name and by the public ones, and a strip lights."""
    paths = (path.removesuffix(".py") for path in library_files(rig.runtime))
    modules = [path.removeprefix("/lib/").removesuffix("/__init__") for path in paths]
    rig.exec(
        """
        from tm18xx import Matrix, RGBCCT, Segment, Timing, compat, effects
        from tm18xx.compat import Neopixel, TM1814PixelBackground
        strip = TM1814(0, 2, gamma=2)
        effects.gradient(Segment(strip, 0, 2), 0, (128, 255, 0, 0))
        strip.show()
        strip.wait()
        """,
        60,
    )
    assert rig.sent(TM1814)[-1][12:] == b"\0\x40\xff\0"
    rig.exec("strip.deinit()")
    if not rig.real:  # a board has no room for all at once, and a plain Pico no network
        for module in modules:
            rig.exec(f"import {module.replace('/', '.')}")


@pytest.mark.parametrize("runtime", RUNTIMES)
def test_sources_over_sources(tmp_path, monkeypatch, runtime):
    new = library_files()
    for path, data in (new | left_behind(new, ".py")).items():
        (tmp_path / path[1:]).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / path[1:]).write_bytes(data)
    monkeypatch.setattr("tm18xx_host.pico.platform.LIB", tmp_path / "lib")
    rig = VirtualRig(runtime, board=find_board("pico_w"))
    assert rig.eval("__import__('tm18xx').__file__").startswith(str(tmp_path))
    works(rig)


@pytest.mark.firmware
@pytest.mark.parametrize(
    ("runtime", "source", "stale"),
    [
        pytest.param("micropython", True, (".py", ".mpy"), id="micropython, sources over either"),
        pytest.param("micropython", False, (".mpy",), id="micropython, .mpy over .mpy"),
        pytest.param("circuitpython", True, (".py",), id="circuitpython, sources over sources"),
    ],
)
def test_on_real_firmware(runtime, source, stale):
    pico = firmware_pico(runtime, source)
    other = "/_circuitpython/" if runtime == "micropython" else "/_micropython/"
    behind = left_behind(package_for(image(runtime), source), *stale)
    pico.install({path: data for path, data in behind.items() if other not in path})
    works(FirmwareRig(pico))
