"""The smoke run with no firmware: it passes on the virtual Pico, and leaves no viper out."""

import ast
import sys

import pytest

from helpers.rig import RUNTIMES, VirtualRig
from smoke.examples import EXAMPLES, ON_BOARD, frames_shown
from smoke.scenarios import SCENARIOS, play
from tm18xx_host.boards import find_board
from tm18xx_host.paths import LIB

BOARDS = {
    "circuitpython": ("circuitpython", "pico", None),
    "micropython-1.25": ("micropython", "pico", (1, 25, 0)),  # which leaves DMA running
    "micropython-pico2": ("micropython", "pico2", None),
}


def scenarios_for(*traits):
    return [scenario for scenario in SCENARIOS if scenario.needs <= set(traits)]


@pytest.mark.parametrize("name", BOARDS)
def test_the_scenarios_pass_one_after_another(name):
    runtime, board, version = BOARDS[name]
    rig = VirtualRig(runtime, board=find_board(board), version=version)
    for scenario in scenarios_for(runtime, rig.pico.board.chip.lower()):
        play(scenario, rig)


def viper_functions():
    """Each one's name, by its file and the first line of its code."""
    return {
        (str(path), node.decorator_list[0].lineno): f"{path.relative_to(LIB)}: {node.name}"
        for path in LIB.rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text()))
        if isinstance(node, ast.FunctionDef)
        and any(ast.unparse(mark).endswith("viper") for mark in node.decorator_list)
    }


def test_the_scenarios_reach_every_viper_function():
    called = set()
    rig, before = VirtualRig("micropython"), sys.getprofile()
    sys.setprofile(lambda frame, event, arg: called.add(frame.f_code))
    try:
        for scenario in scenarios_for("micropython"):  # those that every such image runs
            play(scenario, rig)
    finally:
        sys.setprofile(before)
    reached = {(code.co_filename, code.co_firstlineno) for code in called}
    functions = viper_functions()
    assert functions
    assert [name for place, name in functions.items() if place not in reached] == []


@pytest.mark.parametrize("runtime", RUNTIMES)
@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_gives_the_images_something_to_match(name, runtime):
    shown = frames_shown(VirtualRig(runtime, folders=[ON_BOARD]), EXAMPLES[name])
    assert shown
    for frames in shown.values():  # black, from deinit(), is one of them
        assert len(set(frames)) > (1 if name == "README" else 2)
