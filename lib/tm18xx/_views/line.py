"""Which of a strip's pixels each pixel of a view lights."""

from array import array

from micropython import const

from .._strip import parts_of

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Sequence

    from .._strip import Strip


def pick(numbers: "Sequence[int]", positions: range) -> "Sequence[int]":
    """The numbers at these positions. Of a range that is a range, which takes no RAM."""
    if not isinstance(numbers, range):
        return array("I", (numbers[position] for position in positions))
    first, step = numbers.start, numbers.step
    return range(
        first + step * positions.start, first + step * positions.stop, step * positions.step
    )


class Line:
    """`n` pixels. `lights` has `group` numbers for each: the strip's pixels that it lights.

    Such a pixel starts at byte `unit * light` of the strip, and its channels lie at `places` from
    there. `lights` is a range if a rule describes the wiring, and else an array of words.
    """

    def __init__(
        self, root: "Strip", lights: "Sequence[int]", *, group: int, unit: int, places: bytes
    ) -> None:
        self.root, (self.pixels, self._output) = root, parts_of(root)
        self.lights, self.group, self.unit, self.places = lights, group, unit, places
        self.n, self.bpp = len(lights) // group, len(places)
        # From one of the strip's pixels to the next, in bytes. 0 if that varies.
        self.step = unit * lights.step if isinstance(lights, range) else 0

    def checked(self) -> bytearray:
        """The strip's bytes, if it still runs and they have their size."""
        self._output.transport()  # or refuse
        return self.pixels.checked()

    def starts(self, index: int) -> "list[int]":
        """The first byte of each of the strip's pixels that this one lights."""
        first = index * self.group
        return [self.unit * self.lights[at] for at in range(first, first + self.group)]

    def read(self, index: int) -> "tuple[int, ...]":
        """A group is read at the end that is nearer to the strip's start."""
        buf, places, first = self.checked(), self.places, index * self.group
        one, other = self.lights[first], self.lights[first + self.group - 1]
        at = self.unit * (one if one < other else other)
        red, green, blue = buf[at + places[0]], buf[at + places[1]], buf[at + places[2]]
        if self.bpp == 3:
            return red, green, blue
        if self.bpp == 4:
            return red, green, blue, buf[at + places[3]]
        return red, green, blue, buf[at + places[3]], buf[at + places[4]]

    def rearranged(self, indices: "Sequence[int]") -> "Line":
        """The Line whose pixel i is this one's pixel `indices[i]`."""
        lights, group = self.lights, self.group
        chosen = (lights[index * group + member] for index in indices for member in range(group))
        return Line(self.root, array("I", chosen), group=group, unit=self.unit, places=self.places)
