"""A user's script, and the modules that it brings along."""

import ast
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from importlib.util import resolve_name
from pathlib import Path

from tm18xx_host.errors import UserError
from tm18xx_host.paths import LIB
from tm18xx_host.pico.importer import STANDINS, find_library, find_source
from tm18xx_host.pico.inventory import MODULES

_CIRCUITPYTHON_ONLY = set(MODULES["circuitpython"]) - set(MODULES["micropython"])
_CIRCUITPYTHON_ONLY -= {"__future__", "traceback", "warnings", "zlib", "locale", "getpass"}
_MICROPYTHON_ONLY = {"machine", "rp2", "framebuf", "network"}
MOST_BYTES = 400_000  # of modules. With the driver, they must fit on a Pico's drive.


def _imports(source: bytes, package: str = "") -> Iterator[str]:
    """Every name that the code's import statements may take for a module."""
    with suppress(SyntaxError, ValueError, ImportError):  # running it will say what is wrong
        for node in ast.walk(ast.parse(source.decode("utf-8-sig", "replace"))):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                module = resolve_name("." * node.level + (node.module or ""), package)
                yield from (module, *(f"{module}.{alias.name}" for alias in node.names))


def _modules_in(folder: Path) -> Iterator[Path]:
    """With those of each folder in it that could be imported, and is no virtual environment."""
    with suppress(OSError):
        for path in sorted(folder.iterdir()):
            if path.suffix in (".py", ".mpy") and path.is_file():
                yield path
            elif path.name.isidentifier() and path.name != "tm18xx" and not path.is_symlink():
                yield from () if (path / "pyvenv.cfg").exists() else _modules_in(path)


class Script:
    """Its own modules are found beside it and in `lib/` there, as on a board."""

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
        # At the top of the drive, the firmware would start one that is called main.py or the like.
        top = "/lib/" if path.parent == folder else "/"
        return top + path.relative_to(folder).as_posix()

    @property
    def imported(self) -> dict[str, bytes]:
        """The files that import statements name, by their paths on a board."""
        return {place: path.read_bytes() for place, path in self._needs[1].items()}

    @property
    def neighbours(self) -> dict[str, bytes] | None:
        """Every module in its folder, by its path on a board. None if they are too many."""
        files, size = {}, 0
        for path in _modules_in(self.folders[0]):
            if (place := self._place(path)) and path != self.path.resolve():
                size += max(path.stat().st_size, 4096)  # a file takes a block at least
                if size > MOST_BYTES:
                    return None
                files[place] = path.read_bytes()
        return files

    @property
    def runtime(self) -> str:
        """The firmware whose modules it uses. If it uses both or neither, MicroPython."""
        names = self._needs[0]
        circuitpython = (
            names & _CIRCUITPYTHON_ONLY
            or any(name.startswith("adafruit_") for name in names)
            or b"monotonic" in self.source
        )
        return "circuitpython" if circuitpython and not names & _MICROPYTHON_ONLY else "micropython"
