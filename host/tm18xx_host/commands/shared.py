"""What several subcommands need."""

import argparse
from pathlib import Path

from tm18xx_host.boards import board_names
from tm18xx_host.files import writing as writing

BOARDS = ", ".join(board_names())
RATES = "the rate, for a chip that has two (default: its usual one)"


def output(text: str) -> Path:
    """Turns down a file that cannot be written before the work, not after it."""
    path = Path(text)
    try:
        if path.is_dir() or not path.parent.is_dir():
            raise OSError(0, "not a file in a folder that exists")
        if path.is_file():
            path.open("ab").close()
        elif not (path.exists() or path.is_symlink()):
            path.open("xb").close()
            path.unlink()
    except OSError as error:
        raise argparse.ArgumentTypeError(f"cannot write {text}: {error.strerror}") from error
    return path
