"""The board's half of `tm18xx install`. It is sent over as text, and runs on MicroPython."""

import os
import sys
from binascii import a2b_base64, crc32

_FOLDER = 0x4000


def _mode(path: str) -> int:
    try:
        return os.stat(path)[0]
    except OSError:
        return 0


def _inside(path: str) -> "list[str]":
    return [path + "/" + name for name in os.listdir(path)]


def space() -> "tuple[int, int]":
    facts = os.statvfs("/")
    return facts[1], facts[4]


def sizes(paths: "list[str]") -> "dict[str, int]":
    found = {}
    for path in paths:
        mode = _mode(path)
        if mode & _FOLDER:
            found.update(sizes(_inside(path)))
        elif mode:
            found[path] = os.stat(path)[6]
    return found


def remove(paths: "list[str]") -> None:
    for path in paths:
        mode = _mode(path)
        if mode & _FOLDER:
            remove(_inside(path))
            os.rmdir(path)
        elif mode:
            os.remove(path)


def _make_room_for(path: str) -> None:
    folder = path.rpartition("/")[0]
    if folder and not _mode(folder):
        _make_room_for(folder)
        os.mkdir(folder)


def rename(old: str, new: str) -> None:
    if _mode(old):
        _make_room_for(new)
        os.rename(old, new)


def receive(files: "list[tuple[str, int, int]]", piece: int) -> None:
    """Ask for each piece with a byte 6. They come in base 64, so that Ctrl-C still works."""
    sys.stdout.write("\x06")
    for path, size, crc in files:
        _make_room_for(path)
        heard = 0
        with open(path, "wb") as file:
            for at in range(0, size, piece):
                sys.stdout.write("\x06")
                data = a2b_base64(sys.stdin.buffer.read((min(piece, size - at) + 2) // 3 * 4))
                heard = crc32(data, heard)
                if file.write(data) != len(data):  # as FAT says that it is full
                    raise OSError(28)
        if heard != crc:
            raise ValueError(path + " was garbled on its way")
