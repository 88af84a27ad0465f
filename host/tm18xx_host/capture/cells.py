"""The cells of a CSV: levels, numbers, and times in their several spellings."""

import csv
import re
from collections import Counter
from datetime import datetime
from decimal import Decimal
from functools import lru_cache
from math import frexp, inf, isnan, nan

from tm18xx_host.capture import units
from tm18xx_host.console import plain
from tm18xx_host.errors import UserError

NUMBER = re.compile(r"[-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[-+]?\d{1,3})?", re.I)
# A spreadsheet's #REF! or #N/A is no comment: to pass over its row would lose an edge.
COMMENT = re.compile(r'\s*"?(;\s*[^\s\d;]|#(?![A-Z/0]+[!?]|N/A)|//|META )')
LEVELS: dict[str, int | None] = {
    "X": None,  # Logic 2's mark for what it did not record
    **{
        f"{level}{fraction}{exponent}": level
        for level in (0, 1)
        for fraction in ("", *(point + "0" * zeros for point in ".," for zeros in range(1, 19)))
        for exponent in ("", "e+00", "E+00", "e0", "E0")
    },
}
OVER_RANGE = {"∞": inf, "-∞": -inf, "Infinity": inf, "-Infinity": -inf}

_WITH_UNIT = re.compile(rf"({NUMBER.pattern})\s*({units.UNIT})", re.I)
_DATE = re.compile(r"(\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d)(?:[.,](\d{1,15}))?(Z|[-+]\d\d:?\d\d)?")
_LOOKED_AT, _TELLING = 64, 16  # times of one size: to look at, and to believe their digits


def split_row(line: str, delimiter: str) -> list[str]:
    line = line.replace("−", "-")
    if '"' in line:
        try:
            return [
                f.strip()
                for f in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
            ]
        except csv.Error:
            return []
    return [field.strip() for field in line.split(delimiter)]


def number(text: str) -> float:
    """NaN if it is none."""
    return float(text.replace(",", ".")) if NUMBER.fullmatch(text) else OVER_RANGE.get(text, nan)


def last_digit(text: str) -> float:
    """What a number is rounded to, if not to a whole one."""
    return 10.0 ** min(int(Decimal(text.replace(",", ".")).as_tuple().exponent), 0)


def with_unit(text: str) -> tuple[str, str]:
    """A number and the unit after it. Both are empty if the text is anything else."""
    match = _WITH_UNIT.fullmatch(text)
    return (match[1], match[2]) if match else ("", "")


def voltage(text: str, unit: float) -> float:
    """In units of so many volts, which a bare number is in already. NaN if it is none."""
    if not isnan(bare := number(text)):
        return bare
    figure, own_unit = with_unit(text)
    return number(figure) * (units.volts(own_unit) or nan) / unit


def is_spelled_time(text: str) -> bool:
    """Whether it is a date, or a number with a unit of time."""
    return bool(_DATE.fullmatch(text) or units.nanoseconds(with_unit(text)[1]))


def is_value(text: str) -> bool:
    patterns = (NUMBER, _WITH_UNIT, _DATE)
    return text in LEVELS or text in OVER_RANGE or any(each.fullmatch(text) for each in patterns)


@lru_cache(maxsize=4)
def _seconds(date: str, zone: str | None) -> int:
    moment = datetime.strptime(f"{date[:10]} {date[11:]}{zone or 'Z'}", "%Y-%m-%d %H:%M:%S%z")
    return int(moment.timestamp())


class Clock:
    """Reads a column of times. Numbers stay as they are; `spelled` times become nanoseconds.

    Dates count from the first one.
    """

    def __init__(self, spelled: bool) -> None:
        self._spelled = spelled
        self._origin: tuple[int, float] | None = None
        self._seen: Counter[int] = Counter()  # both by the size of a time, as a power of two
        self._digits: dict[int, float] = {}
        self.now = -inf

    def read(self, text: str, line: int) -> float:
        text = text.strip(' \t"').replace(",", ".").replace("−", "-")
        try:
            time, digits, unit = self._parse(text)
        except ValueError:
            time = nan
        if not abs(time) < 1e20:
            raise UserError(f"line {line}: '{plain(text[:40])}' is not a time")
        if time < self.now:
            raise UserError(f"line {line}: time runs backwards, to {text}")
        size = frexp(time)[1]
        if self._seen[size] < _LOOKED_AT:
            self._seen[size] += 1
            digit = unit * last_digit(digits)
            self._digits[size] = min(digit, self._digits.get(size, inf))
        self.now = time
        return time

    def _parse(self, text: str) -> tuple[float, str, float]:
        """The time, the number that says how fine it is, and that number's unit."""
        if not self._spelled:
            return number(text), text, 1.0
        if match := _WITH_UNIT.fullmatch(text):
            unit = units.nanoseconds(match[2]) or nan
            return float(match[1]) * unit, match[1], unit
        if match := _DATE.fullmatch(text):
            seconds, fraction = _seconds(match[1], match[3]), f"0.{match[2] or 0}"
            ns = float(f"{fraction}e9")
            self._origin = self._origin or (seconds, ns)
            return (seconds - self._origin[0]) * 1e9 + ns - self._origin[1], fraction, 1e9
        return number(text) and nan, "0", 1.0  # only a zero needs no unit

    @property
    def digit(self) -> float:
        """What the times are rounded to. With a fixed number of figures, late ones are coarser."""
        telling = [digit for size, digit in self._digits.items() if self._seen[size] >= _TELLING]
        return max(telling) if telling else min(self._digits.values())
