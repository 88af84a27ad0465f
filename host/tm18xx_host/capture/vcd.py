"""Value change dumps (IEEE 1364), read and written."""

import heapq
import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, cycle, takewhile
from pathlib import Path

from tm18xx_host.capture.grid import MOMENTS, settle_rate
from tm18xx_host.capture.model import NS_IN, Capture, Channels, Request, parse_rate
from tm18xx_host.console import plain
from tm18xx_host.errors import UserError
from tm18xx_host.twin.trace import Trace

_OURS = "tm18xx"  # a comment that starts so holds one fact: "tm18xx name: value"
_IN_BODY = {"$dumpvars", "$dumpall", "$dumpon", "$dumpoff", "$end"}


def write_vcd(path: Path, traces: Mapping[str, Trace], facts: Mapping[str, object]) -> None:
    """Write exact edges, to the nearest ns. `facts` say what recorded them."""
    codes = {name: chr(ord("A") + index) for index, name in enumerate(traces)}
    origin = min((trace.start for trace in traces.values()), default=0)
    end = max((trace.end for trace in traces.values()), default=0)

    def changes(name: str) -> Iterator[tuple[float, str]]:
        trace = traces[name]
        values = (f"{trace.initial}{codes[name]}\n", f"{1 - trace.initial}{codes[name]}\n")
        return zip(chain([trace.start], trace.edges), cycle(values))

    with path.open("w", encoding="utf-8", newline="\n") as file:
        for name, value in facts.items():
            file.write(f"$comment {_OURS} {name}: {plain(str(value)).replace('$', '')} $end\n")
        file.write("$timescale 1 ns $end\n$scope module pico $end\n")
        file.writelines(f"$var wire 1 {code} {name} $end\n" for name, code in codes.items())
        file.write("$upscope $end\n$enddefinitions $end\n")
        written = -1
        for time, value in heapq.merge(*map(changes, traces)):
            ns = round(time - origin)
            file.write(value if ns == written else f"#{ns}\n{value}")
            written = ns
        file.write(f"#{max(round(end - origin), written + 1)}\n")


class _Header:
    def __init__(self, tokens: Iterator[str]) -> None:
        self.unit: float | None = None
        self.rate: float | None = None
        self.facts: dict[str, str] = {}
        self.wires: dict[str, str] = {}  # one-bit variables, by their codes
        self.codes: set[str] = set()  # of all variables
        for keyword in tokens:
            if keyword.startswith("$"):  # anything else is a title, or sigrok's META line
                words = list(takewhile("$end".__ne__, tokens))
                if keyword == "$enddefinitions":
                    return
                self._take(keyword, words)
        raise UserError("it is a VCD that is truncated before $enddefinitions")

    def _take(self, keyword: str, words: list[str]) -> None:
        text = " ".join(words)
        if keyword == "$timescale":
            match = re.fullmatch(r"(\d{1,9}(?:[.,]\d+)?) ?([munpf]?s)", re.sub("[µμ]", "u", text))
            self.unit = match and float(match[1].replace(",", ".")) * NS_IN[match[2]]
        elif keyword == "$var" and len(words) >= 4:
            self.codes.add(words[2])
            if words[1] == "1" and words[0] != "real":
                self.wires.setdefault(words[2], " ".join(words[3:]))
        elif keyword == "$comment" and text.startswith(f"{_OURS} "):
            name, _, value = text.removeprefix(f"{_OURS} ").partition(": ")
            self.facts[name] = value
        elif keyword == "$comment" and (match := re.search(r"channels at (.+Hz)", text)):
            self.rate = parse_rate(match[1])


def read_vcd(blocks: Iterable[str], request: Request) -> Capture:
    tokens = chain.from_iterable(map(str.split, blocks))
    header = _Header(tokens)
    if not header.unit:
        raise UserError("it is a VCD without a valid $timescale")
    channels = Channels(list(header.wires.values()), request.channel)
    indices = {code: i for i, code in enumerate(header.wires) if i in channels.indices}
    time = 0.0
    moments: list[float] = []
    for token in tokens:
        kind, rest = token[0], token[1:]
        if kind == "#" and rest.isdecimal() and len(rest) < 25:
            if int(rest) * header.unit < time:
                raise UserError(f"time runs backwards at #{rest}: it is truncated or damaged")
            time = int(rest) * header.unit
            if len(moments) < MOMENTS:
                moments.append(time)
            continue
        if kind in "bBrRsS":  # a vector or the like: the code follows
            kind, rest = rest[-1:], next(tokens, "")
        elif kind == "$":
            if token not in _IN_BODY:
                list(takewhile("$end".__ne__, tokens))
            continue
        elif kind not in "01xXzZ":
            rest = ""
        if rest not in header.codes:
            raise UserError(f"'{plain(token[:40])}' is not a VCD value: it is truncated or damaged")
        if kind in ("0", "1") and rest in indices:  # a line that floats keeps its last level
            channels.note(indices[rest], time, int(kind))
    capture = channels.choose(time)
    capture.facts = header.facts
    if not header.facts:
        settle_rate(capture, request, stated=header.rate, digit=header.unit, moments=moments)
    return capture
