"""CircuitPython's disk, as this machine has mounted it."""

import errno
import os
import shutil
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path

from tm18xx_host import windows
from tm18xx_host.install.replace import DiskFull

_CLUSTER = 1024  # what a CIRCUITPY of a megabyte or two has, for a system that does not say


def _remove(path: Path) -> None:
    """On macOS, a file's `._` twin is listed beside it, and goes when the file does."""
    with suppress(FileNotFoundError):
        if path.is_dir() and not path.is_symlink():
            for inside in list(path.iterdir()):
                _remove(inside)
            path.rmdir()
        else:
            path.unlink()


def _remove_twin(path: Path) -> None:
    """macOS may give a new file one, of 4 KB: together they would take more than the driver."""
    with suppress(OSError):
        path.with_name(f"._{path.name}").unlink()


class DriveDisk:
    def __init__(self, root: Path) -> None:
        self._root = root

    def _at(self, path: str) -> Path:
        return self._root / path.removeprefix("/")

    def is_writable(self) -> bool:
        """Only a try can tell: Windows says yes of any folder, on a protected drive too."""
        trial = self._at("/tm18xx.new")
        try:
            trial.mkdir(exist_ok=True)
            trial.rmdir()
        except OSError as error:
            return error.errno not in (errno.EROFS, errno.EACCES, errno.EPERM)
        return True

    def space(self) -> tuple[int, int]:
        block = os.statvfs(self._root).f_frsize if hasattr(os, "statvfs") else _CLUSTER
        return block, shutil.disk_usage(self._root).free // block

    def sizes(self, *paths: str) -> dict[str, int]:
        return {
            f"/{file.relative_to(self._root).as_posix()}": file.stat().st_size
            for top in map(self._at, paths)
            for file in (top, *top.rglob("*"))
            if file.is_file()
        }

    def remove(self, *paths: str) -> None:
        for path in map(self._at, paths):
            if os.path.lexists(path):
                _remove(path)
        self._flush()

    def rename(self, old: str, new: str) -> None:
        if os.path.lexists(self._at(old)):
            self._at(new).parent.mkdir(exist_ok=True)
            self._at(old).rename(self._at(new))
            self._flush()

    def write(self, files: Mapping[str, bytes], progress: Callable[[float], None]) -> None:
        try:
            for count, (path, data) in enumerate(files.items(), 1):
                self._at(path).parent.mkdir(parents=True, exist_ok=True)
                with self._at(path).open("wb") as file:
                    file.write(data)
                    file.flush()
                    os.fsync(file.fileno())
                _remove_twin(self._at(path))
                progress(count / len(files))
        except OSError as error:
            if error.errno == errno.ENOSPC:
                raise DiskFull from error
            raise

    def _flush(self) -> None:
        """Or the change may still be in this machine's cache when the cable is pulled."""
        if not windows.HERE:  # Windows opens no folder, and writes through to a removable drive
            for folder in filter(Path.is_dir, (self._at("/lib"), self._root)):
                handle = os.open(folder, os.O_RDONLY)
                try:
                    os.fsync(handle)
                except OSError as error:  # not every file system can do that for a folder
                    if error.errno not in (errno.EINVAL, errno.ENOTSUP):
                        raise
                finally:
                    os.close(handle)
