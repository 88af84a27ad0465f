"""What several subcommands need."""

import argparse
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from tm18xx_host.boards import board_names
from tm18xx_host.errors import UserError

BOARDS = ", ".join(board_names())
RATES = "the rate, for a chip that has two (default: its usual one)"


@contextmanager
def writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise UserError(f"cannot write {path}: {error.strerror}") from error


def output(text: str) -> Path:
    """Turns down a file that cannot be written before the work, not after it."""
    if Path(text).is_dir() or not Path(text).parent.is_dir():
        raise argparse.ArgumentTypeError(f"cannot write {text}: not a file in a folder that exists")
    return Path(text)
