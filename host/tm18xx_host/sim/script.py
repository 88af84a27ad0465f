"""A user's script, and the files that it brings along."""

import ast
import os
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cached_property
from importlib.util import resolve_name
from pathlib import Path

from tm18xx_host.errors import UserError
from tm18xx_host.paths import LIB
from tm18xx_host.pico.drive import Drive, is_the_hosts
from tm18xx_host.pico.importer import STANDINS, find_library, find_source
from tm18xx_host.pico.inventory import MODULES

_CIRCUITPYTHON_ONLY = set(MODULES["circuitpython"]) - set(MODULES["micropython"])
_CIRCUITPYTHON_ONLY -= {"__future__", "traceback", "warnings", "zlib", "locale", "getpass"}
_MICROPYTHON_ONLY = {"machine", "rp2", "framebuf", "network"}
MOST_BYTES = 400_000  # of files. With the driver, they must fit on a Pico's drive.
_BLOCK_BYTES = 4096  # a file takes one at least
# At the top of the drive, the firmware would start these by itself.
_STARTED = re.compile(r"(boot|code|main|repl|safemode)\.(py|txt)(\.py|\.txt)?")
_FOR_THE_HOST = (".uf2", ".vcd")  # large, and often beside a script


def _nodes(source: bytes) -> Iterator[ast.AST]:
    with suppress(SyntaxError, ValueError):  # running it will say what is wrong
        yield from ast.walk(ast.parse(source.decode("utf-8-sig", "replace")))


def _imports(source: bytes, package: str = "") -> Iterator[str]:
    """Every name that the code's import statements may take for a module."""
    with suppress(ImportError):
        for node in _nodes(source):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                module = resolve_name("." * node.level + (node.module or ""), package)
                yield from (module, *(f"{module}.{alias.name}" for alias in node.names))


def _files_in(folder: Path) -> Iterator[Path]:
    """With those of each folder in it, unless that is hidden, a link or the host's business."""
    with suppress(OSError):
        for path in sorted(folder.iterdir()):
            if path.name.startswith(".") or path.name == "tm18xx" or path.suffix in _FOR_THE_HOST:
                continue
            if path.is_file():
                yield path
            elif not (path.is_symlink() or is_the_hosts(path)):
                yield from _files_in(path)


def _size(path: Path) -> int:
    return max(path.stat().st_size, _BLOCK_BYTES)


class Script:
    """Its folder is the board's drive, with modules at the top and in `lib/`."""

    def __init__(self, path: Path) -> None:
        try:
            self.source = path.read_bytes()
        except OSError as error:
            raise UserError(f"cannot read {path}: {error.strerror}") from error
        if self.source[:2] in (b"\xff\xfe", b"\xfe\xff"):
            raise UserError(f"{path} is saved as UTF-16, which no board reads: save it as UTF-8")
        self.path = path
        self.folders = [path.resolve().parent, path.resolve().parent / "lib"]

    @cached_property
    def _needs(self) -> tuple[set[str], dict[str, Path]]:
        seen: set[str] = set()
        files: dict[str, Path] = {}
        pending = list(_imports(self.source))
        while pending:
            name = pending.pop()
            if name in seen:
                continue
            seen.add(name)
            if "." in name:
                pending.append(name.rpartition(".")[0])
            path = find_source(name, self.folders)
            if not path and not find_source(name, list(STANDINS.iterdir())):
                path = find_library(name, [])
            if path and not find_source(name, [LIB]):
                is_package = path.name == "__init__.py"
                place = name.replace(".", "/") + ("/__init__.py" if is_package else ".py")
                files[self._place(path) or f"/lib/{place}"] = path
                package = name if is_package else name.rpartition(".")[0]
                pending += _imports(path.read_bytes(), package)
        return seen, files

    def _place(self, path: Path) -> str | None:
        """Where a file of the script's folder goes on a board."""
        folder = self.folders[0]
        if not path.is_relative_to(folder) or "site-packages" in path.relative_to(folder).parts:
            return None
        top = "/lib/" if path.parent == folder and _STARTED.fullmatch(path.name) else "/"
        return top + path.relative_to(folder).as_posix()

    @property
    def imported(self) -> dict[str, bytes]:
        """The files that import statements name, by their paths on a board."""
        return {place: path.read_bytes() for place, path in self._needs[1].items()}

    def _read(self, paths: Iterable[Path]) -> dict[str, bytes]:
        files = {}
        for path in paths:
            with suppress(OSError):  # the script will hear of it, if it opens the file
                if place := self._place(path):
                    files[place] = path.read_bytes()
        return files

    @property
    def drive(self) -> dict[str, bytes] | None:
        """Every file in its folder, by its path on a board. None if they are too many."""
        paths, size = [], 0
        for path in _files_in(self.folders[0]):
            paths.append(path)
            if (size := size + _size(path)) > MOST_BYTES:
                return None
        return self._read(paths)

    @property
    def named_files(self) -> dict[str, bytes]:
        """The files whose names stand in it or in its modules, as far as there is room."""
        drive, paths, room = Drive(self.folders[0], self.runtime), [], MOST_BYTES
        nodes = (node for text in (self.source, *self.imported.values()) for node in _nodes(text))
        texts = [node.value for node in nodes if isinstance(node, ast.Constant)]
        for text in dict.fromkeys(["settings.toml", *texts]):
            path = drive.find(text if isinstance(text, str) else "")
            if os.path.isfile(path) and _size(path) <= room:
                paths.append(path)
                room -= _size(path)
        return self._read(paths)

    @property
    def modules(self) -> set[str]:
        """Every name that it may import, by itself or through its modules."""
        return self._needs[0]

    @property
    def calls(self) -> set[str]:
        """The last name of whatever it calls."""
        calls = (node for node in _nodes(self.source) if isinstance(node, ast.Call))
        return {ast.unparse(call.func).rpartition(".")[2] for call in calls}

    @property
    def runtime(self) -> str:
        """The firmware whose modules it uses. If it uses both or neither, MicroPython."""
        names = self.modules
        circuitpython = (
            names & _CIRCUITPYTHON_ONLY
            or any(name.startswith("adafruit_") for name in names)
            or b"monotonic" in self.source
        )
        return "circuitpython" if circuitpython and not names & _MICROPYTHON_ONLY else "micropython"
