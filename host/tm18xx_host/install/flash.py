"""MicroPython's disk, through its REPL. on_board.py is the other half."""

from binascii import b2a_base64, crc32
from collections.abc import Callable, Mapping
from pathlib import Path

from tm18xx_host.device.repl import BoardRaised, Repl
from tm18xx_host.install.replace import DiskFull

_PIECE = 3072


class FlashDisk:
    def __init__(self, repl: Repl) -> None:
        self._repl = repl
        repl.load(Path(__file__).with_name("on_board.py"))

    def space(self) -> tuple[int, int]:
        block, free = self._repl.value("print(space())")
        return block, free

    def sizes(self, *paths: str) -> dict[str, int]:
        return dict(self._repl.value(f"print(sizes({paths}))"))

    def remove(self, *paths: str) -> None:
        self._repl.run(f"remove({paths})")

    def rename(self, old: str, new: str) -> None:
        self._repl.run(f"rename({old!r}, {new!r})")

    def write(self, files: Mapping[str, bytes], progress: Callable[[float], None]) -> None:
        listing = [(path, len(data), crc32(data)) for path, data in files.items()]
        pieces = [
            data[at : at + _PIECE] for data in files.values() for at in range(0, len(data), _PIECE)
        ]
        try:
            self._repl.start(f"receive({listing}, {_PIECE})")
            for count, piece in enumerate(pieces, 1):
                self._repl.await_ready()
                self._repl.send(b2a_base64(piece, newline=False))
                progress(count / len(pieces))
            self._repl.finish()
        except BoardRaised as error:
            if error.line.endswith(("OSError: 28", "ENOSPC")):
                raise DiskFull from error
            raise
