"""`make dist`: the board package as .mpy files for MicroPython, one archive for each processor."""

import re
import subprocess
import sys
import zipfile
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory

import mpy_cross

from tm18xx_host.paths import LIB

# Files for the RP2040's processor load on the RP2350's Arm cores too.
ARCHITECTURES = {"arm": "armv6m", "riscv": "rv32imc"}
# Their viper shifts a ptr32 access's index in place. The mend came among 1.28's previews.
_VIPER_BUG = re.compile(r"v1\.(26\.|27\.|28\.0-preview)")


def build(folder: Path) -> dict[str, Path]:
    _check_compiler()
    folder.mkdir(parents=True, exist_ok=True)
    archives = {
        name: folder / f"tm18xx-{version('tm18xx')}-mpy-{name}.zip" for name in ARCHITECTURES
    }
    sources = [path.relative_to(LIB) for path in sorted(LIB.rglob("*.py"))]
    for name, path in archives.items():
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.write(LIB.parent / "LICENSE", "LICENSE")
            for source in sources:
                if "_circuitpython" not in source.parts:
                    compiled = _compile(source, ARCHITECTURES[name])
                    archive.writestr(f"lib/{source.with_suffix('.mpy').as_posix()}", compiled)
    return archives


def _check_compiler() -> None:
    banner = mpy_cross.run("--version", stdout=subprocess.PIPE, text=True).communicate()[0]
    found = re.search(r"(?<=MicroPython )v\d+\.\d+[\w.-]*", banner)
    if not found or _VIPER_BUG.match(found[0]):
        sys.exit(
            f"mpy-cross {found[0] if found else 'of unknown version'} cannot be trusted with "
            "viper code: pip install 'mpy-cross>=1.28'"
        )


def _compile(source: Path, architecture: str) -> bytes:
    with TemporaryDirectory() as scratch:
        output = Path(scratch, "out.mpy")
        options = [f"-march={architecture}", "-s", source.as_posix(), "-o", str(output)]
        if mpy_cross.run(*options, str(LIB / source)).wait():
            sys.exit(f"mpy-cross could not compile {source}")
        return output.read_bytes()


if __name__ == "__main__":
    print(*build(Path("dist")).values(), sep="\n")
