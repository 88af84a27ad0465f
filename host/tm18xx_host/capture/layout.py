"""What the top of a CSV says: its delimiter, its time column and unit, its channels and rate."""

import csv
import re
import sys

from tm18xx_host.capture.model import NS_IN, parse_rate
from tm18xx_host.errors import UserError

NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d{1,3})?", re.I)
# A spreadsheet's #REF! or #N/A is no comment: to pass over its row would lose an edge.
COMMENT = re.compile(r'\s*"?(;\s*[^\s\d;]|#(?![A-Z/0]+[!?]|N/A)|//|META )')
LEVELS = {f"{level}{zeros}": level for level in (0, 1) for zeros in ("", ".0", ",0")}
_PREFIXES = {"": "", "milli": "m", "micro": "u", "nano": "n", "pico": "p", "femto": "f"}
SAMPLES = "samples"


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


def _time_unit(title: str) -> str | None:
    """The unit of a time column: a key of NS_IN, "samples", or "" if it has none. Else None."""
    title = re.sub("[µμ]", "u", title.lower())
    if re.fullmatch(r"samples?( ?(number|#))?", title):
        return SAMPLES
    match = re.fullmatch(r"(?:(?:time(?:stamp)?|t)\b|time(?=_))?[\s_\[(]*([a-z]*)[\s\])]*", title)
    if not (match and title):
        return None
    unit = re.sub(r"^(\w*?)sec(ond)?s?$", lambda m: _PREFIXES.get(m[1], m[1]) + "s", match[1])
    return unit if unit in NS_IN or not unit else None


class Layout:
    """What the lines up to the first row of data say."""

    def __init__(self, block: str, rate: float | None) -> None:
        self.rate, self.sigrok = rate, False
        listed: list[str] = []
        above: list[str] = []
        self.offset = 0
        for line in block.split("\n"):
            if COMMENT.match(line):
                if match := re.search(r"samplerate: *([\d.,]+ ?\w*)", line, re.I):
                    self.rate, self.sigrok = parse_rate(match[1].rstrip(",")) or rate, True
                elif match := re.search(r"Channels \(\d+/\d+\): (.*?)[\";,\s]*$", line):
                    listed = match[1].split(", ")
            elif (row := self._as_data(line, above)) and (row != listed or above):
                break
            else:
                above.append(line)
            self.offset += len(line) + 1
        else:
            raise UserError(
                "it has no rows of samples: a capture is a VCD, a sigrok .sr, or a CSV with a "
                "column of 0s and 1s for each channel, and times as numbers"
            )
        headers = (split_row(line, self.delimiter) for line in reversed(above))
        titles = next((h for h in headers if len(h) >= len(row) and any(h)), [])[: len(row)]
        self._find_time(titles, row)
        others = [column for column in range(len(row)) if column != self.time_column]
        self.columns = [column for column in others if row[column] in LEVELS]
        self.width = len(row)
        named = dict(enumerate(titles))
        if len(listed) == len(others) and (not titles or "logic" in titles):
            named = dict(zip(others, listed, strict=True))
        self.names = [
            f"D{others.index(column)}" if named.get(column, "") in ("", "logic") else named[column]
            for column in self.columns
        ]

    def _as_data(self, line: str, above: list[str]) -> list[str] | None:
        """Its fields, if it has a level and no text, or text only under a header of its width."""
        for self.delimiter in [d for d in "\t;|," if d in line] or [","]:  # noqa: B020
            row = split_row(line, self.delimiter)
            while row and not row[-1]:
                row.pop()
            filled = [field for field in row if field]
            if not any(field in LEVELS for field in filled):
                continue
            texts = [field for field in filled if not NUMBER.fullmatch(field)]
            headed = above and len(split_row(above[-1], self.delimiter)) == len(row) > 1
            if not texts or (headed and all(_time_unit(text) is None for text in texts)):
                return row
        return None

    def _find_time(self, titles: list[str], row: list[str]) -> None:
        units = {i: unit for i, t in enumerate(titles) if (unit := _time_unit(t)) is not None}
        self.time_column: int | None = min(units, key=lambda i: units[i] == SAMPLES, default=None)
        self.unit = SAMPLES if self.time_column is None else units[self.time_column]
        if not titles and len(row) > 1 and (row[0] not in LEVELS or not self.rate):
            self.time_column, self.unit = 0, ""
        if self.unit == SAMPLES and not self.rate:
            raise UserError(
                "it has neither a sample rate nor a column such as 'Time [s]': "
                "give the rate with --sample-rate"
            )

    def runs(self) -> re.Pattern[str]:
        """Matches a row and all after it that differ only in time. Such rows cost no Python.

        Its groups are what comes before the time, the time, and what comes after.
        """
        many = "*+" if sys.version_info >= (3, 11) else "*"  # twice as fast without backtracking
        if self.time_column is None:
            return re.compile(rf"()()(.*\n)(?:\3){many}")
        mark = re.escape(self.delimiter)
        bare = rf"[^{mark}\n]{many}"
        field = rf'(?:"[^"\n]*"{bare}|{bare})'
        before = f"{field}{mark}" * self.time_column
        again = rf"\1{bare}\3" if self.time_column else rf"{bare}\3"
        return re.compile(rf"({before})({field})(.*\n)(?:{again}){many}|()()(.*\n)")
