"""The part of ulab that light programs use, with its types and its rules."""

from tm18xx_host.pico.standins import current
from tm18xx_host.pico.unmodelled import Unmodelled

_pico = current()
numpy = _pico.importer.load(f"{__name__}.numpy")
dtype, scipy, utils = (
    Unmodelled(f"ulab.{name}", _pico.refuse) for name in ("dtype", "scipy", "utils")
)


def __dir__() -> list[str]:
    return ["dtype", "numpy", "scipy", "utils"]
