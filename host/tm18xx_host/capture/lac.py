"""The Pico LogicAnalyzer's .lac: JSON, with each channel's samples in base 64 or as a list.

Its early versions have one list instead, with a bit for each channel. The samples are too many
to parse as JSON, so the file is read twice: for all that is around them, and then for them.
"""

import json
import re
from base64 import b64decode
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tm18xx_host.capture.model import Capture, Channels, Request, needed_rate, parse_rate
from tm18xx_host.errors import UserError

_OPENING = re.compile(r'(?<!\\)"Samples"\s{0,20}:\s{0,20}(["\[])')
_LONGEST_OPENING = 64
_MOST_SETTINGS = 1 << 20


def is_lac(text: str) -> bool:
    return text.lstrip().startswith("{") and ('"Settings"' in text or '"Samples"' in text)


def _pieces(blocks: Iterable[str]) -> Iterator[tuple[int, str, str]]:
    """The text, as (0, "", JSON with a number for each run of samples) and (number, closer, some
    of that run). The samples are cut where they can be decoded.
    """
    rest, closer, run = "", "", 0
    for block in blocks:
        rest += block
        while True:
            if closer and (end := rest.find(closer)) >= 0:
                yield run, closer, rest[:end]
                rest, closer = rest[end + 1 :], ""
            elif not closer and (match := _OPENING.search(rest)):
                run += 1
                yield 0, "", f"{rest[: match.start(1)]}{run}"
                rest, closer = rest[match.end() :], "]" if match[1] == "[" else '"'
            else:
                break
        whole = {
            "": len(rest) - _LONGEST_OPENING,
            '"': len(rest) // 4 * 4,
            "]": rest.rfind(",") + 1,
        }
        cut = max(whole[closer], 0)
        yield run * bool(closer), closer, rest[:cut]
        rest = rest[cut:]
        if len(rest) > _MOST_SETTINGS:
            raise ValueError("a sample without end")
    yield 0, "", rest


def _without_samples(blocks: Iterable[str]) -> Any:
    text = ""
    for run, _, piece in _pieces(blocks):
        text += "" if run else piece
        if len(text) > _MOST_SETTINGS:
            raise ValueError("too many settings")
    return json.loads(text)


def _decode(closer: str, text: str) -> NDArray[Any]:
    if closer == '"':
        return np.frombuffer(b64decode(text, validate=True), np.uint8)
    numbers = json.loads(f"[{text.rstrip().rstrip(',')}]")
    return np.array(numbers, np.int64 if max(numbers, default=0) < 1 << 63 else object)


def _channels(top: Any) -> list[tuple[str, int, int]]:
    """Each channel's name, the run that has its samples, and its bit there."""
    found = []
    texts = top.get("ChannelTexts") or top["Settings"].get("ChannelTexts")
    for at, channel in enumerate(top["Settings"]["CaptureChannels"]):
        if not isinstance(channel, dict):
            channel = {"ChannelNumber": channel, "ChannelName": texts[at] if texts else ""}
        name = str(channel.get("ChannelName") or f"Channel {channel['ChannelNumber'] + 1}")
        shared = top.get("Samples")
        found.append((name, shared, at) if shared else (name, channel["Samples"], 0))
    return found


def read_lac(blocks: Callable[[], Iterable[str]], request: Request) -> Capture:
    """`blocks` gives the file's text, from its start at each call."""
    try:
        return _read(blocks, request)
    except (
        ValueError,
        LookupError,
        TypeError,
        AttributeError,
        OverflowError,
        RecursionError,
    ) as error:
        raise UserError("it is a LogicAnalyzer .lac file that is truncated or damaged") from error


def _read(blocks: Callable[[], Iterable[str]], request: Request) -> Capture:
    top = _without_samples(blocks())
    if top["Settings"].get("LoopCount"):
        raise UserError(
            "it is a LogicAnalyzer capture in bursts, which leaves out the time between them: "
            "capture again without burst mode"
        )
    rate, source = needed_rate(parse_rate(str(top["Settings"].get("Frequency"))), request)
    found = _channels(top)
    channels = Channels([name for name, _, _ in found], request.channel)
    done = dict.fromkeys(channels.indices, 0)
    for run, closer, text in _pieces(blocks()):
        if indices := [index for index in done if run and found[index][1] == run]:
            samples = _decode(closer, text)
            for index in indices:
                channels.add_samples(index, samples >> found[index][2] & 1, done[index], 1e9 / rate)
                done[index] += len(samples)
    capture = channels.choose(done[channels.active()] * 1e9 / rate)
    capture.set_rate(rate, source)
    return capture
