"""Someone who looks at a strip and answers `tm18xx identify`. The chain model is the strip."""

import re
from dataclasses import dataclass
from functools import lru_cache

from helpers.rig import distinct
from tm18xx_host.identify import scenes, search
from tm18xx_host.twin.chain import Chain, to_pixels
from tm18xx_host.twin.chips import MS, Chip
from tm18xx_host.twin.decoder import decode
from tm18xx_host.twin.encoder import waveform, wire_bytes
from tm18xx_host.twin.faults import timing_faults
from tm18xx_host.twin.trace import Trace

_MOST_REPEATS = 20  # more would only run off the end of the strips in the tests
_NAMES = {"R": "red", "G": "green", "B": "blue", "W": "white", "RG": "yellow"}


def line_for(scene):
    """One round of a scene, by the twin's encoder."""
    chip = scene.signal.chip.inverted() if scene.signal.inverted else scene.signal.chip
    line, header = Trace(chip.idle), chip.opening.build(bytes(chip.keeps))

    def send(frames, then_seconds):
        sent = waveform(chip, frames, reset=1.1 * chip.reset.low)
        line.edges.extend(line.end + edge for edge in sent.edges)
        line.end += sent.end + then_seconds * 1e9

    def frame(size, lit=(), level=0):
        data = bytes(level if at in lit else scene.glow * (at % 3 == 0) for at in range(size))
        if not scene.order:
            return header + data
        pixels = to_pixels(data, "RGBW"[: len(scene.order)])
        return wire_bytes(chip, pixels, order=scene.order)

    line.end = MS
    for size, lit, seconds, level in scene.steps:
        dark, picture = frame(size), frame(size, lit, level)
        if scene.both_resets:
            line.edges.extend((line.end, line.end + 2 * MS))
            line.end += 4 * MS
        if seconds > 60:
            send([picture], 0.001)
            break
        if scene.keep_alive:
            lead = min(int(scene.lead_seconds * 1e9 / (8 * size * chip.aim[2])), _MOST_REPEATS)
            send([dark] * (1 + lead) + [picture, picture, dark], 0.001)
        else:
            send([picture], seconds)
            send([dark], 0.001)
        line.end += scenes.DARK_SECONDS * 1e9
    if scene.both_resets and seconds <= 60:  # that of the next round
        line.edges.extend((line.end, line.end + 2 * MS))
        line.end += 4 * MS
    return line


@lru_cache(2000)
def _frames_of(scene, chip):
    return list(decode(line_for(scene), chip))


@dataclass
class Watcher:
    """`strict` chips ignore a frame that is outside their windows. The others make bits of it."""

    chip: Chip  # inverted, if it is behind an inverting shifter
    order: str
    n: int
    strict: bool = True

    def __post_init__(self):
        self.asked = []  # each question's scene, and the pictures that the strip showed

    def ask(self, scene, question):
        if scene is None:
            return question.parse("y" if question is search.GO_ON else "n")
        return question.parse(self.answer(scene, question.text, _frames_of(scene, self.chip)))

    def answer(self, scene, text, frames):
        """What to type, having seen the strip hear these frames."""
        bpp = len(self.order)
        chain = Chain(self.chip, -(-self.n * bpp // self.chip.keeps), frames[0].start)
        for frame in frames:
            times = {name: span for name, span in frame.times.items() if name != "reset"}
            if not (self.strict and timing_faults(times, self.chip)):
                chain.hear(frame)
        if search.STEADY.text in text:
            chain.idle_until(frames[-1].end + 5000 * MS)
        text = " ".join(text.split())
        pictures = [latch.outputs[: self.n * bpp] for latch in chain.latches] or [b""]
        self.asked.append((scene, [latch for latch in chain.latches if not latch.own_pattern]))
        first = distinct([self._colour(picture) for picture in pictures])
        shown = [colour for colour in first if colour]
        if search.PICTURE in text:
            return "y" if self._is_as_told(pictures[-1], text) else "n"
        if search.LIT in text:
            return str(sum(any(pictures[-1][at : at + bpp]) for at in range(0, self.n * bpp, bpp)))
        if search.COLOURS in text:
            return " ".join(shown).lower() or "none"
        if search.FLASHES in text:
            return str(len(shown))
        if search.STEADY.text in text:
            return "y" if len(shown) == 1 and first[-1] else "n"
        assert search.BLINKS.text in text or search.SPARKS.text in text
        goes_out = shown and "" in first[first.index(shown[0]) :]
        return "y" if goes_out and len(set(shown)) == len(shown[0]) == 1 else "n"

    def _colour(self, picture):
        levels = zip(self.order, picture, strict=False)
        return "".join(letter for letter, level in levels if level > scenes.GLOW)

    def _is_as_told(self, picture, text):
        told = re.search(r"should be ([\w, ]+)\.", text)[1].split(", ")
        if search.ENDS not in text:
            told += [""] * (self.n - len(told))
        if last := re.search(r"(?:Pixel (\d+)|The very last one) should be (\w+)", text):
            told[int(last[1] or 0) - 1] = last[2]
        pixels = to_pixels(picture, self.order)
        lit = (
            "".join(c for c, level in zip("RGBW", pixel, strict=False) if level) for pixel in pixels
        )
        return [_NAMES.get(letters, letters) for letters in lit] == told
