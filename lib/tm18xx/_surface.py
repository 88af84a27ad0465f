"""What a receiver draws on."""

from ._strip import parts_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from interfaces import Surface


def surface_of(target: object) -> "Surface":
    return parts_of(target)[0]
