"""`make smoke`: the examples and the scenarios, on every UF2 in the folder SMOKE_IMAGES."""

import os
from functools import cache

import pytest

from helpers.rig import ADAFRUIT, VirtualRig
from smoke.boards import SharedBoard
from smoke.examples import EXAMPLES, ON_BOARD, frames_shown
from smoke.scenarios import SCENARIOS, play
from smoke.uf2 import read_folder

FOLDER = os.environ.get("SMOKE_IMAGES")
if not FOLDER:
    pytest.skip("SMOKE_IMAGES does not name a folder of images", allow_module_level=True)
IMAGES = read_folder(FOLDER)
if not IMAGES:
    pytest.fail(f"there is no .uf2 file in {FOLDER}", pytrace=False)


def cases():
    """Image by image. The last scenario resets the board, which then has to load it all again."""
    for image in IMAGES:
        name = image.path.stem
        marks = [pytest.mark.xdist_group(name)]
        if image.refusal:
            yield pytest.param(image, None, id=name, marks=pytest.mark.skip(reason=image.refusal))
            continue
        examples = [(example, example) for example in EXAMPLES]
        scenarios = [(each, each.__name__) for each in SCENARIOS if each.needs <= image.traits]
        if "pico_w" in image.traits:  # the radio has some of the pins, PIO and DMA that they use
            scenarios = []
        # CircuitPython 9 has no room for all that both load, so a reset comes between there.
        in_turn = scenarios + examples if "circuitpython" in image.traits else examples + scenarios
        for case, title in in_turn:
            yield pytest.param(image, case, id=f"{name}-{title}", marks=marks)


@cache
def on_the_virtual_pico(runtime, example):
    return frames_shown(VirtualRig(runtime, folders=[ON_BOARD]), EXAMPLES[example])


_boards = {}


def board_for(image):
    if image.path not in _boards:
        _boards.clear()
        _boards[image.path] = None
        _boards[image.path] = SharedBoard(image)
    return _boards[image.path] or pytest.fail("the image did not start: see its first case")


@pytest.mark.parametrize(("image", "case"), list(cases()))
def test_image(image, case, record_property):
    record_property("image", image.path.name)
    lacks_asyncio = "circuitpython" in image.traits and not ADAFRUIT.is_dir()
    if lacks_asyncio and "import asyncio" in EXAMPLES.get(case, ""):
        pytest.skip("Adafruit's asyncio is missing: `make smoke` fetches it")
    with board_for(image).lent() as rig:
        if case in EXAMPLES:
            assert frames_shown(rig, EXAMPLES[case]) == on_the_virtual_pico(rig.runtime, case)
        else:
            play(case, rig)
