"""What Home Assistant and a light of its MQTT schema "json" say to each other."""

import json
from binascii import crc32

from micropython import const

from .._checks import number, refuse, whole
from ._colours import levels_of
from ._lamp import bpp_of, effects_of

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from ._lamp import Lamp

STATUS = "homeassistant/status"
ONLINE, OFFLINE = b"online", b"offline"
_MOST_BYTES = const(512)
_MOST_BRACKETS = const(16)  # a firmware's stack holds no deep nest
_MOST_ID = const(100)  # umqtt.simple spoils a request to subscribe that is over 127 bytes long
_NO_EFFECT = "off"
_LETTERS = {3: "rgb", 4: "rgbw", 5: "rgbcw"}
_MODES = {3: "rgb", 4: "rgbw", 5: "rgbww"}
_PLAIN = b"-0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"


class Topics:
    """`id` is the name, with each byte that is not plain as _ and two hex digits.

    One that is too long is cut, and ends in __ and the name's CRC.
    """

    def __init__(self, name: str) -> None:
        plain = set(_PLAIN)
        self.id = "".join([chr(c) if c in plain else "_%02x" % c for c in name.encode()])
        if len(self.id) > _MOST_ID:
            self.id = "%s__%08x" % (self.id[: _MOST_ID - 10], crc32(name.encode()))
        self.config = "homeassistant/light/tm18xx_%s/config" % self.id
        self.command, self.state, self.availability = [
            "tm18xx/%s/%s" % (self.id, last) for last in ("set", "state", "availability")
        ]


def config_of(lamp: "Lamp", name: str, topics: Topics) -> bytes:
    config: "dict[str, object]" = {
        "schema": "json",
        "name": None,  # so it takes the device's
        "unique_id": "tm18xx_" + topics.id,
        "device": {"identifiers": ["tm18xx_" + topics.id], "name": name},
        "command_topic": topics.command,
        "state_topic": topics.state,
        "availability_topic": topics.availability,
        "brightness": True,
        "supported_color_modes": [_MODES[bpp_of(lamp)], "color_temp"],
        "color_temp_kelvin": True,
        "flash": False,
    }
    if effects := effects_of(lamp):
        config.update(effect=True, effect_list=[_NO_EFFECT] + list(effects))
    return json.dumps(config).encode()


def state_of(lamp: "Lamp") -> bytes:
    state: "dict[str, object]" = {
        "state": "ON" if lamp.on and lamp.brightness else "OFF",
        "brightness": max(round(255 * lamp.brightness), 1),
    }
    if lamp.kelvin is None:
        bpp = bpp_of(lamp)
        levels = dict(zip(_LETTERS[bpp], levels_of(lamp.colour, bpp)))
        state.update(color_mode=_MODES[bpp], color=levels)
    else:
        state.update(color_mode="color_temp", color_temp=round(lamp.kelvin))
    if effects_of(lamp):
        state["effect"] = lamp.effect or _NO_EFFECT
    return json.dumps(state).encode()


def obey(lamp: "Lamp", payload: bytes) -> None:
    """A ValueError or a TypeError says what is wrong, and then nothing has changed."""
    command = _parsed(payload)
    if command.get("state") not in ("ON", "OFF"):
        refuse("state", '"ON" or "OFF"', command.get("state"))
    on, brightness, colour, kelvin = command["state"] == "ON", None, None, None
    if "brightness" in command:
        brightness = whole("brightness", command["brightness"], 1, 255) / 255
    elif on and not lamp.brightness:
        brightness = 1
    if "color" in command:
        colour = _colour(command["color"], _LETTERS[bpp_of(lamp)])
    if "color_temp" in command:
        kelvin = number("color_temp", command["color_temp"], 1000, 40_000)
    if not isinstance(command.get("effect", ""), str):
        refuse("effect", "a name", command["effect"], TypeError)
    # Whoever picks a colour wants to see it.
    effect = command.get("effect", None if colour or kelvin else lamp.effect)
    lamp.set(
        on=None if on and lamp.on else on,  # every change says "ON", which must not end a dawn
        colour=colour,
        kelvin=kelvin,
        brightness=brightness,
        effect=None if effect == _NO_EFFECT else effect,
        seconds=number("transition", command.get("transition", 0), 0, 86_400),
    )


def _parsed(payload: bytes) -> "dict[str, object]":
    if len(payload) > _MOST_BYTES:
        refuse("a command", "%d bytes at most" % _MOST_BYTES, len(payload))
    try:
        text = payload.decode()
        is_shallow = (text.count("[") + text.count("{")) <= _MOST_BRACKETS
        command = json.loads(text) if is_shallow else None
    except ValueError:
        command = None
    # The firmwares' json skips commas and colons, and takes either bracket for the other.
    if not isinstance(command, dict) or _marks(text) != _marks(json.dumps(command)):
        refuse("a command", "a JSON object", payload[:40])
    return command


def _marks(text: str) -> "list[int]":
    return [text.count(mark) for mark in "{}[]:,"]


def _colour(given: object, letters: str) -> "list[int]":
    if not (isinstance(given, dict) and set("rgb") <= set(given) <= set(letters)):
        refuse("color", "an object with " + ", ".join(letters), given)
    return [whole("color's " + letter, given.get(letter, 0), 0, 255) for letter in letters]
