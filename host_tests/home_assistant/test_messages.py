"""What is said, with no broker."""

import json
import os
import re
import subprocess
from pathlib import Path

import pytest

from helpers.rig import VirtualRig

START = """
from tm18xx import RGBCCT
from tm18xx.lamp import Lamp
from tm18xx.lamp._messages import Topics, config_of, obey, state_of
effects = {"Fire": lambda strip, ms: None}
"""
LAMPS = {"rgb": "TM1804(0, 2)", "rgbw": "TM1814(0, 2)", "rgbww": "RGBCCT(TM1804(0, 2))"}
NAMES = ["Porch", 'Küche/#+ "1"\\\n', "a b", "a_20b", "$SYS\0"]
NAMES += ["Свет на веранде у входа " + last for last in "12"]


def obey(rig, **command):
    rig.exec(f"obey(lamp, {json.dumps({'state': 'ON', **command}).encode()})")
    return json.loads(rig.eval("state_of(lamp)"))


@pytest.mark.parametrize(
    ("mode", "letters"), [("rgb", "rgb"), ("rgbw", "rgbw"), ("rgbww", "rgbcw")]
)
def test_each_command_reads_back(rig, mode, letters):
    rig.exec(f"{START}lamp = Lamp({LAMPS[mode]}, effects=effects)")
    colour = {letter: at for at, letter in enumerate(letters)}
    state = {"state": "ON", "brightness": 1, "color_mode": mode, "color": colour, "effect": "off"}
    assert obey(rig, color=colour, brightness=1) == state
    assert rig.eval("lamp.colour") == tuple(range(len(letters)))
    assert obey(rig, effect="Fire", brightness=254) == state | {"effect": "Fire", "brightness": 254}
    assert obey(rig, state="OFF", transition=6553)["effect"] == "Fire"
    del state["color"]
    state |= {"color_mode": "color_temp", "color_temp": 2700}
    assert obey(rig, color_temp=2700, brightness=1) == state


def test_a_new_colour_does_not_end_a_dawn(virtual):
    virtual.exec(f"{START}strip = TM1804(0, 1); lamp = Lamp(strip)")
    obey(virtual, transition=1800)
    obey(virtual, color_temp=2000)
    virtual.exec("strip.wait(); lamp.poll()")
    assert virtual.eval("lamp.fading and strip.brightness < 0.001")


WRONG = {
    "state": [None, "on", True, ["ON"]],
    "brightness": [0, 256, 1.5, "9", True, None, 10**30],
    "color": [[1, 2, 3], {"r": 1}, {"h": 1, "s": 1}, {"r": 1, "g": 1, "b": 1, "w": 1}, None],
    "color's r": [{"r": level, "g": 0, "b": 0} for level in (-1, 256, "1", None)],
    "color_temp": [370, "warm", None],
    "effect": ["Ice", 1, {}, None],
    "transition": [-1, 86_401, "1", None],
}
RUBBISH = [b"{", b"[]", b"null", b'"ON"', b"\xff", b"[" * 500, b'{"state": "ON"} x']
# The firmwares' json takes these.
RUBBISH += [b'{"state" "ON"}', b'{"state": "ON"]', b'{"state": "ON",}', b'{"state": "ON", "a"}']
RUBBISH += [b'{"state": ' + b"[" * 240 + b"]" * 240 + b"}"]


def test_a_wrong_command_changes_nothing_and_says_why(rig):
    rig.exec(f"{START}lamp = Lamp(TM1804(0, 1), effects=effects); before = state_of(lamp)")
    cases = [
        (name, json.dumps({"state": "ON", "brightness": 9, name.split("'")[0]: value}).encode())
        for name, values in WRONG.items()
        for value in values
    ]
    for name, payload in cases + [("a command", each) for each in RUBBISH]:
        assert re.match(f"(Type|Value)Error: {name} must be", rig.fails(f"obey(lamp, {payload})"))
    assert rig.eval("state_of(lamp) == before and not lamp.fading")


def test_a_name_stays_text(rig):
    rig.exec(f"{START}lamp = Lamp(TM1804(0, 1))")
    ids = set()
    for name in NAMES:
        config = json.loads(rig.eval(f"config_of(lamp, {name!a}, Topics({name!a}))"))
        assert config["device"]["name"] == name
        assert re.fullmatch(r"tm18xx/[\w-]+/set", config["command_topic"], re.A)
        ids.add(config["unique_id"])
    assert len(ids) == len(NAMES)


def test_wrong_arguments_are_named_and_it_loads_only_when_named(virtual):
    virtual.exec("import sys; from tm18xx.lamp import Lamp; lamp = Lamp(TM1804(0, 1))")
    assert not virtual.eval("[name for name in sys.modules if '_home' in name or '_mess' in name]")
    virtual.exec("from tm18xx.lamp import HomeAssistant")
    virtual.exec("class Robust: set_last_will = reconnect = print")
    for name, arguments in (
        ("lamp", "None, None, name='a'"),
        ("client", "lamp, None, name='a'"),
        ("client", "lamp, Robust(), name='a'"),
        ("name", "lamp, None, name=' '"),
        ("name", "lamp, None, name=b'a'"),
        ("name", "lamp, None, name='a' * 65"),
    ):
        assert f"{name} must be" in virtual.fails(f"HomeAssistant({arguments})")


def test_home_assistants_own_schema_takes_all_of_it():
    python = os.environ.get("HOME_ASSISTANT_PYTHON")
    if not python:
        pytest.skip("HOME_ASSISTANT_PYTHON does not name a Python that has homeassistant")
    lights = []
    for strip in LAMPS.values():
        for name, effects in zip(NAMES, ["None"] + ["effects"] * 6, strict=True):
            rig = VirtualRig("micropython")
            rig.exec(f"{START}lamp = Lamp({strip}, effects={effects}); topics = Topics({name!r})")
            config = json.loads(rig.eval(f"config_of(lamp, {name!r}, topics)"))
            states = [obey(rig, brightness=7), obey(rig, state="OFF", color_temp=3000)]
            lights.append((rig.eval("topics.config"), config, states))
    judge = Path(__file__).with_name("judge.py")
    done = subprocess.run(
        [python, "-I", judge], input=json.dumps(lights), capture_output=True, text=True, timeout=300
    )
    assert done.stdout == f"{len(lights)} lights\n", done.stderr
