import collections
from collections.abc import Iterable
from typing import Any

from tm18xx_host.pico.arguments import as_int, lacking
from tm18xx_host.pico.standins import current

_pico = current()
OrderedDict, namedtuple = collections.OrderedDict, collections.namedtuple


@lacking("clear", "copy", "count", "extendleft", "index", "insert", "remove", "reverse", "rotate")
class deque(collections.deque[Any]):
    def __init__(self, items: Iterable[Any], most: int, flags: int = 0, /) -> None:
        if flags:
            _pico.refuse("collections.deque with flags")
        super().__init__(items, as_int(most))
