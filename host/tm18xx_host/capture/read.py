"""Opens a capture, whatever its name, and hands it to the reader for its format."""

import codecs
import io
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from itertools import chain
from pathlib import Path
from typing import TextIO

from tm18xx_host.capture import foreign, saleae
from tm18xx_host.capture.dsview import read_dsview
from tm18xx_host.capture.lac import is_lac, read_lac
from tm18xx_host.capture.model import Capture, Request
from tm18xx_host.capture.session import read_session
from tm18xx_host.capture.table import read_table
from tm18xx_host.capture.vcd import read_vcd
from tm18xx_host.console import plain
from tm18xx_host.errors import UserError

_BLOCK = 1 << 20
_FORMATS = "VCD, CSV, .sr, .dsl, .lac or Logic 2's binary export"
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
            return _read(file, path, Request(channel, sample_rate, progress))
    except OSError as error:
        raise UserError(f"cannot read {plain(str(path))}: {error.strerror or error}") from error
    except UserError as error:
        known = foreign.by_name(path)
        cause = f"by its name, it is {known}" if known else error
        raise UserError(f"cannot use {plain(str(path))}: {cause}") from error


def _read(file: io.BufferedReader, path: Path, request: Request) -> Capture:
    head = file.peek(4096)[:4096]
    if head.startswith(b"PK"):
        return _read_zip(file, request)
    if head.startswith(saleae.MAGIC):
        return saleae.read_saleae(file, path, request)
    if known := foreign.by_start(head):
        raise UserError(f"it is {known}")
    with io.TextIOWrapper(file, _encoding(head), errors="tm18xx.cp1252") as text:
        return _read_text(text, head.decode(text.encoding, "ignore"), path.stat().st_size, request)


def _read_text(text: TextIO, head: str, size: int, request: Request) -> Capture:
    def blocks(read: Callable[[TextIO], str]) -> Iterator[str]:
        while block := read(text):
            yield block
            if size:  # a pipe has none
                request.progress(text.buffer.tell() / size)

    def from_start() -> Iterator[str]:
        text.seek(0)
        return blocks(lambda text: text.read(_BLOCK))

    if is_lac(head):
        return read_lac(from_start, request)
    lines = blocks(_whole_lines)
    first = next(lines, "")
    if not first.strip():
        raise UserError("it is empty")
    if "\0" in first:
        raise UserError(f"it is a binary file, not {_FORMATS}")
    is_vcd = re.search(r"^[ \t]*\$(date|version|comment|timescale|scope|var)\b", first, re.M)
    return (read_vcd if is_vcd else read_table)(chain([first], lines), request)


def _read_zip(file: io.BufferedReader, request: Request) -> Capture:
    try:
        with zipfile.ZipFile(file) as archive:
            names = archive.namelist()
            if "metadata" in names:
                return read_session(archive, request)
            if "header" in names:
                return read_dsview(archive, request)
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError) as error:
        raise UserError("it is a zip file that is truncated, damaged or encrypted") from error
    raise UserError(f"it is {foreign.by_members(names)}")


def _encoding(head: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    for first, encoding in enumerate(("utf-16-be", "utf-16-le")):
        if head[first::2].count(0) > 0.4 * len(head) and 0 not in head[1 - first :: 2]:
            return encoding
    return "utf-8-sig"


def _whole_lines(text: TextIO) -> str:
    """A block of lines, each ending in a plain newline. Empty at the end of the file."""
    block = text.read(_BLOCK)
    if len(block) == _BLOCK:
        block += text.readline(_BLOCK)
        if len(block) == 2 * _BLOCK:
            raise UserError(f"it has a line of over a megabyte, so it is not {_FORMATS}")
    return block if block.endswith("\n") or not block else block + "\n"
