"""Goes in front of the package's __init__.py when that is compiled, to make the import quick.

MicroPython looks each module up four times: as a folder, as .py, as .mpy, and to open it. littlefs
checksums the whole directory each time, which is most of what `import tm18xx` takes. A compiled
package has only .mpy files, so for as long as it loads, a mount over its folder answers the first
three without the disk.
"""


def _load_quickly(home: str) -> None:
    import os
    import sys

    class Answers:
        def mount(self, *how: bool) -> None:
            pass

        umount = mount

        def stat(self, path: str) -> "tuple[int, ...]":
            if path.endswith(".mpy"):
                return (0x8000,) + (0,) * 9
            if path == "/_micropython":
                return (0x4000,) + (0,) * 9
            raise OSError(2)

        def open(self, path: str, mode: str) -> object:
            return open("/." + home + path, mode)  # the dot leads round this mount

    try:
        os.mount(Answers(), home)  # type: ignore[attr-defined]
    except (AttributeError, OSError):  # it is on another disk, say: the usual way works there
        return
    # Each `import array` or the like would search the disk too, for a module to take its place.
    folders = sys.path[:]
    try:
        sys.path[:] = [".frozen"]
        __import__("tm18xx._chips")
    finally:
        sys.path[:] = folders
        os.umount(home)  # type: ignore[attr-defined]


if __file__.startswith("/"):
    _load_quickly(__file__.rpartition("/")[0])
del _load_quickly
