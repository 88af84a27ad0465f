"""Printing: colour only for a terminal that wants it, and foreign text made harmless."""

import os
import re
import sys
import time
from collections.abc import Mapping

from tm18xx_host import windows
from tm18xx_host.twin.chips import Window
from tm18xx_host.twin.decoder import Span
from tm18xx_host.twin.faults import show_times

_COLOURS = {"ok": 32, "pass": 32, "unsure": 33, "fail": 31}


def wants_colour() -> bool:
    if not sys.stdout.isatty() or os.environ.get("NO_COLOR") or os.getenv("TERM") == "dumb":
        return False
    return not windows.HERE or windows.enable_escapes()


def paint(text: str, verdict: str) -> str:
    return f"\x1b[{_COLOURS[verdict]}m{text}\x1b[0m" if wants_colour() else text


def plain(text: str) -> str:
    """Text from a file, with anything that a terminal would act on spelled out."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"


def named_channel(name: str) -> str:
    """With the word "channel" before it, unless it starts with that itself."""
    says_so = re.match(r"ch(an(nel)?)?(?![a-z])", name, re.I)
    return f"{'' if says_so else 'channel '}'{plain(name)}'"


def times_table(
    times: Mapping[str, Span], windows: Mapping[str, Window], verdicts: Mapping[str, str]
) -> str:
    rows = [f"  {'':9}{'measured':20}window"]
    for name, window in windows.items():
        if name in times:
            verdict = paint(verdicts[name], verdicts[name])
            rows.append(f"  {name:9}{show_times(times[name]):19} {show_times(window):15} {verdict}")
    return "\n".join(rows)


class Progress:
    """Shows a percentage on stderr once a job has taken a while: in place, or a line a tenth."""

    def __init__(self, job: str, patience: float = 0.5) -> None:
        self._job = job
        self._due = time.monotonic() + patience
        self._in_place = sys.stderr.isatty()
        self._shown: int | None = None

    def __call__(self, done: float) -> None:
        percent = int(100 * done) if self._in_place else int(10 * done) * 10
        if percent != self._shown and time.monotonic() >= self._due:
            self._shown = percent
            end = "\r" if self._in_place else "\n"
            print(f"{self._job}: {percent}%", end=end, file=sys.stderr, flush=True)

    def close(self) -> None:
        if self._in_place and self._shown is not None:
            print(" " * (len(self._job) + 6), end="\r", file=sys.stderr)
