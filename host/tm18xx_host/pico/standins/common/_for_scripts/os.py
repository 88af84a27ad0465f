"""The script's folder as a board's drive."""

import errno
import os
import stat as _kinds
from collections import namedtuple
from collections.abc import Iterator
from typing import cast

from tm18xx_host.boards import tomllib  # type: ignore[attr-defined]
from tm18xx_host.pico.arguments import as_int
from tm18xx_host.pico.drive import is_the_hosts
from tm18xx_host.pico.standins import current
from tm18xx_host.pico.strict import StrictImporter

_pico = current()
_drive = cast(StrictImporter, _pico.importer).drive
_Uname = namedtuple("_Uname", "sysname nodename release version machine")
sep = "/"


def getcwd() -> str:
    return _drive.folder


def chdir(name: str, /) -> None:
    with _drive.reading(name) as path:
        if not path.is_dir():
            raise OSError(errno.ENOENT, os.strerror(errno.ENOENT), name)
    _drive.folder = _drive.absolute(name)


def listdir(name: str = "", /) -> list[str]:
    with _drive.reading(name) as path:
        return sorted(each.name for each in path.iterdir() if not is_the_hosts(each))


def ilistdir(name: str = "", /) -> Iterator[tuple[str, int, int, int]]:
    found = {each: stat(f"{_drive.absolute(name)}/{each}") for each in listdir(name)}
    return ((each, facts[0], 0, facts[6]) for each, facts in found.items())


def stat(name: str, /) -> tuple[int, ...]:
    with _drive.reading(name) as path:
        facts = path.stat()
    kind, size = (_kinds.S_IFDIR, 0) if path.is_dir() else (_kinds.S_IFREG, facts.st_size)
    return (kind, *[0] * 5, size, *[int(facts.st_mtime)] * 3)


def mkdir(name: str, /) -> None:
    with _drive.writing(name) as path:
        path.mkdir()


def rmdir(name: str, /) -> None:
    with _drive.writing(name) as path:
        path.rmdir()


def remove(name: str, /) -> None:
    with _drive.writing(name) as path:
        if path.is_dir() and _pico.runtime == "micropython":
            path.rmdir()
        else:
            path.unlink()


unlink = remove


def rename(old: str, new: str, /) -> None:
    with _drive.writing(old) as source, _drive.writing(new) as target:
        source.replace(target)


def sync() -> None:
    pass


def getenv(key: str, default: object = None) -> object:
    """From settings.toml, and never from the host's environment."""
    path = _drive.find("/settings.toml")
    for line in path.read_bytes().splitlines() if path.is_file() else ():
        name, _, text = (part.strip() for part in line.decode(errors="replace").partition("="))
        if name.startswith("["):  # a board reads only what comes before the first table
            break
        if name == key:
            return _setting(text)
    return default


def _setting(text: str) -> str:
    if text.startswith('"'):
        return str(tomllib.loads(f"value = {text}")["value"])
    return text.partition("#")[0].strip()


def urandom(count: int, /) -> bytes:
    return os.urandom(as_int(count))


def uname() -> _Uname:
    board, version = _pico.board, ".".join(map(str, _pico.version))
    system = "rp2" if _pico.runtime == "micropython" else board.chip.lower()
    return _Uname(system, system, version, version, f"{board.name} with {board.chip}")
