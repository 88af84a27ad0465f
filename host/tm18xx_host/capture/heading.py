"""What the words above a CSV's rows say: the sample rate, and each column's name and unit."""

import re
from collections.abc import Sequence

from tm18xx_host.capture.cells import COMMENT, NUMBER, number, split_row
from tm18xx_host.capture.model import NS_IN, parse_rate

SAMPLES = "samples"
_PREFIXES = {"": "", "milli": "m", "micro": "u", "nano": "n", "pico": "p", "femto": "f"}
_UNIT_CELL = re.compile(r"[(\[].*[)\]]|[munp]?s|m?V|seconds?|volts?|value|sequence|", re.I)
_THEN = r"[\s\"',;|=:]+"  # between the name of a setting and its value
_FIGURE = rf"(?:CH\d:)?({NUMBER.pattern})"
_BESIDE = 40  # a Tektronix TDS writes its settings beside its first rows


def time_unit(title: str) -> str | None:
    """The unit of a time column: a key of NS_IN, SAMPLES, or "" if it has none. Else None."""
    title = re.sub("[µμ]", "u", title.lower())
    if re.fullmatch(r"samples?( ?(number|#))?|sequence", title):
        return SAMPLES
    match = re.fullmatch(r"(?:(?:time(?:stamp)?s?|t)\b|time(?=_))?[\s_\[(]*([a-z]*)[\s\])]*", title)
    if not (match and title):
        return None
    unit = re.sub(r"^(\w*?)sec(ond)?s?$", lambda m: _PREFIXES.get(m[1], m[1]) + "s", match[1])
    return unit if unit in NS_IN or not unit else None


class Heading:
    """`above` are the lines before the first row, and `columns` those that hold values."""

    def __init__(
        self, above: list[str], rows: list[str], delimiter: str, columns: Sequence[int]
    ) -> None:
        self._delimiter = delimiter
        self._settings = "\n".join([*above, *rows[:_BESIDE]])
        lines = [split_row(line, delimiter) for line in above if not COMMENT.match(line)]
        lines = [cells for cells in lines if len(cells) > columns[-1] and any(cells)]
        has_units = lines and all(_UNIT_CELL.fullmatch(lines[-1][at]) for at in columns)
        self._units = dict(enumerate(lines.pop() if has_units else []))
        self._titles = dict(enumerate(lines[-1] if lines else []))
        self.sigrok = bool(re.search(r"^\W*(META )?samplerate:", self._settings, re.I | re.M))

    def _setting(self, name: str, value: str) -> str:
        """The value after a name, in a comment or in the next cell. Empty if there is none."""
        pattern = rf"\b(?:{name}){_THEN}{value}"
        # Between commas, only a quoted number has a decimal comma.
        for line in self._settings.split("\n"):
            cells = [line] if COMMENT.match(line) else split_row(line, self._delimiter)
            if match := re.search(pattern, "|".join(cells), re.I):
                return match[1]
        return ""

    def _rigol(self, title: str, short: str) -> float:
        """A number that a Rigol writes under a title, or after a short name. NaN if neither."""
        under = (
            self._units.get(at, "") for at, text in self._titles.items() if text.lower() == title
        )
        return number(next(under, "") or self._setting(short, _FIGURE))

    @property
    def rate(self) -> float | None:
        """In Hz, if the file states it."""
        name = r"sampl(?:e|ing) ?(?:rate|frequency)(?: ?\((?:Hz|Sa?/s)\))?"
        if rate := parse_rate(self._setting(name, rf"({NUMBER.pattern} ?[a-z/]*)")):
            return rate
        intervals = (
            number(self._setting("sample interval", _FIGURE)),
            self._rigol("increment", "tInc"),
        )
        return next((1 / seconds for seconds in intervals if 1e-15 < seconds < 1e3), None)

    @property
    def origin(self) -> float:
        """The time of sample number 0, in ns."""
        seconds = self._rigol("start", "t0")
        return seconds * 1e9 if abs(seconds) < 1e6 else 0.0

    def calls_time(self, column: int) -> bool:
        """Whether the column has one of the titles that are known to mean time."""
        texts = (self._titles.get(column, ""), self._units.get(column, ""))
        return any(time_unit(text) is not None for text in texts)

    def time_unit(self, column: int) -> str:
        """The unit that a column of times has, in any language. Empty if it has none."""
        title = self._titles.get(column, "")
        ending = re.search(r"[\s_/\[(]+[^\s_/\[(]+$", title)
        texts = (self._units.get(column, ""), title, ending[0].lstrip(" /") if ending else "")
        unit = next(filter(None, map(time_unit, texts)), "")
        return unit or ("s" if self._setting("horizontal units", r"(s)\b") else "")

    def volts(self, column: int) -> float | None:
        """How many volts a 1 in the column is, if the heading says that it holds volts."""
        title = self._titles.get(column, "")
        for text in (self._units.get(column, ""), title):
            if match := re.search(r"(?:^|[\[(:_] ?|CH\d)(m?)(?:V|[Vv]olt(?:s|age)?)[\])]?$", text):
                return 1e-3 if match[1] else 1.0
        from_scope = self._setting("sample interval", _FIGURE)
        return 1.0 if from_scope and not re.fullmatch(r"D\d+", title) else None

    def names(self, columns: Sequence[int]) -> list[str]:
        """What to call the channels in these columns. No two are the same."""
        names = [self._titles.get(column, "") for column in columns]
        sources = re.findall(rf"\bSource{_THEN}(\w+)", self._settings)
        listed = listed_channels(self._settings) or sources
        if len(listed) == len(columns) and ("logic" in names or not any(names)):
            names = listed
        names = [f"D{at}" if name in ("", "logic") else name for at, name in enumerate(names)]
        return [
            f"{name} #{names[: at + 1].count(name)}" if name in names[:at] else name
            for at, name in enumerate(names)
        ]


def listed_channels(text: str) -> list[str]:
    """The names in sigrok's comment."""
    match = re.search(r"Channels \(\d+/\d+\): (.*?)[\";,\t ]*$", text, re.M)
    return match[1].split(", ") if match else []
