"""Opens a capture, whatever its name, and hands it to the reader for its format."""

import codecs
import io
import re
from collections.abc import Callable, Iterator
from itertools import chain
from pathlib import Path
from typing import BinaryIO

from tm18xx_host.capture.model import Capture
from tm18xx_host.capture.session import read_session
from tm18xx_host.capture.table import read_table
from tm18xx_host.capture.vcd import read_vcd
from tm18xx_host.console import plain
from tm18xx_host.errors import UserError

_BLOCK = 1 << 20
_FORMATS = "VCD, CSV or sigrok's .sr"
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def _as_windows_text(error: UnicodeError) -> tuple[str, int]:
    # Only names and the µ of a unit can be other than ASCII, so a wrong guess changes no number.
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("tm18xx.cp1252", _as_windows_text)


def read_capture(
    path: Path,
    channel: str | None = None,
    sample_rate: float | None = None,
    progress: Callable[[float], None] = lambda done: None,
) -> Capture:
    """One channel of a file. `sample_rate` is for a file that does not state its own."""
    try:
        with path.open("rb") as file:
            head = file.peek(4096)[:4096]
            if head.startswith(b"PK"):
                return read_session(file, channel, sample_rate, progress)
            blocks = _text(file, _encoding(head), path.stat().st_size, progress)
            first = next(blocks, "")
            if not first.strip():
                raise UserError("it is empty")
            if "\0" in first:
                raise UserError(f"it is a binary file, not {_FORMATS}")
            is_vcd = re.search(r"^\s*\$(date|version|comment|timescale|scope|var)\b", first, re.M)
            return (read_vcd if is_vcd else read_table)(
                chain([first], blocks), channel, sample_rate
            )
    except OSError as error:
        raise UserError(f"cannot read {plain(str(path))}: {error.strerror or error}") from error
    except UserError as error:
        raise UserError(f"cannot use {plain(str(path))}: {error}") from error


def _encoding(head: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    for first, encoding in enumerate(("utf-16-be", "utf-16-le")):
        if head[first::2].count(0) > 0.4 * len(head) and 0 not in head[1 - first :: 2]:
            return encoding
    return "utf-8-sig"


def _text(
    file: BinaryIO, encoding: str, size: int, progress: Callable[[float], None]
) -> Iterator[str]:
    """Blocks of whole lines, each line ending in a plain newline."""
    text = io.TextIOWrapper(file, encoding, errors="tm18xx.cp1252")
    while block := text.read(_BLOCK):
        if len(block) == _BLOCK:
            block += text.readline(_BLOCK)
            if len(block) == 2 * _BLOCK:
                raise UserError(f"it has a line of over a megabyte, so it is not {_FORMATS}")
        yield block if block.endswith("\n") else block + "\n"
        if size:  # a pipe has none
            progress(file.tell() / size)
