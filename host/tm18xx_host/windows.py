"""What only Windows needs, by the documentation of kernel32. Call these only if `HERE`."""

import ctypes
import os
import string
from pathlib import Path
from typing import Any

HERE = os.name == "nt"

_STD_OUTPUT_HANDLE = -11
_ENABLE_ESCAPES = 0x0001 | 0x0004  # PROCESSED_OUTPUT and VIRTUAL_TERMINAL_PROCESSING
_SEM_FAILCRITICALERRORS = 0x0001
_DRIVE_REMOVABLE, _DRIVE_FIXED = 2, 3


def _kernel() -> Any:
    return ctypes.WinDLL("kernel32")  # type: ignore[attr-defined, unused-ignore]


def enable_escapes() -> bool:
    """Set the console up for escape codes. False if it cannot be, or is not one, as NUL is not."""
    kernel, mode = _kernel(), ctypes.c_uint32()
    kernel.GetStdHandle.restype = ctypes.c_void_p
    console = ctypes.c_void_p(kernel.GetStdHandle(_STD_OUTPUT_HANDLE))
    return bool(
        kernel.GetConsoleMode(console, ctypes.pointer(mode))
        and kernel.SetConsoleMode(console, mode.value | _ENABLE_ESCAPES)
    )


def local_drives() -> list[Path]:
    """Not those of the network, where a look can take half a minute."""
    kernel = _kernel()
    kernel.SetErrorMode(_SEM_FAILCRITICALERRORS)  # or an empty card reader opens a dialogue box
    roots = (f"{letter}:\\" for letter in string.ascii_uppercase)
    local = (_DRIVE_REMOVABLE, _DRIVE_FIXED)
    return [Path(root) for root in roots if kernel.GetDriveTypeW(root) in local]
