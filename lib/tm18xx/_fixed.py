"""Attributes of strips and views that only their constructors set."""

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Protocol

    class Owner(Protocol):
        _fixed_values: "dict[str, object]"


class Fixed:
    """Reads what `values_of` has under its name. The driver itself never does."""

    def __init__(self, name: str) -> None:
        self._name = name

    def __get__(self, owner: "Owner", kind: object = None) -> object:
        try:
            return owner._fixed_values[self._name]
        except KeyError:
            raise AttributeError(self._name)

    def __set__(self, owner: "Owner", value: object) -> None:
        from ._assignments import assign

        assign(owner, values_of(owner), self._name, value)


def values_of(owner: "Owner") -> "dict[str, object]":
    """A subclass may have put some there before the constructor has run."""
    if not hasattr(owner, "_fixed_values"):
        owner._fixed_values = {}
    return owner._fixed_values
