"""What the zipped formats share: a file of settings, and samples in numbered parts."""

import configparser
import zipfile
from collections.abc import Iterator

from tm18xx_host.errors import UserError

_MOST_SETTINGS = 1 << 20
_BLOCK_BYTES = 1 << 19


def settings(archive: zipfile.ZipFile, member: str, section: str) -> configparser.SectionProxy:
    parser = configparser.ConfigParser(interpolation=None, strict=False)
    with archive.open(member) as file:
        text = file.read(_MOST_SETTINGS).decode("utf-8-sig", "replace")
    try:
        parser.read_file(line.strip() for line in text.split("\n"))  # DSView indents some keys
        return parser[section]
    except (configparser.Error, KeyError) as error:
        raise UserError(f"its {member} file has no readable [{section}] section") from error


def parts(archive: zipfile.ZipFile, stem: str, first: int, least: int = 0) -> list[zipfile.ZipInfo]:
    """The members that are named `stem` and a number, in order. There must be `least` or more."""
    found = {
        m.filename: m for m in archive.infolist() if m.filename.startswith(stem) and not m.is_dir()
    }
    try:
        return [found[f"{stem}{first + number}"] for number in range(max(len(found), least))]
    except KeyError as error:
        raise UserError("a part of its samples is missing") from error


def blocks(archive: zipfile.ZipFile, members: list[zipfile.ZipInfo], size: int) -> Iterator[bytes]:
    """The members' bytes, cut at multiples of `size`."""
    rest = b""
    for member in members:
        with archive.open(member) as file:
            while data := file.read(_BLOCK_BYTES):
                data = rest + data
                whole = len(data) - len(data) % size
                rest = data[whole:]
                if whole:
                    yield data[:whole]
