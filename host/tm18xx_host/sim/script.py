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

_CIRCUITPYTHON_ONLY = {"board", "digitalio", "microcontroller", "rainbowio", "supervisor"}
_MICROPYTHON_ONLY = {"machine", "rp2", "framebuf", "network"}


def _imports(source: bytes, package: str = "") -> Iterator[str]:
    """Every name that the code may import as a module."""
    with suppress(SyntaxError, ValueError, ImportError):  # running it will say what is wrong
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                module = resolve_name("." * node.level + (node.module or ""), package)
                yield from (module, *(f"{module}.{alias.name}" for alias in node.names))


class Script:
    """Its own modules are found beside it and in `lib/` there, as on a board."""

    def __init__(self, path: Path) -> None:
        try:
            self.source = path.read_bytes()
        except OSError as error:
            raise UserError(f"cannot read {path}: {error.strerror}") from error
        if self.source[:2] in (b"\xff\xfe", b"\xfe\xff"):
            raise UserError(f"{path} is saved as UTF-16, which no board reads: save it as UTF-8")
        self.source = self.source.removeprefix(b"\xef\xbb\xbf")
        self.path = path
        self.folders = [path.resolve().parent, path.resolve().parent / "lib"]

    @cached_property
    def _needs(self) -> tuple[set[str], dict[str, bytes]]:
        seen: set[str] = set()
        files: dict[str, bytes] = {}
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
                source = files[f"/lib/{place}"] = path.read_bytes()
                pending += _imports(source, name if is_package else name.rpartition(".")[0])
        return seen, files

    @property
    def modules(self) -> dict[str, bytes]:
        """The files that a board needs beside the script and the driver, by their paths there."""
        return self._needs[1]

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
