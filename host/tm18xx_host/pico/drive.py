"""The board's drive: a folder of the host's, outside which a script cannot write."""

import errno
import os
import posixpath
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any


def is_writable(root: Path, runtime: str) -> bool:
    """CircuitPython leaves the drive to USB, unless boot.py takes it."""
    boot = root / "boot.py"
    remounts = boot.is_file() and re.search(rb"(?m)^[^#\n]*\bremount\(", boot.read_bytes())
    return runtime == "micropython" or bool(remounts)


def _as_text(name: object) -> str:
    if not isinstance(name, str | bytes):
        raise TypeError(f"can't convert '{type(name).__name__}' object to str implicitly")
    return name if isinstance(name, str) else name.decode()


class File:
    """An open file. A board's takes both text and bytes, and leaves line ends as they are."""

    def __init__(self, file: Any, is_text: bool) -> None:
        self._file, self._is_text = file, is_text
        self.close, self.flush, self.readinto = file.close, file.flush, file.readinto
        self.seek, self.tell = file.seek, file.tell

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

    def absolute(self, name: object) -> str:
        """On a board, nothing is above the top."""
        return "/" + posixpath.normpath(posixpath.join(self.folder, _as_text(name))).lstrip("/")

    def find(self, name: object) -> Path:
        return self._root / self.absolute(name)[1:]

    def name_of(self, path: Path) -> str | None:
        """What the board calls a file of the host's, if it has it."""
        if not path.is_relative_to(self._root):
            return None
        return f"/{path.relative_to(self._root).as_posix()}"

    @contextmanager
    def reading(self, name: object) -> Iterator[Path]:
        """The host's path. An error from inside names the board's."""
        try:
            yield self.find(name)
        except OSError as error:
            raise OSError(error.errno, error.strerror, error.filename and name) from None

    @contextmanager
    def writing(self, name: object) -> Iterator[Path]:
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
            return File(path.open(binary), "b" not in mode)
