"""Writing the user's files, with a plain message if that fails."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from tm18xx_host.errors import UserError


@contextmanager
def writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise UserError(f"cannot write {path}: {error.strerror}") from error


def write_new(path: Path, text: bytes) -> bool:
    """False if the very same file is there, so that a command can be run twice.

    Anything else of that name is left alone, with a FileExistsError.
    """
    if os.path.lexists(path):
        with suppress(OSError):
            if path.is_file() and path.read_bytes() == text:
                return False
        raise FileExistsError(path)
    with writing(path):
        file = path.open("xb")
        try:
            with file:
                file.write(text)
        except OSError:
            path.unlink()
            raise
    return True
