"""What a receiver draws on."""

from micropython import const

from .._strip import Strip, parts_of

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from interfaces import Surface


def surface_of(target: object) -> "Surface":
    if isinstance(target, Strip):
        return parts_of(target)[0]
    from .view import map_of

    return map_of(target)
