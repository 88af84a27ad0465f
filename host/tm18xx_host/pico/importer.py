"""Imports for code on the virtual Pico, apart from the host's own `sys.modules`."""

import builtins
import sys
from collections.abc import Callable, Sequence
from functools import cache
from importlib import import_module
from importlib.util import resolve_name
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

STANDINS = Path(__file__).parent / "standins"

# These belong to one firmware. The host may have packages of the same names, which must not
# answer for the other one.
_FIRMWARE_ONLY = {"board", "digitalio", "microcontroller", "neopixel_write", "rainbowio"}
_ALIASES = {"utime": "time", "uasyncio": "asyncio", "urandom": "random", "usys": "sys"}


def find_source(name: str, folders: Sequence[Path]) -> Path | None:
    """The file of a module, or of a package's __init__."""
    for folder in folders:
        base = folder.joinpath(*name.split("."))
        for path in (base / "__init__.py", base.with_suffix(".py")):
            if path.is_file():
                return path
    return None


def find_library(name: str, folders: Sequence[Path]) -> Path | None:
    """Like `find_source`, but Adafruit's libraries may also be those that pip installed."""
    installed = map(Path, sys.path) if name.startswith("adafruit_") else ()
    return find_source(name, [*folders, *installed])


@cache
def _compile(source: str | bytes, path: str) -> CodeType:
    return compile(source, path, "exec", dont_inherit=True)


class Importer:
    """Looks among the stand-ins, then in `folders`, and last on the host, as for `math`.

    That suits tests of the driver. A user's script gets the `StrictImporter`.
    """

    def __init__(self, runtime: str, folders: Sequence[Path], **names: Callable[..., Any]) -> None:
        self.modules: dict[str, ModuleType] = {}
        self.builtins = {**vars(builtins), **names, "__import__": self._import}
        self.path = ["", "/lib"]
        self.on_load: Callable[[ModuleType], None] = lambda module: None
        self._runtime = runtime
        self._provided: dict[str, Path] = {}
        self._folders = folders
        self._standins = [STANDINS / runtime, STANDINS / "common"]

    def provide(self, name: str, path: Path) -> None:
        """Let board code import this file by that name."""
        self._provided[name] = path

    def compile(self, source: str | bytes, path: str) -> CodeType:
        return _compile(source, path)

    def _real_name(self, name: str) -> str:
        return _ALIASES.get(name, name)

    def _name_of(self, path: Path) -> str:
        return str(path)

    def _find(self, name: str) -> Path | None:
        return find_library(name, self._folders)

    def _from_host(self, name: str) -> Any:
        if name in _FIRMWARE_ONLY:
            raise ModuleNotFoundError(f"no module named {name!r} on {self._runtime}", name=name)
        return import_module(name)

    def _view(self, name: str) -> Any:
        """A module as board code sees it."""
        return self.load(name)

    def load(self, name: str) -> Any:
        name = self._real_name(name)
        parent, _, child = name.rpartition(".")
        package = self.load(parent) if parent else None  # first, as it may import this module
        if name in self.modules:
            return self.modules[name]
        if path := find_source(name, self._standins):
            module = self._execute(name, path, vars(builtins))
        elif path := self._provided.get(name) or self._find(name):
            module = self._execute(name, path, self.builtins)
        else:
            return self._from_host(name)
        if package:
            setattr(package, child, module)
        return module

    def _execute(self, name: str, path: Path, names: dict[str, Any]) -> ModuleType:
        module = self.modules[name] = ModuleType(name)
        package = name if path.name == "__init__.py" else name.rpartition(".")[0]
        vars(module).update(__file__=self._name_of(path), __package__=package, __builtins__=names)
        try:
            if not path.is_dir():  # a package needs no __init__
                exec(self.compile(path.read_bytes(), str(path)), vars(module))
        except BaseException:
            del self.modules[name]
            raise
        self.on_load(module)
        return module

    def _import(
        self,
        name: str,
        globals: dict[str, Any] | None = None,
        locals: object = None,
        fromlist: Sequence[str] | bool | None = (),
        level: int = 0,
    ) -> Any:
        if fromlist == [] and not (self._find(name) or find_source(name, self._standins)):
            return import_module(name)  # not a statement: the host's C code wants its own module
        if level:
            package = (globals or sys._getframe(1).f_globals).get("__package__")
            name = resolve_name("." * level + name, package)
        module = self._view(name)
        if not fromlist:
            return self._view(name.partition(".")[0])
        items = () if fromlist is True else fromlist
        for child in (f"{name}.{item}" for item in items if item not in vars(module)):
            if find_source(child, self._standins) or self._find(child):
                self.load(child)
        return module
