"""The base of what stands in front of a strip: its settings and options are the strip's."""

from micropython import const

from .._options import FIXED, Fixed, values_of

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from .._strip import Strip

_WRITABLE = ("auto_white", "auto_write", "correction", "current_ma", "gamma", "max_ma")
_STRIPS_FIXED = FIXED + ("ORDER", "bpp", "buf", "byteorder", "channel_ma", "n", "pin")


def order_at(places: bytes) -> str:
    """The pixel_order in which r, g, b and the whites lie at these places."""
    letters = "RGBCW" if len(places) == 5 else "RGBW"
    return "".join([letter for _, letter in sorted(zip(places, letters))])


class Forwarded:
    """A writable setting of the strip."""

    def __init__(self, name: str) -> None:
        self._name = name

    def __get__(self, front: "Front", kind: object = None) -> object:
        if hasattr(front, "_root"):
            return getattr(front._root, self._name)
        return Fixed(self._name).__get__(front)

    def __set__(self, front: "Front", value: object) -> None:
        if hasattr(front, "_root"):
            setattr(front._root, self._name, value)
        else:  # a subclass is ahead of the constructor, which will pass it on
            values_of(front)[self._name] = value


class Front:
    """An assignment to any of a strip's names works or raises here, as it does on the strip."""

    _fixed_values: "dict[str, object] | None" = None
    strip = Fixed("strip")

    def _fix(self, **options: object) -> None:
        """Set what these attributes read, whatever came before."""
        values_of(self).update(options)

    def _default(self, **options: object) -> None:
        """The same, unless a subclass has taken the name for itself."""
        for name, value in options.items():
            values_of(self).setdefault(name, value)

    def _stand_before(self, root: "Strip") -> None:
        values = values_of(self)
        for name in _WRITABLE + ("brightness",):
            if name in values:
                setattr(root, name, values.pop(name))
        self._default(**{name: value for name, value in values_of(root).items() if name != "buf"})
        self._root = root
        limit = getattr(self, "max_ma", None)  # a subclass's constant may hide the strip's
        if isinstance(limit, (int, float)) and (root.max_ma is None or limit < root.max_ma):  # type: ignore[operator]
            root.max_ma = limit


for _name in _WRITABLE:
    setattr(Front, _name, Forwarded(_name))
for _name in _STRIPS_FIXED:
    setattr(Front, _name, Fixed(_name))
