"""Runs in a Python that has homeassistant. It uses the light's classes, and starts no instance."""

import json
import sys
from types import SimpleNamespace

from homeassistant.components.mqtt.discovery import TOPIC_MATCHER
from homeassistant.components.mqtt.light.schema_json import DISCOVERY_SCHEMA_JSON, MqttLightJson

NEWER = {"flash"}  # than the last release for Python 3.13.0

lights = json.load(sys.stdin)
for topic, said, states in lights:
    assert TOPIC_MATCHER.fullmatch(topic.removeprefix("homeassistant/")), topic
    config = DISCOVERY_SCHEMA_JSON(said)
    assert set(said) - set(config) <= NEWER, "the schema drops keys that it does not know"
    light = MqttLightJson.__new__(MqttLightJson)
    light._config = config
    light._setup_from_config(config)
    for state in states:
        light._state_received(SimpleNamespace(payload=json.dumps(state)))
        assert (light.is_on, light.brightness) == (state["state"] == "ON", state["brightness"])
        assert (light.color_mode, light.effect) == (state["color_mode"], state.get("effect"))
        if "color" in state:
            levels = tuple(state["color"][key] for key in "rgbcw" if key in state["color"])
            assert getattr(light, f"{light.color_mode}_color") == levels
        else:
            assert light.color_temp_kelvin == state["color_temp"]
print(len(lights), "lights")
