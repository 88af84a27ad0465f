"""Imports for a user's script: it gets what its firmware has, and nothing else of the host's."""

import __future__

import builtins
import sys
from collections import namedtuple
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from types import CodeType, ModuleType, SimpleNamespace
from typing import Any

from tm18xx_host.paths import is_ours
from tm18xx_host.pico import inventory
from tm18xx_host.pico.importer import Importer, find_library, find_source
from tm18xx_host.pico.platform import Platform
from tm18xx_host.pico.syntax import check_syntax
from tm18xx_host.pico.unmodelled import Unmodelled

_HOSTED = """
    __future__ array binascii builtins cmath collections errno hashlib heapq io json math os re
    select socket struct traceback warnings zlib"""
_NOT_HOSTED = ("os.chdir", "os.statvfs", "os.sync")  # these would be about the host's own disks
_BLINKA = ("adafruit_blinka", "adafruit_platformdetect")
_Uname = namedtuple("_Uname", "sysname nodename release version machine")


class StrictImporter(Importer):
    """What the firmware lacks is an ImportError. What only the model lacks is `Unmodelled`."""

    def __init__(self, pico: Platform, **names: Any) -> None:
        super().__init__(pico.runtime, pico.folders, **names)
        self._pico = pico
        self._views: dict[str, Any] = {}
        self._wifi_modules = inventory.WIFI_MODULES[pico.runtime].split()
        self._firmware = inventory.MODULES[pico.runtime] | dict.fromkeys(self._wifi_modules, "")
        known = inventory.BUILTINS[pico.runtime].split()
        for name in [name for name in self.builtins if name[:2] != "__" and name not in known]:
            del self.builtins[name]
        self.builtins.update(open=self._open, input=self._unmodelled("input"))
        self.builtins["const"] = lambda value: value  # the compiler knows it without an import

    def _unmodelled(self, name: str) -> Unmodelled:
        return Unmodelled(name, self._pico.refuse)

    def _on_drive(self, name: str) -> list[Path]:
        """Where a path on the board may lie: the script's folder is its drive."""
        return [folder / name.lstrip("/") for folder in self._pico.folders[1:2]]

    def _open(self, name: Any, mode: str = "r", *args: Any, **options: Any) -> Any:
        if isinstance(name, str) and mode[:1] == "r" and not Path(name).exists():
            name = next((path for path in self._on_drive(name) if path.exists()), name)
        return builtins.open(name, mode, *args, **options)  # noqa: SIM115

    def compile(self, source: str | bytes, path: str) -> CodeType:
        if is_ours(path):
            return super().compile(source, path)
        source = source.encode() if isinstance(source, str) else source
        check_syntax(source, path, self._runtime)
        if b"@micropython." in source and "micropython" not in self.builtins:
            module = self._import("micropython")
            names = inventory.DECORATORS.split()
            self.builtins["micropython"] = SimpleNamespace(**{n: getattr(module, n) for n in names})
        # A board skips annotations, and does not mind what bytes a comment holds.
        text, flags = source.decode(errors="replace"), __future__.annotations.compiler_flag
        try:
            code: CodeType = compile(text, path, "exec", flags, dont_inherit=True)
        except SyntaxError as error:
            self._pico.refuse(f"syntax that only a board takes ({error})")
        return code

    def _real_name(self, name: str) -> str:
        has_u = self._runtime == "micropython" and name[:1] == "u" and name[1:] in self._firmware
        return name[1:] if has_u and name not in self._firmware else name

    def _find(self, name: str) -> Path | None:
        if name.partition(".")[0] in _BLINKA:
            return None
        added = [folder for entry in self.path for folder in self._on_drive(entry)]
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
        others = [other for other, modules in inventory.MODULES.items() if name in modules]
        if name == "neopixel" or not (others or top in sys.stdlib_module_names):
            hint = "if it is a library, put it beside the script or in lib/ there"
        else:
            hint = f"see --runtime {others[0]}" if others else "only the host's Python has it"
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
        for each in [*names, *inventory.DECORATORS.split() * (name == "micropython")]:
            has = hasattr(module, each) and f"{name}.{each}" not in _NOT_HOSTED
            value = getattr(module, each) if has else self._unmodelled(f"{name}.{each}")
            setattr(view, each, value)
        if name == "os":
            vars(view)["uname"] = self._uname
        if name == "struct" and self._runtime == "micropython":
            vars(view)["unpack"] = module.unpack_from  # it does not mind a longer buffer
        return view

    def _uname(self) -> _Uname:
        board, version = self._pico.board, ".".join(map(str, self._pico.version))
        system = "rp2" if self._runtime == "micropython" else board.chip.lower()
        return _Uname(system, system, version, version, f"{board.name} with {board.chip}")
