"""Whether a board would compile a file. mpy-cross knows: it is the firmware's own compiler."""

import re
import subprocess
from functools import cache

from tm18xx_host.errors import UserError
from tm18xx_host.mpy.compiler import installed

_MARK = b"\xef\xbb\xbf"


@cache
def _complaint(source: bytes, runtime: str) -> str:
    import mpy_cross

    native = ["-march=armv6m"] if runtime == "micropython" else []  # CircuitPython has no emitter
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    try:
        with mpy_cross.run(*native, "-", **pipes) as compiler:
            said = compiler.communicate(source)[1].decode(errors="replace")
    except OSError as error:
        raise UserError(f"cannot run mpy-cross: {error.strerror}. Install it again") from error
    return said if compiler.returncode else ""


def _hosts_complaint(source: bytes) -> str:
    """In the form of mpy-cross's."""
    try:
        compile(source.decode(errors="replace"), "", "exec", dont_inherit=True)
    except SyntaxError as error:
        return f", line {error.lineno or 1}\n{error.msg}"
    except ValueError as error:
        return str(error)
    return ""


def check_syntax(source: bytes, path: str, runtime: str) -> None:
    """Raise the SyntaxError that the board would. Without mpy-cross, the host's must do."""
    if source.startswith(_MARK):  # to a board, the start of a name: wrong even where it compiles
        complaint = "invalid syntax"
    else:
        complaint = _complaint(source, runtime) if installed() else _hosts_complaint(source)
    if not complaint:
        return
    line = int(found[1]) if (found := re.search(r", line (\d+)", complaint)) else 1
    why = complaint.strip().splitlines()[-1].removeprefix("SyntaxError: ")
    if source.startswith(_MARK):
        why += ": the file starts with a byte-order mark. Save it as UTF-8 without one"
    elif source.startswith((b"\xff\xfe", b"\xfe\xff")):
        why += ": the file is saved as UTF-16. Save it as UTF-8"
    elif why == "invalid arch":
        why = "CircuitPython has neither native nor viper code"
    elif not _hosts_complaint(source):
        why += " (says the board's compiler, which knows less than the host's)"
    text = b"".join(source.removeprefix(_MARK).splitlines()[line - 1 : line])
    raise SyntaxError(why, (path, line, None, text.decode(errors="replace").replace("\0", "")))
