"""A strip as one light, with slow fades by the clock."""

from ._lamp import Lamp

__all__ = ("Lamp",)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._home_assistant import HomeAssistant as HomeAssistant


def __getattr__(name: str) -> object:
    # It takes no memory until it is asked for.
    if name != "HomeAssistant":
        raise AttributeError(name)
    return __import__("tm18xx.lamp._home_assistant", None, None, [name]).HomeAssistant
