"""Where the board package, the board files and the examples are: in the wheel, or in a checkout."""

import os
from pathlib import Path

_HERE = Path(__file__).resolve().parent
_ROOT = _HERE / "shipped" if (_HERE / "shipped").is_dir() else _HERE.parent.parent

LIB = _ROOT / "lib"
BOARDS = _ROOT / "boards"
EXAMPLES = _ROOT / "examples"
_OTHER_FOLDER = {"micropython": "_circuitpython", "circuitpython": "_micropython", None: None}
_OURS = (f"{LIB}{os.sep}", f"{_HERE}{os.sep}")


def is_ours(filename: str) -> bool:
    """Whether a source file is the driver's or the host tools', and so not the user's."""
    return filename.startswith(_OURS)


def library_files(runtime: str | None = None) -> dict[str, bytes]:
    """The board package, by its paths on a board: all of it, or what one firmware needs."""
    return {
        f"/lib/{path.relative_to(LIB).as_posix()}": path.read_bytes()
        for path in sorted(LIB.rglob("*.py"))
        if path.parent.name != _OTHER_FOLDER[runtime]
    }
