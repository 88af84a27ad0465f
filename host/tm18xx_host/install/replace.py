"""The order of an installation, which is the same on any disk.

The new copy is written under a name that cannot be imported, and renamed once it is whole. An old
one is renamed before it is removed. So wherever the work stops, no half of a package can be
imported, and the next run knows what to clear away.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import Protocol

from tm18xx_host.device.prompt import LOST
from tm18xx_host.device.repl import BoardRaised
from tm18xx_host.errors import UserError

HOME, _NEW, _OLD = "/lib/tm18xx", "/lib/tm18xx.new", "/lib/tm18xx.old"
_AT_THE_TOP = "/tm18xx"  # the firmwares look here before they look in /lib
_SCRIPTS = ("/tm18xx.py", "/tm18xx.mpy")
_MARKS = {"_strip.py", "_strip.mpy"}  # every release has one of these
_FOLDER_BLOCKS = 4  # littlefs keeps a folder in pairs of blocks, and a long one in two pairs
_MEND = "run `tm18xx install` again, which mends it"


class DiskFull(Exception):
    pass


class CutShort(UserError):
    def __init__(self, cause: BaseException) -> None:
        self.by_user = isinstance(cause, KeyboardInterrupt)
        why = "Ctrl-C" if self.by_user else getattr(cause, "strerror", None) or str(cause)
        advice = _MEND
        if isinstance(cause, PermissionError):  # Windows renames no folder that is in use
            advice = f"close whatever has the board's files or folders open, and {_MEND}"
        super().__init__(f"the installation was cut short ({why}): {advice}")


class Disk(Protocol):
    """Paths are those on the board."""

    def space(self) -> tuple[int, int]:
        """The size of a block, and how many are free."""

    def sizes(self, *paths: str) -> dict[str, int]:
        """Each file at or under the paths."""

    def remove(self, *paths: str) -> None:
        """Files or whole folders, if they are there."""

    def rename(self, old: str, new: str) -> None:
        """If it is there."""

    def write(self, files: Mapping[str, bytes], progress: Callable[[float], None]) -> None:
        """With the folders that they need. Raises DiskFull."""


@dataclass(frozen=True)
class Outcome:
    replaced: list[str]  # where older copies were
    in_the_way: list[str]  # the user's own, which `import tm18xx` would find first


def _blocks(sizes: Mapping[str, int], block: int) -> int:
    return sum(-(-size // block) for size in sizes.values())


def _under(folder: str, sizes: Mapping[str, int]) -> dict[str, int]:
    return {path: size for path, size in sizes.items() if f"{path}/".startswith(f"{folder}/")}


def replace(disk: Disk, files: Mapping[str, bytes], progress: Callable[[float], None]) -> Outcome:
    """`files` are the package, by their paths under HOME."""
    try:
        return _replace(disk, files, progress)
    except (*LOST, BoardRaised, KeyboardInterrupt) as error:
        raise CutShort(error) from error


def _replace(disk: Disk, files: Mapping[str, bytes], progress: Callable[[float], None]) -> Outcome:
    there = disk.sizes(HOME, _AT_THE_TOP, *_SCRIPTS)
    copies = [HOME] if _under(HOME, there) else []
    in_the_way = [path for path in _SCRIPTS if path in there]
    if any(f"{_AT_THE_TOP}/{mark}" in there for mark in _MARKS):
        copies.append(_AT_THE_TOP)
    elif _under(_AT_THE_TOP, there):
        in_the_way.append(_AT_THE_TOP)

    disk.remove(_NEW, _OLD)
    block, free = disk.space()
    folders = {PurePosixPath(path).parent for path in files}
    needed = _blocks({path: len(data) for path, data in files.items()}, block)
    needed += _FOLDER_BLOCKS * len(folders)
    held = sum(_blocks(_under(copy, there), block) for copy in copies)
    if needed > free + held:
        raise UserError(
            f"the board's disk is too full: the driver needs {needed * block // 1024} KB, and "
            f"there are {(free + held) * block // 1024} KB for it. Delete some files, and run "
            "`tm18xx install` again"
        )
    try:
        if needed > free:  # there is no room for both
            _discard(disk, copies)
        disk.write({_NEW + path.removeprefix(HOME): data for path, data in files.items()}, progress)
        _discard(disk, [path for path in copies if path != HOME])
        disk.rename(HOME, _OLD)
        disk.rename(_NEW, HOME)
        disk.remove(_OLD)
    except DiskFull as error:
        disk.remove(_NEW)
        raise UserError(f"the board's disk is full: delete some files, and {_MEND}") from error
    return Outcome(copies, in_the_way)


def _discard(disk: Disk, folders: list[str]) -> None:
    for folder in folders:
        disk.rename(folder, _OLD)
        disk.remove(_OLD)
