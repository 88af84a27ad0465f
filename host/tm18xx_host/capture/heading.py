"""What the words above a CSV's rows say: the sample rate, and each column's name and unit."""

import re
from collections.abc import Iterable, Sequence

from tm18xx_host.capture import units
from tm18xx_host.capture.cells import COMMENT, NUMBER, last_digit, number, split_row, with_unit
from tm18xx_host.capture.model import parse_rate
from tm18xx_host.errors import UserError

SAMPLES = "samples"
_UNIT_CELL = re.compile(rf"[(\[].*[)\]]|{units.UNIT}|value|sequence|-|", re.I)
_RATE = r"sampl(?:e|ing) ?(?:rate|frequency)(?: ?\((?:Hz|Sa?/s)\))?"
_INTERVAL = r"sampl(?:e|ing) (?:interval|period)|time interval"
_THEN = r"[\s\"',;|=:]+"  # between the name of a setting and its value
_FIGURE = rf"(?:CH\d:)?({NUMBER.pattern})"
_BESIDE = 40  # a Tektronix TDS writes its settings beside its first rows
_RULE = re.compile(r"[-=+_\s,;|]*[-=]{2}[-=+_\s,;|]*")  # drawn under the titles
_GW_TITLE = "Waveform Data"
_GW_STEPS = 25  # to a division, where a GW Instek writes its converter's steps and not volts


def time_unit(title: str) -> str | None:
    """The unit of a time column: a key of NS_IN, SAMPLES, or "" if it has none. Else None."""
    title = title.lower()
    if re.fullmatch(r"samples?( ?(number|#))?|sequence", title):
        return SAMPLES
    match = re.fullmatch(
        r"(?:(?:time(?:stamp)?s?|t)\b|time(?=_))?[\s_\[(]*([a-zµμ]*)[\s\])]*", title
    )
    if not (match and title):
        return None
    return units.time_unit_in(match[1]) or (None if match[1] else "")


def _has_unit(title: str) -> bool:
    return bool(units.volts_in(title) or units.time_unit_in(title))


def _is_damaged_row(cells: list[str], above: list[str], columns: Sequence[int]) -> bool:
    """Whether a line that is no row has numbers under titles with units, and so hides them."""
    if any(time_unit(cell) is not None for cell in cells):
        return False  # these are titles, and the channels have numbers for names
    numbered = (at for at in columns if NUMBER.fullmatch(cells[at]))
    return any(_has_unit(above[at]) for at in numbered)


def _title_lines(above: list[str], delimiter: str, columns: Sequence[int]) -> list[list[str]]:
    """The cells of the lines that may hold the titles or their units. The likeliest are last."""

    def cells_of(texts: Iterable[str]) -> list[list[str]]:
        rows = (split_row(text, delimiter) for text in texts if not _RULE.fullmatch(text))
        return [cells for cells in rows if len(cells) > columns[-1] and any(cells)]

    lines = cells_of(line for line in above if not COMMENT.match(line))
    if lines[1:] and _is_damaged_row(lines[-1], lines[-2], columns):
        lines.pop()
    if lines and any(_has_unit(cell) or time_unit(cell) is not None for cell in lines[-1]):
        return lines
    for line in reversed(above):  # numpy writes the titles as a comment
        if line.startswith("#"):
            if any(_has_unit(cells[at]) for cells in cells_of([line[1:]]) for at in columns):
                return cells_of([line[1:]])
        elif not COMMENT.match(line) and cells_of([line]):
            break
    return lines


class Heading:
    """`above` are the lines before the first row, and `columns` those that hold values."""

    def __init__(
        self, above: list[str], rows: list[str], delimiter: str, columns: Sequence[int]
    ) -> None:
        self._delimiter = delimiter
        self._settings = "\n".join([*above, *rows[:_BESIDE]])
        lines = _title_lines(above, delimiter, columns)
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

    def _quantity(self, name: str, unit: str) -> str:
        """A setting's number with its unit, which may be in the next cell. Empty if it has none."""
        value = rf"(?:CH\d:)?({NUMBER.pattern}[ |]?(?:{unit}))\b"
        return self._setting(name, value).replace("|", " ")

    @property
    def rounding(self) -> float:
        """By what share of itself an interval may be off. An Owon writes 8 ns as "0.01uS"."""
        figure, _ = with_unit(self._quantity(_INTERVAL, units.UNIT))
        has_fraction = re.fullmatch(r"\d*[.,]\d+", figure) and number(figure)
        return last_digit(figure) / 2 / number(figure) if has_fraction else 0.0

    def rate(self, given: float | None) -> float | None:
        """In Hz, if the file states it, and the `given` one is not the same with more digits."""
        stated = self._quantity(_RATE, r"[kmg]?(?:hz|sa?/s|sps)")
        if rate := parse_rate(stated or self._setting(_RATE, rf"({NUMBER.pattern} ?[a-z/]*)")):
            return rate
        figure, unit = with_unit(self._quantity(_INTERVAL, units.UNIT))
        if ns := units.nanoseconds(unit):
            seconds = number(figure) * ns / 1e9
            if given and 1e-9 * seconds < abs(1 / given - seconds) <= self.rounding * seconds:
                return None
        else:
            stated = self._setting(_INTERVAL, _FIGURE)
            seconds = number(stated) if stated else self._rigol("increment", "tInc")
        return 1 / seconds if 1e-15 < seconds < 1e3 else None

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
        texts = (self._units.get(column, ""), self._titles.get(column, ""))
        unit = next(filter(None, (time_unit(t) or units.time_unit_in(t) for t in texts)), "")
        return unit or ("s" if self._setting("horizontal units", r"(s)\b") else "")

    def volts(self, column: int, varied: bool) -> float | None:
        """How many volts a 1 in the column is. None if it holds levels.

        A `varied` column has more than 0s and 1s. Another needs more than a V in its name.
        """
        title = self._titles.get(column, "")
        if title == _GW_TITLE:
            return self._gw_step(column)
        for text in (self._units.get(column, ""), title):
            is_sure = re.search(r"(?:^|[\[(:_] ?|CH\d)(?:V|[Vv]olt(?:s|age)?)[\])]?$|mV\b", text)
            if varied or is_sure:
                if scale := units.volts_in(text):
                    return scale
                varied = True
        from_scope = self._setting("sample interval", _FIGURE) and not re.fullmatch(r"D\d+", title)
        return 1.0 if varied or from_scope else None

    def _gw_step(self, column: int) -> float:
        """Each channel has two columns: the names of its settings, and their values."""
        for line in self._settings.split("\n"):
            name, value, *_ = *split_row(line, self._delimiter)[column:], "", ""
            if name == "Vertical Scale" and 0 < number(value) < 1e6:
                return number(value) / _GW_STEPS
        raise UserError(f"its '{_GW_TITLE}' are not volts, and it has no 'Vertical Scale' for them")

    def names(self, columns: Sequence[int]) -> list[str]:
        """What to call the channels in these columns. No two are the same."""
        names = [self._titles.get(column, "").replace(_GW_TITLE, "") for column in columns]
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
