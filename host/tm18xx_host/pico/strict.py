"""Imports for a user's script: it gets what its firmware has, and nothing else of the host's."""

import __future__

import inspect
import sys
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from types import CodeType, ModuleType, SimpleNamespace
from typing import Any

from tm18xx_host.paths import is_ours
from tm18xx_host.pico import inventory
from tm18xx_host.pico.advice import for_missing_module
from tm18xx_host.pico.bytearrays import BYTEARRAYS
from tm18xx_host.pico.drive import Drive
from tm18xx_host.pico.importer import Importer, find_library, find_source
from tm18xx_host.pico.platform import Platform
from tm18xx_host.pico.syntax import check_syntax
from tm18xx_host.pico.unmodelled import Unmodelled

_HOSTED = """
    __future__ array binascii cmath collections errno hashlib heapq io json math os re select socket
    struct traceback warnings zlib"""
_BLINKA = ("adafruit_blinka", "adafruit_platformdetect")
_MISSING = object()
_FOR_SCRIPTS = "_for_scripts"  # a package among the stand-ins


class StrictImporter(Importer):
    """What the firmware lacks is an ImportError. What only the model lacks is `Unmodelled`."""

    def __init__(self, pico: Platform, **names: Any) -> None:
        super().__init__(pico.runtime, pico.folders, **names)
        self.drive = Drive(pico.folders[1], pico.runtime)
        self._pico = pico
        self._views: dict[str, Any] = {}
        self._wifi_modules = inventory.WIFI_MODULES[pico.runtime].split()
        self._firmware = inventory.MODULES[pico.runtime] | dict.fromkeys(self._wifi_modules, "")
        known = inventory.BUILTINS[pico.runtime].split()
        kept = {name: it for name, it in self.builtins.items() if name[:2] == "__" or name in known}
        self.modules["builtins"] = ModuleType("builtins")
        self.builtins = vars(self.modules["builtins"])
        self.builtins.update(kept, open=self.drive.open, input=self._unmodelled("input"))
        self.builtins.update(getattr=self._getattr, hasattr=self._hasattr)
        self.builtins["bytearray"] = BYTEARRAYS[pico.runtime]
        self.builtins["const"] = lambda value: value  # the compiler knows it without an import

    def _unmodelled(self, name: str) -> Unmodelled:
        return Unmodelled(name, self._pico.refuse)

    def _getattr(self, thing: object, name: str, /, *default: object) -> object:
        """If a getter in Python raises AttributeError, a board's default is the property."""
        try:
            return getattr(thing, name)
        except AttributeError as error:
            if not default:
                raise
            getter = error.__traceback__ and error.__traceback__.tb_next
            if getter and getter.tb_frame.f_builtins is self.builtins:
                return inspect.getattr_static(thing, name, *default)
            return default[0]

    def _hasattr(self, thing: object, name: str, /) -> bool:
        return self._getattr(thing, name, _MISSING) is not _MISSING

    def _name_of(self, path: Path) -> str:
        return self.drive.name_of(path) or str(path)

    def compile(self, source: str | bytes, path: str) -> CodeType:
        if is_ours(path):
            return super().compile(source, path)
        source = source.encode() if isinstance(source, str) else source
        check_syntax(source, path, self._runtime)
        if b"@micropython." in source and "micropython" not in self.builtins:
            names = inventory.DECORATORS.split()
            self.builtins["micropython"] = SimpleNamespace(**{n: self._decorator(n) for n in names})
        # A board skips annotations, and does not mind what bytes a comment holds.
        text, flags = source.decode(errors="replace"), __future__.annotations.compiler_flag
        try:
            code: CodeType = compile(text, path, "exec", flags, dont_inherit=True)
        except SyntaxError as error:
            self._pico.refuse(f"syntax that only a board takes ({error})")
        return code

    def _decorator(self, name: str) -> Any:
        """The compiler knows these, though the module does not have them."""
        if name not in inventory.DECORATORS.split():
            raise AttributeError(f"module 'micropython' has no attribute {name!r}")
        return getattr(self.load("micropython"), name, self._unmodelled(f"micropython.{name}"))

    def _real_name(self, name: str) -> str:
        has_u = self._runtime == "micropython" and name[:1] == "u" and name[1:] in self._firmware
        return name[1:] if has_u and name not in self._firmware else name

    def _find(self, name: str) -> Path | None:
        if name.partition(".")[0] in _BLINKA:
            return None
        added = [self.drive.find(entry) for entry in self.path]
        folders = [*self._folders, *added]
        if name in self._firmware:  # only a library that is frozen in gives way to a file
            return None if name in _HOSTED.split() else find_source(name, folders)
        if path := find_library(name, folders):
            return path
        places = [folder.joinpath(*name.split(".")) for folder in folders]
        if any(place.with_suffix(".mpy").is_file() for place in places):
            self._pico.refuse(f"the compiled module {name}.mpy")
        return next((place for place in places if place.is_dir()), None)

    def _from_host(self, name: str) -> Any:
        top = name.partition(".")[0]
        if top in self._wifi_modules and not self._pico.board.wifi and top != "socket":
            raise ImportError(f"a {self._pico.board.name} has no Wi-Fi: try --board pico_w")
        if name in _HOSTED.split() and name in self._firmware:
            return import_module(name)
        if top in self._firmware and top not in _HOSTED.split():
            return self._unmodelled(name)
        hint = for_missing_module(name)
        raise ImportError(f"no module named {name!r} on {self._runtime}: {hint}", name=name)

    def _view(self, name: str) -> Any:
        name = self._real_name(name)
        module = self.load(name)
        is_users = vars(module).get("__builtins__") is self.builtins
        if is_users or isinstance(module, Unmodelled):
            return module
        if name not in self._views:
            self._complete_members(name, module)
            names = self._firmware.get(name, "").split()
            self._views[name] = self._with_only(names, name, module) if names else module
        return self._views[name]

    def _complete_members(self, name: str, module: Any) -> None:
        for path, members in inventory.MEMBERS.items():
            if path.startswith(f"{name}."):
                owner = getattr(module, path.removeprefix(f"{name}."))
                for member in set(members.split()) - set(dir(owner)):
                    setattr(owner, member, self._unmodelled(f"{path}.{member}"))

    def _with_only(self, names: Sequence[str], name: str, module: Any) -> ModuleType:
        view = ModuleType(name)
        for each in names:
            has = hasattr(module, each)
            setattr(
                view, each, getattr(module, each) if has else self._unmodelled(f"{name}.{each}")
            )
        if name == "micropython":
            vars(view)["__getattr__"] = self._decorator
        return view

    def _for_scripts(self, name: str) -> Any:
        """The stand-in that a script gets in the place of the host's module, if there is one."""
        own = f"{_FOR_SCRIPTS}.{name}"
        if own not in self._views and name in self._firmware and find_source(own, self._standins):
            module, names = self.load(own), self._firmware[name].split()
            self._views[own] = self._with_only(names, name, module) if names else module
        return self._views.get(own)

    def _import(
        self,
        name: str,
        globals: dict[str, Any] | None = None,
        locals: object = None,
        fromlist: Sequence[str] | bool | None = (),
        level: int = 0,
    ) -> Any:
        caller = sys._getframe(1)
        first, *rest = name.split(".")
        is_scripts = not (level or is_ours(caller.f_code.co_filename))
        module = top = self._for_scripts(self._real_name(first)) if is_scripts else None
        if top is None:
            return super()._import(name, globals or caller.f_globals, locals, fromlist, level)
        for child in rest:
            module = getattr(module, child, None)
            if not isinstance(module, ModuleType | Unmodelled):
                raise ImportError(f"no module named {name!r} on {self._runtime}", name=name)
        return module if fromlist else top
