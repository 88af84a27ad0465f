"""A table whose columns are parted by spaces, turned line for line into one with tabs."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain

from tm18xx_host.capture.cells import COMMENT, is_value
from tm18xx_host.capture.units import UNIT, time_unit_in, volts_in
from tm18xx_host.console import plain
from tm18xx_host.errors import UserError

_LAST_LINES = 50
_MARGINS = re.compile(r"^ +| +$", re.M)
_BETWEEN_CELLS = re.compile(rf" +(?! |{UNIT}(?!\S))")  # a unit stays with its number
# A title may have spaces of its own. The first way that gives each column one is taken.
_TITLES = (
    r"\S+(?: \S+)*",
    r'"[^"]*"|\S+',
    rf"\S+(?: +(?:[(\[].*?[)\]]|(?:[Ii][Nn]|/|\d+|{UNIT})(?!\S)))*",
    r"\S.*?(?:[)\]]|$)",
    rf"\S.*?(?:[)\]]|[ _/]{UNIT}(?!\S)|$)",
)


def _with_tabs(rows: str) -> str:
    return _BETWEEN_CELLS.sub("\t", _MARGINS.sub("", rows))


def _width(line: str) -> int:
    """How many values spaces part the line into. 0 if it has anything else."""
    cells = _with_tabs(line).split("\t")
    fits = all(is_value(cell.strip('"')) and cell == cell.strip(",") for cell in cells)
    return len(cells) if fits and "\t" not in line else 0


def _titles_with_tabs(line: str, width: int) -> str:
    mark = "#" if line.startswith("#") else ""
    if mark or not COMMENT.match(line):
        for pattern in _TITLES:
            titles = [match[0] for match in re.finditer(pattern, line.removeprefix(mark))]
            if len(titles) == width:
                return mark + "\t".join(titles)
    return line


def _refuse_lost_units(above: list[str]) -> None:
    """Titles that could not be parted must have no unit that would change a number."""
    line = next((line for line in reversed(above) if line.strip()), "")
    is_titles = not (COMMENT.match(line) or re.search(r"[\t:=]", line))
    if is_titles and (time_unit_in(line) not in ("", "s") or volts_in(line) not in (None, 1)):
        raise UserError(
            f"its titles have a unit, and spaces do not show whose: '{plain(line[:60])}'. "
            "Put two spaces between one title and the next"
        )


def tabbed(blocks: Iterator[str]) -> Iterator[str]:
    """The blocks as they are, unless spaces part most of the first one's last rows."""
    head = next(blocks)
    lines = head.split("\n")
    last = [line for line in lines[-_LAST_LINES:] if re.search(r"\d", line)]
    widths = Counter(_width(line) for line in last if not COMMENT.match(line))
    width = max(widths, key=lambda width: (widths[width], width), default=0)
    if width < 2:
        return chain([head], blocks)
    first = next(at for at, line in enumerate(lines) if _width(line) > 1)
    above = [_titles_with_tabs(line, width) for line in lines[:first]]
    _refuse_lost_units(above)
    head = "\n".join([*above, _with_tabs("\n".join(lines[first:]))])
    return chain([head], map(_with_tabs, blocks))
