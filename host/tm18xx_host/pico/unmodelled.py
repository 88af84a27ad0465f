"""What takes the place of a name that a board has and the virtual Pico lacks."""

from collections.abc import Callable
from typing import Any, NoReturn

_USES = """
    call getitem setitem iter len contains enter bool int float index repr str format eq ne lt le gt
    ge add radd sub rsub mul rmul truediv rtruediv floordiv mod and rand or ror mro_entries"""


class Unmodelled:
    """It may be imported and passed around. Any use of it stops the run, and says its name."""

    _name: str
    _refuse: Callable[[str], NoReturn]

    def __init__(self, name: str, refuse: Callable[[str], NoReturn]) -> None:
        vars(self).update(_name=name, _refuse=refuse)

    def __getattr__(self, name: str) -> "Unmodelled":
        if name.startswith("__"):
            raise AttributeError(name)
        return Unmodelled(f"{self._name}.{name}", self._refuse)

    def __setattr__(self, name: str, value: object) -> None:
        self._refuse(f"{self._name}.{name}")

    def _use(self, *args: Any, **options: Any) -> NoReturn:
        self._refuse(self._name)


for _use in _USES.split():
    setattr(Unmodelled, f"__{_use}__", Unmodelled._use)
