"""A strip as one light, with slow fades by the clock."""

from ._lamp import Lamp

__all__ = ("Lamp",)
