"""Choosing an mpy-cross that suits a firmware, and running it."""

import os
import re
import shutil
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

from tm18xx_host.errors import UserError
from tm18xx_host.paths import library_files

ARM, RISCV = "armv6m", "rv32imc"
# By their numbers in `sys.implementation._mpy`. Code for the RP2040 loads on every later Arm.
_PROCESSORS = {4: ARM, 5: ARM, 6: ARM, 7: ARM, 8: ARM, 11: RISCV}
_OF_1_22 = "6.2"
# Their viper shifts a ptr32 access's index in place. The mend came among 1.28's previews.
_VIPER_BUG = re.compile(r"v1\.(26\.|27\.|28\.0-preview)")


class CannotCompile(UserError):
    """No compiler here makes files that suit. The sources still do."""


def installed() -> Path | None:
    """The program that the package mpy-cross has brought, if it is here."""
    try:
        import mpy_cross
    except (ImportError, SystemExit):  # it exits if it finds no program
        return None
    return Path(mpy_cross.mpy_cross)


def compile_for(mpy: int) -> dict[str, bytes]:
    """For the firmware that has this `sys.implementation._mpy`."""
    processor = _PROCESSORS.get(mpy >> 10 & 15)
    if not processor:
        raise CannotCompile("this firmware loads no machine code that mpy-cross makes")
    return compile_package(processor, f"{mpy & 255}.{mpy >> 8 & 3}")


def compile_package(processor: str, mpy_format: str | None = None) -> dict[str, bytes]:
    """The files, by their paths on a board. The format is the newest, unless it is given."""
    sources = library_files("micropython")
    with TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        try:
            compiler = _compiler(mpy_format, scratch)
            _check(compiler, mpy_format)
            return {
                f"{path.removesuffix('.py')}.mpy": _compile(
                    compiler, processor, path, text, scratch
                )
                for path, text in sources.items()
            }
        except OSError as error:
            raise CannotCompile(f"mpy-cross does not run here: {error.strerror}") from error


def _compiler(mpy_format: str | None, scratch: str) -> str:
    """It may be installed without the right to run, in a place that is not ours to change."""
    program = installed()
    if not program:
        raise CannotCompile("mpy-cross is not installed, and Windows on Arm has none")
    if mpy_format == _OF_1_22:
        program = program.parent / "archive/v1.22.0" / program.name
    if not os.access(program, os.X_OK):
        program = Path(shutil.copy(program, scratch))
        program.chmod(0o700)
    return str(program)


def _run(*command: str, at: str | None = None) -> "subprocess.CompletedProcess[str]":
    """Files go by their bare names: on Windows, mpy-cross opens no path outside the code page."""
    return subprocess.run(command, cwd=at, capture_output=True, text=True, errors="replace")


def _check(compiler: str, mpy_format: str | None) -> None:
    banner = _run(compiler, "--version").stdout
    found = re.search(r"(?<=MicroPython )v\d+\.\d+[\w.-]*", banner)
    if not found or _VIPER_BUG.match(found[0]):
        raise CannotCompile(
            f"mpy-cross {found[0] if found else 'of unknown version'} cannot be trusted with "
            "viper code: pip install 'mpy-cross>=1.28'"
        )
    if mpy_format and f"v{mpy_format}" not in banner.split():
        raise CannotCompile(
            f"mpy-cross {found[0]} does not make this firmware's .mpy format, {mpy_format}: "
            "pip install --upgrade mpy-cross"
        )


def _compile(compiler: str, processor: str, path: str, text: bytes, scratch: str) -> bytes:
    source, output, name = Path(scratch, "in.py"), Path(scratch, "out.mpy"), path[len("/lib/") :]
    source.write_bytes(text)
    done = _run(
        compiler, f"-march={processor}", "-s", name, "-o", output.name, source.name, at=scratch
    )
    if done.returncode:
        raise CannotCompile(f"mpy-cross could not compile {name}: {done.stderr.strip()}")
    return output.read_bytes()
