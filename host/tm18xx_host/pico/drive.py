"""The board's drive: a folder of the host's, outside which a script cannot write."""

import errno
import os
import posixpath
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any
from weakref import WeakSet

from tm18xx_host import windows

_REMOUNTS = re.compile(rb"(?m)^[^#\n]*\bremount\((?![^,)]*,\s*(readonly\s*=\s*)?True\b)")


def is_the_hosts(path: Path) -> bool:
    """Whether it is a folder of the host's tools, such as .git or a virtual environment."""
    is_hidden = path.name.startswith(".") or path.name == "__pycache__"
    return os.path.isdir(path) and (is_hidden or os.path.exists(path / "pyvenv.cfg"))


def is_writable(root: Path, runtime: str) -> bool:
    """CircuitPython leaves the drive to USB, unless boot.py takes it."""
    boot = root / "boot.py"
    remounts = boot.is_file() and _REMOUNTS.search(boot.read_bytes())
    return runtime == "micropython" or bool(remounts)


def _as_text(name: object) -> str:
    if not isinstance(name, str | bytes):
        raise TypeError(f"can't convert '{type(name).__name__}' object to str implicitly")
    return name if isinstance(name, str) else name.decode()


class File:
    """An open file. A board's takes both text and bytes, and leaves line ends as they are."""

    def __init__(self, file: Any, is_text: bool, replaced: bytes) -> None:
        self._file, self._is_text, self._replaced = file, is_text, replaced
        self.close, self.readinto = file.close, file.readinto
        self.seek, self.tell = file.seek, file.tell

    def flush(self) -> None:
        self._file.flush()
        self._replaced = b""

    def cut_off(self) -> None:
        """Close it. One that is half way to being replaced gets back what it held."""
        if self._replaced and not self._file.closed:
            self._file.seek(0)
            self._file.write(self._replaced)
            self._file.truncate()
        self.close()

    def _decoded(self, data: bytes) -> str | bytes:
        return data.decode() if self._is_text else data

    def read(self, size: int = -1, /) -> str | bytes:
        if not self._is_text or size < 0:
            return self._decoded(self._file.read(size))
        start = self.tell()
        text: str = self._file.read(4 * size).decode(errors="surrogateescape")[:size]
        self.seek(start + len(text.encode()))
        return text

    def readline(self, size: int = -1, /) -> str | bytes:
        return self._decoded(self._file.readline(size))

    def readlines(self) -> list[str | bytes]:
        return list(self)

    def write(self, data: Any, /) -> int:
        return int(self._file.write(data.encode() if isinstance(data, str) else data))

    def __iter__(self) -> "File":
        return self

    def __next__(self) -> str | bytes:
        return self._decoded(next(self._file))

    def __enter__(self) -> "File":
        return self

    def __exit__(self, *args: object) -> None:
        self.close()

    def __del__(self) -> None:
        self.close()


class Drive:
    def __init__(self, root: Path, runtime: str) -> None:
        self.folder = "/"  # the working folder, as the board names it
        self._root = root.resolve()
        self._is_writable = is_writable(root, runtime)
        self._minds_case = runtime == "micropython"
        self._files: WeakSet[File] = WeakSet()
        self._is_on = True

    def switch_off(self) -> None:
        """At the end of a run. To unwind a script runs handlers that a board would not reach."""
        self._is_on = False
        for file in self._files:
            file.cut_off()

    def absolute(self, name: object) -> str:
        """On a board, nothing is above the top."""
        return "/" + posixpath.normpath(posixpath.join(self.folder, _as_text(name))).lstrip("/")

    def find(self, name: object) -> Path:
        return self._root / self.absolute(name)[1:]

    def _find_as_spelled(self, name: object) -> Path:
        """By the board's rules for names, and not the host's."""
        path = self._root
        for part in self.absolute(name).split("/"):
            if windows.HERE and set(part) & set("\\:"):
                raise OSError(errno.EINVAL, "A board's paths have only / between names", name)
            there = []
            with suppress(OSError):
                there = [each for each in os.listdir(path) if each.lower() == part.lower()]
            if there and part not in there:
                if not self._minds_case:
                    part = there[0]
                elif (path / part).exists():
                    raise OSError(errno.ENOENT, f"To MicroPython, {there[0]} is another name", name)
            path /= part
        return path

    def name_of(self, path: Path) -> str | None:
        """What the board calls a file of the host's, if it has it."""
        if not path.is_relative_to(self._root):
            return None
        return f"/{path.relative_to(self._root).as_posix()}"

    @contextmanager
    def reading(self, name: object) -> Iterator[Path]:
        """The host's path. An error from inside names the board's."""
        try:
            yield self._find_as_spelled(name)
        except OSError as error:
            raise OSError(error.errno, error.strerror, error.filename and name) from None

    @contextmanager
    def writing(self, name: object) -> Iterator[Path]:
        if not self._is_on:
            raise OSError(errno.EIO, "The run has ended")
        if not self._is_writable:
            why = "Read-only filesystem: on CircuitPython, boot.py must call storage.remount()"
            raise OSError(errno.EROFS, why)
        with self.reading(name) as path:
            places = (Path(os.path.realpath(place)) for place in (path, path.parent))
            if not all(place.is_relative_to(self._root) for place in places):
                raise OSError(errno.EACCES, "That is outside the script's folder", name)
            yield path

    def open(
        self, file: object, mode: str = "r", buffering: int = -1, encoding: object = None
    ) -> File:
        writes = bool(set(mode) & set("wax+"))
        with self.writing(file) if writes else self.reading(file) as path:
            binary = mode.replace("t", "").replace("b", "") + "b"
            replaced = path.read_bytes() if "w" in mode and path.is_file() else b""
            opened = File(path.open(binary), "b" not in mode, replaced)
        self._files.add(opened)
        return opened
